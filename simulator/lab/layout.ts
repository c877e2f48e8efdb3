// Each group's numbers and addresses. They follow from the whole lab, so every shard finds the same.
import type { AgentOptions } from "../../agent/config/schema.js";
import { type Address, formatAddress } from "../../agent/base/address.js";
import { atPlace, InputError } from "../../support/errors.js";
import { checkRange, firstOverlap, parseListen, spanOf, stepped } from "./addresses.js";
import { agentOptionsOf, type GroupConfig, type LabConfig } from "./schema.js";
import type { Shard } from "./shard.js";

export interface GroupLayout {
  readonly config: GroupConfig;
  /** The agent's keys, from the defaults, the lab and the group. */
  readonly options: AgentOptions;
  /** Its index among the lab's groups, from 0. */
  readonly index: number;
  /** For messages, such as `lab.yaml: devices[0]`. */
  readonly label: string;
  /** The number of its first device. */
  readonly first: number;
  /** The addresses of its first device. */
  readonly addresses: readonly Address[];
}

/** The lab's own keys override `defaults`, which must include `listen`. */
export function layOut(
  lab: LabConfig,
  defaults: AgentOptions,
  file: string | undefined,
): GroupLayout[] {
  // Groups without a `listen` of their own follow one another from the lab's.
  const taken = { ports: 0, addresses: 0 };
  let next = 1;
  const groups = lab.devices.map((config, index) => {
    const { count, range } = config;
    const isAlone = file === undefined && lab.devices.length === 1;
    const label = isAlone ? "" : [file, `devices[${index}]`].filter(Boolean).join(": ");
    const options = agentOptionsOf(defaults, lab, config);
    const skipped = config.listen === undefined ? (taken[range] += count) - count : 0;
    const addresses = atPlace(label, () =>
      parseListen(options.listen!).map((address) => {
        checkRange(address, range, skipped + count);
        return stepped(address, range, skipped);
      }),
    );
    const first = config.first ?? next;
    atPlace(label, () => checkNumbers(config, first, next));
    next = first + count;
    return { config, options, index, label, first, addresses };
  });
  checkNoOverlap(groups);
  return groups;
}

export function numbersOf({ config, first }: GroupLayout, shard: Shard): number[] {
  return Array.from({ length: config.count }, (_, place) => first + place).filter(
    (number) => shard(number) && !config.except?.[String(number)]?.removed,
  );
}

function checkNumbers({ count, except = {} }: GroupConfig, first: number, next: number): void {
  if (first < next)
    throw new InputError(`first: expected at least ${next}, as the groups before have the others`);
  const last = first + count - 1;
  const stray = Object.keys(except).find(
    (key) => !/^[1-9]\d*$/.test(key) || Number(key) < first || Number(key) > last,
  );
  if (stray !== undefined)
    throw new InputError(`except.${stray}: expected a device's number, from ${first} to ${last}`);
}

/** The runs of a group's devices between those that are removed, whose addresses are free. */
function runsOf({ config: { count, except = {} }, first }: GroupLayout): [number, number][] {
  const removed = Object.keys(except).filter((key) => except[key]!.removed);
  const bounds = [-1, ...removed.map((key) => Number(key) - first), count];
  return bounds
    .slice(1)
    .map((end, at): [place: number, count: number] => [bounds[at]! + 1, end - bounds[at]! - 1])
    .filter(([, length]) => length > 0);
}

function checkNoOverlap(groups: readonly GroupLayout[]): void {
  const spans = groups.flatMap((group) => {
    const { config, addresses, label, index } = group;
    return runsOf(group).flatMap(([place, count]) =>
      addresses.map((address) => {
        const first = stepped(address, config.range, place);
        return { span: spanOf(first, config.range, count), first, label, index };
      }),
    );
  });
  const [other, later] = firstOverlap(spans) ?? [];
  if (!other || !later) return;
  const clash = `the addresses from ${formatAddress(later.first)} on overlap those of devices[${other.index}] from ${formatAddress(other.first)} on`;
  throw new InputError(
    [later.label, `${clash}: give another \`listen\``].filter(Boolean).join(": "),
  );
}
