// What the kernel has counted since the boot: processors' time, interrupts and paging.
import { readFileStart } from "./bulk-reads.js";
import { parseKeyValues, readKeyValues } from "./key-values.js";
import { readKernelFile } from "./files.js";

/** The fields of the first line of /proc/stat. Older kernels have only the first few. */
const TIMES = [
  "user",
  "nice",
  "system",
  "idle",
  "wait",
  "irq",
  "softIrq",
  "steal",
  "guest",
  "guestNice",
] as const;
/** The guest times are already included in the user times. */
const FIELDS_IN_TOTAL = TIMES.indexOf("guest");

/** Times are in hundredths of a second, blocks of 512 bytes, and swapping in pages. */
export type SystemCounter =
  | (typeof TIMES)[number]
  | "total"
  | "processors"
  | "interrupts"
  | "switches"
  | "blocksIn"
  | "blocksOut"
  | "swappedIn"
  | "swappedOut";

export type SystemCounters = Partial<Record<SystemCounter, number>>;

export async function readSystemCounters(): Promise<SystemCounters> {
  const [stat = "", paging] = await Promise.all([
    readKernelFile("/proc/stat"),
    readKeyValues("/proc/vmstat"),
  ]);
  const numbers = parseKeyValues(stat);
  const ticks = /^cpu +(\d+(?: \d+){3,})/m.exec(stat)?.[1]!.split(" ").map(Number);
  const blocks = (kilobytes: number | undefined): number | undefined => kilobytes && kilobytes * 2;
  return {
    ...Object.fromEntries(TIMES.map((name, at) => [name, ticks?.[at]])),
    total: ticks?.slice(0, FIELDS_IN_TOTAL).reduce((sum, each) => sum + each),
    processors: stat.match(/^cpu\d/gm)?.length,
    interrupts: numbers.get("intr"),
    switches: numbers.get("ctxt"),
    blocksIn: blocks(paging.get("pgpgin")),
    blocksOut: blocks(paging.get("pgpgout")),
    swappedIn: paging.get("pswpin"),
    swappedOut: paging.get("pswpout"),
  };
}

/** Node has no API for the page size. */
export async function readPageKilobytes(): Promise<number> {
  return parseKeyValues(await readFileStart("/proc/self/smaps", 4096)).get("KernelPageSize") ?? 4;
}

/** Over one, five and fifteen minutes; none without /proc. */
export async function readLoadAverages(): Promise<number[]> {
  const text = (await readKernelFile("/proc/loadavg")) ?? "";
  return /^(\d{1,7}\.\d+ ){3}/.exec(text)?.[0].trim().split(" ").map(Number) ?? [];
}
