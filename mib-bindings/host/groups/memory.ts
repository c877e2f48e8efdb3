// UCD-SNMP-MIB's memory group.
import type { Host } from "../host.js";
import { readKeyValues } from "../kernel/key-values.js";
import { onDemand } from "../sampler.js";
import { toInteger32 } from "../values.js";

/** snmpd's default, in kilobytes. */
const MINIMUM_SWAP = 16_000;

type Size = (lines: ReadonlyMap<string, number>) => number;

/** A line of /proc/meminfo, plus one that older kernels lack. It is NaN without the first. */
const size =
  (name: string, optional = ""): Size =>
  (lines) =>
    (lines.get(name) ?? NaN) + (lines.get(optional) ?? 0);

export async function serveMemory(host: Host): Promise<void> {
  const { ucdSnmpMib } = await import("../../generated/ucd-snmp-mib.js");
  const memory = onDemand(() => readKeyValues("/proc/meminfo"));

  const ifKnown = <Value>(kilobytesOf: Size, convert: (kilobytes: number) => Value) =>
    memory.handler((lines) => {
      const kilobytes = kilobytesOf(lines);
      return Number.isNaN(kilobytes) ? undefined : convert(kilobytes);
    });
  const integer32 = (name: string, optional?: string) => ifKnown(size(name, optional), toInteger32);
  const counter64 = (name: string, optional?: string) => ifKnown(size(name, optional), Number);
  const fixed = <Value>(value: Value) => ifKnown(size("MemTotal"), () => value);

  host.serve(ucdSnmpMib, {
    memIndex: fixed(0),
    memErrorName: fixed("swap"),
    memTotalSwap: integer32("SwapTotal"),
    memAvailSwap: integer32("SwapFree"),
    memTotalReal: integer32("MemTotal"),
    memAvailReal: integer32("MemFree"),
    memTotalFree: integer32("MemFree", "SwapFree"),
    memMinimumSwap: fixed(MINIMUM_SWAP),
    memShared: integer32("Shmem"),
    memBuffer: integer32("Buffers"),
    memCached: integer32("Cached", "SReclaimable"),
    memTotalSwapX: counter64("SwapTotal"),
    memAvailSwapX: counter64("SwapFree"),
    memTotalRealX: counter64("MemTotal"),
    memAvailRealX: counter64("MemFree"),
    memTotalFreeX: counter64("MemFree", "SwapFree"),
    memMinimumSwapX: fixed(MINIMUM_SWAP),
    memSharedX: counter64("Shmem"),
    memBufferX: counter64("Buffers"),
    memCachedX: counter64("Cached", "SReclaimable"),
    memSysAvail: counter64("MemAvailable"),
    memSwapError: ifKnown(size("SwapFree"), (free) => (free < MINIMUM_SWAP ? "error" : "noError")),
    memSwapErrorMsg: ifKnown(size("SwapFree"), (free) =>
      free < MINIMUM_SWAP ? `Running out of swap space (${free})` : "",
    ),
  });
}
