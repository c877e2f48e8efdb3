// The host's interfaces, from the best source that this system has.
//
// The sources, in order:
// - /sys/class/net, if it shows this network namespace.
// - `ip -json link`, which lacks the speed, duplex, connector and Ethernet counters.
// - /proc/net, which also lacks the MTU, the alias and most types; the state and address of an
//   interface that is down or has no IP address; and any interface that has neither IPv6 nor a
//   multicast group.
// - os.networkInterfaces(), which also lacks all counters, and interfaces that are down.
import { type NetworkInterfaceInfo, networkInterfaces } from "node:os";
import { readIprouteLinks } from "./iproute-links.js";
import { type Link, type Links, physicalAddress } from "./link.js";
import { indexFinder, readTraffic } from "./proc-net.js";
import { readSysfsLinks } from "./sysfs-links.js";

type Addresses = NodeJS.Dict<NetworkInterfaceInfo[]>;

/** Returns a function that reads the interfaces that are not hidden. */
export function linkReader(isHidden: (name: string) => boolean): () => Promise<Links> {
  const portable = new PortableLinks();
  const visible = (links: readonly Link[]): Link[] => links.filter(({ name }) => !isHidden(name));
  return async () => {
    const traffic = await readTraffic();
    if (!traffic) return { links: visible(portable.list(networkInterfaces())), isComplete: false };
    const names = [...traffic.keys()].filter((name) => !isHidden(name));
    const complete = (await readSysfsLinks(names, traffic)) ?? (await readIprouteLinks());
    const links = visible(complete ?? (await readProcLinks(names)));
    return {
      links: links.map((link) => ({ megabits: 0, ...link, traffic: traffic.get(link.name) })),
      isComplete: complete !== undefined,
    };
  };
}

async function readProcLinks(names: readonly string[]): Promise<Link[]> {
  const indexOf = await indexFinder();
  const addresses = networkInterfaces();
  return names.flatMap((name) => {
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

/** Above the indexes that systems give, so that the two kinds seldom collide. */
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
