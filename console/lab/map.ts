// The map of a lab. It has a bounded number of nodes, since a node may stand for many devices.
import { groupBy } from "../../support/group-by.js";
import type { ApiLink, ApiMap } from "../base/schemas.js";
import type { LinkStatus } from "../../simulator/base/public.js";
import type { Fleet } from "./fleet.js";

/** Up to so many devices are drawn one by one. */
const MAX_SINGLES = 120;
const MAX_PARTS = 40;
/** A group this small takes no more room as single devices. */
const SMALL_GROUP = 4;

export interface Range {
  readonly first: number;
  readonly last: number;
}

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

/** With `open`, the map has that range's parts, and the others that are linked to them. */
export async function mapOf(
  fleet: Fleet,
  groups: readonly NumberedGroup[],
  open: Range | undefined,
): Promise<ApiMap> {
  const top = partsOf(groups);
  const inside = open ? partsOf(within(groups, open)) : top;
  const before = open ? within(top, { first: 0, last: open.first - 1 }) : [];
  const after = open ? within(top, { first: open.last + 1, last: Infinity }) : [];
  const ranges = [...before, ...inside, ...after];
  const isInside = (at: number): boolean =>
    at >= before.length && at < ranges.length - after.length;
  const parts = await fleet.summarize([
    ...ranges.map(({ first }) => first),
    ranges.at(-1)!.last + 1,
  ]);

  const links = parts.flatMap((part) => part.links);
  const shown = links.filter(({ from, to }) => isInside(from) || isInside(to));
  const isSingle = (at: number): boolean => sizeOf(ranges[at]!) === 1;
  const bundles = groupBy(shown, ({ from, to, sample }) => [
    isSingle(from) && isSingle(to) ? `link-${sample.id}` : `links-${from}-${to}`,
  ]);
  const edges = [...bundles].map(([id, list]) => {
    const { from, to, sample } = list[0]!;
    const count = list.reduce((sum, each) => sum + each.count, 0);
    return {
      id,
      from: ranges[from]!.first,
      to: ranges[to]!.first,
      count,
      down: list.reduce((sum, each) => sum + each.down, 0),
      load: Math.max(...list.map(({ load }) => load)),
      link: count === 1 ? toApiLink(sample) : undefined,
    };
  });

  const linked = new Set(shown.flatMap(({ from, to }) => [from, to]));
  const nodes = ranges.map(async (range, at) => {
    const sum = (key: "devices" | "silent" | "faulty"): number =>
      parts.reduce((total, part) => total + part.ranges[at]![key], 0);
    const devices = sum("devices");
    if (!linked.has(at) && !(isInside(at) && devices > 0)) return [];
    const group = groups.findLast(({ first }) => first <= range.first)!;
    const isHere = isSingle(at) && devices > 0;
    const sysName = isHere ? (await fleet.probeOf(range.first)("device", range.first)).name : "";
    const label = sysName || labelOf(range, group);
    const states = { devices, silent: sum("silent"), faulty: sum("faulty") };
    return [{ first: range.first, last: range.last, label, group: group.first, ...states }];
  });
  return { nodes: (await Promise.all(nodes)).flat(), edges };
}
