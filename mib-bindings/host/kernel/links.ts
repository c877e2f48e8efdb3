// The host's interfaces, from the best source that this system has.
import { type NetworkInterfaceInfo, networkInterfaces } from "node:os";
import { readIprouteLinks } from "./iproute-links.js";
import { type Link, type Links, physicalAddress } from "./link.js";
import { indexFinder, readTraffic, type TrafficByName } from "./proc-net.js";
import { readSysfsLinks } from "./sysfs-links.js";

type Addresses = NodeJS.Dict<NetworkInterfaceInfo[]>;

export function linkReader(): () => Promise<Links> {
  const portable = new PortableLinks();
  return async () => {
    const traffic = await readTraffic();
    if (!traffic) return { links: portable.list(networkInterfaces()), isComplete: false };
    const complete = (await readSysfsLinks(traffic)) ?? (await readIprouteLinks());
    const links = complete ?? (await readProcLinks(traffic));
    return {
      links: links.map((link) => ({ megabits: 0, ...link, traffic: traffic.get(link.name) })),
      isComplete: complete !== undefined,
    };
  };
}

async function readProcLinks(traffic: TrafficByName): Promise<Link[]> {
  const indexOf = await indexFinder();
  const addresses = networkInterfaces();
  return [...traffic.keys()].flatMap((name) => {
    const index = indexOf(name);
    return index === undefined ? [] : { index, name, ...linkFromNode(addresses[name]) };
  });
}

/** Node lists an interface only while it is up, is running and has an address. */
function linkFromNode([first]: readonly NetworkInterfaceInfo[] = []): Partial<Link> {
  if (!first) return {};
  const type = first.internal ? "softwareLoopback" : undefined;
  return { type, address: physicalAddress(type, first.mac), status: { admin: "up", oper: "up" } };
}

/** Above the indexes that systems give, so that the two kinds seldom meet. */
const FIRST_OWN_INDEX = 1001;

/** For systems other than Linux. An interface keeps its index while the process lives. */
export class PortableLinks {
  readonly #indexes = new Map<string, number>();

  list(addresses: Addresses): Link[] {
    return Object.entries(addresses).map(([name, own = []]) => {
      return { index: this.#indexOf(name, own), name, ...linkFromNode(own) };
    });
  }

  #indexOf(name: string, addresses: readonly NetworkInterfaceInfo[]): number {
    let index = this.#indexes.get(name);
    if (index !== undefined) return index;
    const taken = new Set(this.#indexes.values());
    // The scope of a link-local address is the system's own index.
    index = addresses.find(({ scopeid }) => scopeid)?.scopeid ?? FIRST_OWN_INDEX;
    while (taken.has(index)) index = Math.max(index + 1, FIRST_OWN_INDEX);
    this.#indexes.set(name, index);
    return index;
  }
}
