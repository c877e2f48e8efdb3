// UCD-SNMP-MIB's memory group.
import { readFigures } from "../kernel/figures.js";
import { latched } from "../numbers.js";
import { type Host, onDemand } from "./host.js";

/** snmpd's default, in kilobytes. */
const MINIMUM_SWAP = 16_000;

export async function serveMemory(host: Host): Promise<void> {
  const { ucdSnmpMib } = await import("../../generated/ucd-snmp-mib.js");
  const memory = onDemand(() => readFigures("/proc/meminfo"));

  /** The sum of some lines of the file. Kernels have added lines, but none has lost the first. */
  const sum = (first: string, ...more: string[]) =>
    memory.handler((lines) => {
      return more.reduce((all, name) => all + (lines.get(name) ?? 0), lines.get(first) ?? NaN);
    });
  const narrow = (size: () => Promise<number>) => async () => latched(await size());
  const wide = (size: () => Promise<number>) => async () => {
    const kilobytes = await size();
    return Number.isNaN(kilobytes) ? undefined : kilobytes;
  };
  const bySwap = <Value>(pick: (free: number) => Value) =>
    memory.handler((lines) => (lines.has("SwapFree") ? pick(lines.get("SwapFree")!) : undefined));
  const fixed = <Value>(value: Value) =>
    memory.handler((lines) => (lines.size > 0 ? value : undefined));

  host.serve(ucdSnmpMib, {
    memIndex: fixed(0),
    memErrorName: fixed("swap"),
    memTotalSwap: narrow(sum("SwapTotal")),
    memAvailSwap: narrow(sum("SwapFree")),
    memTotalReal: narrow(sum("MemTotal")),
    memAvailReal: narrow(sum("MemFree")),
    memTotalFree: narrow(sum("MemFree", "SwapFree")),
    memMinimumSwap: fixed(MINIMUM_SWAP),
    memShared: narrow(sum("Shmem")),
    memBuffer: narrow(sum("Buffers")),
    memCached: narrow(sum("Cached", "SReclaimable")),
    memTotalSwapX: wide(sum("SwapTotal")),
    memAvailSwapX: wide(sum("SwapFree")),
    memTotalRealX: wide(sum("MemTotal")),
    memAvailRealX: wide(sum("MemFree")),
    memTotalFreeX: wide(sum("MemFree", "SwapFree")),
    memMinimumSwapX: fixed(MINIMUM_SWAP),
    memSharedX: wide(sum("Shmem")),
    memBufferX: wide(sum("Buffers")),
    memCachedX: wide(sum("Cached", "SReclaimable")),
    memSysAvail: wide(sum("MemAvailable")),
    memSwapError: bySwap((free) => (free < MINIMUM_SWAP ? "error" : "noError")),
    memSwapErrorMsg: bySwap((free) =>
      free < MINIMUM_SWAP ? `Running out of swap space (${free})` : "",
    ),
  });
}
