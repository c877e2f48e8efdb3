// Turns a lab's `links` into pairs of ports. Every thread and shard finds the same.
import { InputError } from "../../support/errors.js";
import type { PortNames } from "../device/ports/port-names.js";
import type { LinkConfig } from "./schema.js";

const MAX_LINKS = 2_000_000;

/** Devices of one group, with consecutive numbers. */
export interface Selection {
  readonly first: number;
  readonly count: number;
  readonly ports: PortNames;
  nameOf(number: number): string;
}

export interface LinkEnd {
  readonly device: number;
  readonly ifIndex: number;
}

export interface Link {
  /** Its position among the lab's links, from 1. */
  readonly id: number;
  readonly from: LinkEnd;
  readonly to: LinkEnd;
}

export interface LinkEntry {
  readonly config: LinkConfig;
  readonly from: Selection;
  readonly to: Selection;
  /** Runs `work`, and adds the entry's place to its errors. */
  within(work: () => void): void;
}

/** Named ports are taken first, so the order of the entries does not matter for them. */
export function planLinks(entries: readonly LinkEntry[]): Link[] {
  const ports = new PortAllocator();
  const links: Link[] = [];
  const open: (() => void)[] = [];
  for (const entry of entries) {
    const { config, from, to } = entry;
    const pending: [end: { device: number; ifIndex: number }, group: Selection][] = [];
    const endAt = (group: Selection, device: number, port?: number | string): LinkEnd => {
      const end = { device, ifIndex: port === undefined ? 0 : ports.take(group, device, port) };
      if (port === undefined) pending.push([end, group]);
      return end;
    };
    entry.within(() => {
      if (links.length + from.count * config.uplinks > MAX_LINKS)
        throw new InputError(`a lab has at most ${MAX_LINKS} links`);
      for (const [a, b] of pairsOf(entry)) {
        const id = links.length + 1;
        links.push({ id, from: endAt(from, a, config.fromPort), to: endAt(to, b, config.toPort) });
      }
    });
    open.push(() =>
      entry.within(() => {
        for (const [end, group] of pending) end.ifIndex = ports.takeFree(group, end.device);
      }),
    );
  }
  for (const allocate of open) allocate();
  return links;
}

/** Each device of `from` takes the next devices of `to` in turn. A group linked to itself is a ring. */
function* pairsOf({ config: { uplinks }, from, to }: LinkEntry): Iterable<[number, number]> {
  const isRing = from.first === to.first && from.count === to.count;
  let turn = 0;
  for (let place = 0; place < from.count; place++) {
    const device = from.first + place;
    if (to.count === 1 && to.first === device)
      throw new InputError(`${from.nameOf(device)} cannot be linked to itself`);
    if (isRing) turn = place;
    for (let made = 0; made < uplinks;) {
      const other = to.first + (turn++ % to.count);
      if (other === device) continue;
      made++;
      yield [device, other];
    }
  }
}

class PortAllocator {
  /** The named ports of each device. */
  readonly #named = new Map<number, Set<number>>();
  /** For each device, how many of its Ethernet ports are known to be taken. */
  readonly #passed = new Map<number, number>();

  take(group: Selection, device: number, port: number | string): number {
    const name = group.nameOf(device);
    const ifIndex = group.ports.ifIndexOf(port, name);
    const named = this.#named.get(device) ?? new Set();
    if (named.has(ifIndex))
      throw new InputError(`port ${group.ports.describe(ifIndex)} of ${name} is used twice`);
    this.#named.set(device, named.add(ifIndex));
    return ifIndex;
  }

  takeFree(group: Selection, device: number): number {
    const { ethernetPorts } = group.ports;
    let place = this.#passed.get(device) ?? 0;
    while (this.#named.get(device)?.has(ethernetPorts[place]!)) place++;
    if (place >= ethernetPorts.length) {
      throw new InputError(
        `${group.nameOf(device)} has too few free ports: it has ${ethernetPorts.length} Ethernet ports, and its links need more`,
      );
    }
    this.#passed.set(device, place + 1);
    return ethernetPorts[place]!;
  }
}
