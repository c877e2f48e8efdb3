// One thread's part of the map: its devices and links, summed over ranges of device numbers.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Network } from "../../simulator/network/network.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { LinkStatus } from "../../simulator/base/public.js";

/** Device numbers. */
export interface Range {
  readonly first: number;
  readonly last: number;
}

export const ALL_DEVICES: Range = { first: 0, last: Infinity };
/** Up to so many links between two nodes are drawn one by one. */
export const MAX_PARALLEL = 4;
const LINKS_PER_TURN = 100;

export interface RangeTotals {
  devices: number;
  silent: number;
  faulty: number;
}

/** The links between two ranges, which may be the same. */
export interface LinkTotals {
  readonly from: number;
  readonly to: number;
  count: number;
  down: number;
  /** The highest load in either direction. */
  load: number;
  /** The first few. Between two single devices, all. */
  readonly links: LinkStatus[];
}

export interface MapPart {
  /** By the place of the range. */
  readonly ranges: readonly RangeTotals[];
  readonly links: readonly LinkTotals[];
}

/** The links that have an end in a range of devices. Managers are answered in between. */
export async function linksIn(
  network: Network | undefined,
  { first, last }: Range,
): Promise<LinkStatus[]> {
  const isWanted = (...ends: number[]): boolean => ends.some((end) => end >= first && end <= last);
  const links: LinkStatus[] = [];
  for (const link of network?.eachLink(isWanted) ?? []) {
    if (links.push(link) % LINKS_PER_TURN === 0) await nextTurn();
  }
  return links;
}

/** `starts` holds the first number of each range, ascending. */
function rangeOf(starts: readonly number[], number: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (starts[middle]! <= number) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function summarize(
  starts: readonly number[],
  devices: readonly SimulatedDevice[],
  links: readonly LinkStatus[],
): MapPart {
  const ranges = starts.map(() => ({ devices: 0, silent: 0, faulty: 0 }));
  for (const { number, faults, runtime } of devices) {
    const totals = ranges[rangeOf(starts, number)]!;
    totals.devices++;
    if (runtime.conditions.isSilent) totals.silent++;
    else if (faults.some(({ isActive }) => isActive)) totals.faulty++;
  }
  const isSingle = (at: number): boolean => starts[at + 1] === starts[at]! + 1;
  const totals = new Map<string, LinkTotals>();
  for (const link of links) {
    const [one, other] = [rangeOf(starts, link.from.device), rangeOf(starts, link.to.device)];
    const [from, to] = [Math.min(one, other), Math.max(one, other)];
    const key = `${from}-${to}`;
    if (!totals.has(key)) totals.set(key, { from, to, count: 0, down: 0, load: 0, links: [] });
    const sum = totals.get(key)!;
    if (++sum.count <= MAX_PARALLEL || (isSingle(from) && isSingle(to))) sum.links.push(link);
    sum.down += Number(!link.isUp);
    sum.load = Math.max(sum.load, link.from.load, link.to.load);
  }
  return { ranges, links: [...totals.values()] };
}
