// The map of a lab. It has a bounded number of nodes, since a node may stand for many devices.
import { groupBy } from "../../support/group-by.js";
import type { ApiLink, ApiMap, ApiMapEdge } from "../base/schemas.js";
import type { LinkStatus } from "../../simulator/base/public.js";
import { ALL_DEVICES, type LinkTotals, MAX_PARALLEL, type Range } from "../probe/map.js";
import type { Fleet } from "./fleet.js";

/** Up to so many devices are drawn one by one. */
const MAX_SINGLES = 120;
const MAX_PARTS = 20;
/** A group this small takes no more room as single devices. */
const SMALL_GROUP = 4;

export interface NumberedGroup extends Range {
  readonly name: string | undefined;
}

const sizeOf = ({ first, last }: Range): number => last - first + 1;

function blocksOf({ first, last }: Range, size: number): Range[] {
  return Array.from({ length: Math.ceil((last - first + 1) / size) }, (_, at) => ({
    first: first + at * size,
    last: Math.min(first + (at + 1) * size - 1, last),
  }));
}

/** The groups, cut to a range. */
const within = (groups: readonly Range[], { first, last }: Range): Range[] =>
  groups
    .map((group) => ({ first: Math.max(group.first, first), last: Math.min(group.last, last) }))
    .filter((part) => sizeOf(part) > 0);

/** Single devices if they are few, else groups, else runs of groups or blocks of one group. */
function partsOf(groups: readonly Range[]): Range[] {
  const total = groups.reduce((sum, group) => sum + sizeOf(group), 0);
  if (total <= MAX_SINGLES) return groups.flatMap((group) => blocksOf(group, 1));
  if (groups.length === 1) return blocksOf(groups[0]!, 100 * Math.ceil(total / 100 / MAX_PARTS));
  if (groups.length <= MAX_PARTS)
    return groups.flatMap((group) => (sizeOf(group) <= SMALL_GROUP ? blocksOf(group, 1) : group));
  const runs = blocksOf(
    { first: 0, last: groups.length - 1 },
    Math.ceil(groups.length / MAX_PARTS),
  );
  return runs.map(({ first, last }) => ({ first: groups[first]!.first, last: groups[last]!.last }));
}

function labelOf({ first, last }: Range, group: NumberedGroup): string {
  const { name } = group;
  if (name === undefined || last > group.last)
    return first === last ? `Device ${first}` : `Devices ${first} to ${last}`;
  const [from, to] = [first - group.first + 1, last - group.first + 1];
  if (first === last) return `${name}-${from}`;
  return sizeOf(group) === to - from + 1 ? name : `${name}-${from} to ${to}`;
}

export const toApiLink = ({ isUp, ...link }: LinkStatus): ApiLink => ({
  ...link,
  state: isUp ? "up" : "down",
});

/** `totals` are those of each thread, for the links between two nodes. */
function edgesBetween(one: Range, other: Range, totals: readonly LinkTotals[]): ApiMapEdge[] {
  const ends = { from: one.first, to: other.first };
  const count = totals.reduce((sum, each) => sum + each.count, 0);
  if (count > MAX_PARALLEL && sizeOf(one) + sizeOf(other) > 2) {
    const down = totals.reduce((sum, each) => sum + each.down, 0);
    const load = Math.max(...totals.map((each) => each.load));
    return [{ id: `links-${ends.from}-${ends.to}`, ...ends, count, down, load }];
  }
  return totals.flatMap(({ links }) =>
    links.map((link) => ({
      id: `link-${link.id}`,
      ...ends,
      count: 1,
      down: Number(!link.isUp),
      load: Math.max(link.from.load, link.to.load),
      link: toApiLink(link),
    })),
  );
}

/** With `open`, the map has that range's parts, and the others that are linked to them. */
export async function mapOf(
  fleet: Fleet,
  groups: readonly NumberedGroup[],
  open: Range | undefined,
): Promise<ApiMap> {
  const top = partsOf(groups);
  const inside = open ? partsOf(within(groups, open)) : top;
  if (inside.length === 0) return { nodes: [], edges: [] };
  const before = open ? within(top, { first: 0, last: open.first - 1 }) : [];
  const after = open ? within(top, { first: open.last + 1, last: Infinity }) : [];
  const ranges = [...before, ...inside, ...after];
  const isInside = (at: number): boolean =>
    at >= before.length && at < ranges.length - after.length;
  const starts = [...ranges.map(({ first }) => first), ranges.at(-1)!.last + 1];
  const parts = await fleet.summarize(starts, open ?? ALL_DEVICES);

  const shown = parts.flatMap((part) => part.links);
  const edges = [...groupBy(shown, ({ from, to }) => [`${from}-${to}`]).values()]
    .flatMap((totals) => edgesBetween(ranges[totals[0]!.from]!, ranges[totals[0]!.to]!, totals))
    .sort((a, b) => (a.link?.id ?? 0) - (b.link?.id ?? 0));

  const linked = new Set(shown.flatMap(({ from, to }) => [from, to]));
  const nodes = ranges.map(async (range, at) => {
    const sum = (key: "devices" | "silent" | "faulty"): number =>
      parts.reduce((total, part) => total + part.ranges[at]![key], 0);
    const devices = sum("devices");
    if (!linked.has(at) && !(isInside(at) && devices > 0)) return [];
    const group = groups.findLast(({ first }) => first <= range.first)!;
    const isHere = sizeOf(range) === 1 && devices > 0;
    const sysName = isHere ? (await fleet.probeOf(range.first)("device", range.first)).name : "";
    const label = sysName || labelOf(range, group);
    const states = { devices, silent: sum("silent"), faulty: sum("faulty") };
    return [{ first: range.first, last: range.last, label, group: group.first, ...states }];
  });
  return { nodes: (await Promise.all(nodes)).flat(), edges };
}
