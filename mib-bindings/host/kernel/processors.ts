import { cpus } from "node:os";
import { readKernelFile } from "./files.js";

/** A processor's time since the boot, in any one unit. */
interface Times {
  readonly idle: number;
  readonly total: number;
}

/** By the processor's number, which has gaps where one is offline. */
export type ProcessorTimes = ReadonlyMap<number, Times>;

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

export function parseProcessorTimes(stat: string): ProcessorTimes {
  const times = new Map<number, Times>();
  // The fields after the eighth are guests' time, which the first two already hold.
  for (const [, processor, fields] of stat.matchAll(/^cpu(\d+)((?: \d+){8})/gm)) {
    const ticks = fields!.trim().split(" ").map(Number);
    const [, , , idle, waitingForDisks] = ticks;
    times.set(Number(processor), { idle: idle! + waitingForDisks!, total: sum(ticks) });
  }
  return times;
}

/** Node's own numbers leave out soft interrupts and stolen time, so /proc comes first. */
export async function readProcessorTimes(): Promise<ProcessorTimes> {
  const stat = await readKernelFile("/proc/stat");
  if (stat !== undefined) return parseProcessorTimes(stat);
  return new Map(
    cpus().map(({ times }, at) => [at, { idle: times.idle, total: sum(Object.values(times)) }]),
  );
}

const WINDOW = 60_000;
/** A shorter time holds too few ticks to compute a load. */
const SHORTEST_WINDOW = 1000;

/** Each processor's load over the last minute, or over as much of it as was seen. */
export class LoadHistory {
  #samples: { readonly at: number; readonly times: ProcessorTimes }[] = [];

  /** Adds a sample, and returns percentages. Without an earlier sample they cover the whole uptime. */
  update(times: ProcessorTimes, at: number): Map<number, number> {
    this.#samples = this.#samples.filter((sample) => at - sample.at <= WINDOW);
    const earlier = this.#samples.find((sample) => at - sample.at >= SHORTEST_WINDOW)?.times;
    this.#samples.push({ at, times });
    return new Map([...times].map(([number, now]) => [number, load(now, earlier?.get(number))]));
  }
}

function load(now: Times, earlier: Times = { idle: 0, total: 0 }): number {
  const total = now.total - earlier.total;
  const busy = total - (now.idle - earlier.idle);
  // The kernel's iowait count can decrease.
  return total > 0 ? Math.min(Math.max(Math.round((100 * busy) / total), 0), 100) : 0;
}
