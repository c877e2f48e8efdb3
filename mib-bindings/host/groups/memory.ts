// UCD-SNMP-MIB's memory group.
import { readKeyValues } from "../kernel/key-values.js";
import { toInteger32 } from "../numbers.js";
import { type Host, onDemand } from "../host.js";

/** snmpd's default, in kilobytes. */
const MINIMUM_SWAP = 16_000;

export async function serveMemory(host: Host): Promise<void> {
  const { ucdSnmpMib } = await import("../../generated/ucd-snmp-mib.js");
  const memory = onDemand(() => readKeyValues("/proc/meminfo"));

  /** The sum of some lines of the file. Kernels have added lines, but none has lost the first. */
  const sum = (first: string, ...more: string[]) =>
    memory.handler((lines) => {
      return more.reduce((all, name) => all + (lines.get(name) ?? 0), lines.get(first) ?? NaN);
    });
  const integer32 = (size: () => Promise<number>) => async () => toInteger32(await size());
  const counter64 = (size: () => Promise<number>) => async () => {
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
    memTotalSwap: integer32(sum("SwapTotal")),
    memAvailSwap: integer32(sum("SwapFree")),
    memTotalReal: integer32(sum("MemTotal")),
    memAvailReal: integer32(sum("MemFree")),
    memTotalFree: integer32(sum("MemFree", "SwapFree")),
    memMinimumSwap: fixed(MINIMUM_SWAP),
    memShared: integer32(sum("Shmem")),
    memBuffer: integer32(sum("Buffers")),
    memCached: integer32(sum("Cached", "SReclaimable")),
    memTotalSwapX: counter64(sum("SwapTotal")),
    memAvailSwapX: counter64(sum("SwapFree")),
    memTotalRealX: counter64(sum("MemTotal")),
    memAvailRealX: counter64(sum("MemFree")),
    memTotalFreeX: counter64(sum("MemFree", "SwapFree")),
    memMinimumSwapX: fixed(MINIMUM_SWAP),
    memSharedX: counter64(sum("Shmem")),
    memBufferX: counter64(sum("Buffers")),
    memCachedX: counter64(sum("Cached", "SReclaimable")),
    memSysAvail: counter64(sum("MemAvailable")),
    memSwapError: bySwap((free) => (free < MINIMUM_SWAP ? "error" : "noError")),
    memSwapErrorMsg: bySwap((free) =>
      free < MINIMUM_SWAP ? `Running out of swap space (${free})` : "",
    ),
  });
}
