// UCD-SNMP-MIB's memory group.
import type { Handlers } from "../../../agent/handlers/data/handlers.js";
import type { UcdSnmpMibObjects } from "../../generated/ucd-snmp-mib.js";
import type { Host } from "../host.js";
import { readKeyValues } from "../kernel/key-values.js";
import { onDemand } from "../sampler.js";
import { toInteger32 } from "../values.js";

/** snmpd's default, in kilobytes. */
const MINIMUM_SWAP = 16_000;

/** Kilobytes by the name of a line in /proc/meminfo. */
type MemInfo = ReadonlyMap<string, number>;

export async function serveMemory(host: Host): Promise<void> {
  const { ucdSnmpMib } = await import("../../generated/ucd-snmp-mib.js");
  const memory = onDemand(async () => valuesOf(await readKeyValues("/proc/meminfo")));
  const names = Object.keys(valuesOf(new Map())) as (keyof ReturnType<typeof valuesOf>)[];
  const handlers = names.map((name) => [name, memory.handler((values) => values[name])] as const);
  host.serve(ucdSnmpMib, Object.fromEntries(handlers));
}

/** A value is undefined if the kernel lacks its line. */
function valuesOf(lines: MemInfo) {
  /** A line, plus one that older kernels lack. */
  const size = (name: string, optional = ""): number | undefined =>
    lines.has(name) ? lines.get(name)! + (lines.get(optional) ?? 0) : undefined;
  const integer32 = (name: string, optional?: string) => toInteger32(size(name, optional) ?? NaN);
  const given = <const Value>(line: string, value: Value) => (lines.has(line) ? value : undefined);
  const freeSwap = size("SwapFree") ?? NaN;
  const isSwapLow = freeSwap < MINIMUM_SWAP;
  return {
    memIndex: given("MemTotal", 0),
    memErrorName: given("MemTotal", "swap"),
    memTotalSwap: integer32("SwapTotal"),
    memAvailSwap: integer32("SwapFree"),
    memTotalReal: integer32("MemTotal"),
    memAvailReal: integer32("MemFree"),
    memTotalFree: integer32("MemFree", "SwapFree"),
    memMinimumSwap: given("MemTotal", MINIMUM_SWAP),
    memShared: integer32("Shmem"),
    memBuffer: integer32("Buffers"),
    memCached: integer32("Cached", "SReclaimable"),
    memTotalSwapX: size("SwapTotal"),
    memAvailSwapX: size("SwapFree"),
    memTotalRealX: size("MemTotal"),
    memAvailRealX: size("MemFree"),
    memTotalFreeX: size("MemFree", "SwapFree"),
    memMinimumSwapX: given("MemTotal", MINIMUM_SWAP),
    memSharedX: size("Shmem"),
    memBufferX: size("Buffers"),
    memCachedX: size("Cached", "SReclaimable"),
    memSysAvail: size("MemAvailable"),
    memSwapError: given("SwapFree", isSwapLow ? "error" : "noError"),
    memSwapErrorMsg: given("SwapFree", isSwapLow ? `Running out of swap space (${freeSwap})` : ""),
  } satisfies Handlers<UcdSnmpMibObjects>;
}
