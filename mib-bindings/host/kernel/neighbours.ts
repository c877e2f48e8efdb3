// The caches of ARP and of IPv6's neighbour discovery.
import { isIPv4 } from "node:net";
import * as z from "zod";
import { forEachLine } from "./bulk-reads.js";
import { runIp } from "./iproute.js";

export interface Neighbour {
  readonly address: string;
  readonly device: string;
  /** Empty until it has answered. */
  readonly physicalAddress: string;
  /** As `ip` prints it, such as REACHABLE. */
  readonly state: string;
}

const listing = z.array(
  z.object({
    dst: z.string(),
    dev: z.string(),
    lladdr: z.string().default(""),
    state: z.array(z.string()).default([]),
  }),
);

const [COMPLETE, PERMANENT] = [0x2, 0x4];
/** On a tunnel, a neighbour's link address is an IP address. */
const physical = (text: string): string => (/^[\da-f]{2}(:[\da-f]{2})+$/.test(text) ? text : "");

export function parseArpLine(line: string): Neighbour | undefined {
  const match = /^(\d+(?:\.\d+){3}) +0x\w+ +0x([\da-f]+) +(\S*) +\* +(\S+)$/.exec(line);
  if (!match || !isIPv4(match[1]!)) return undefined;
  const flags = parseInt(match[2]!, 16);
  return {
    address: match[1]!,
    device: match[4]!,
    physicalAddress: flags & COMPLETE ? physical(match[3]!) : "",
    state: flags & PERMANENT ? "PERMANENT" : flags & COMPLETE ? "" : "INCOMPLETE",
  };
}

/** Without iproute2, only the IPv4 neighbours are known. */
export async function readNeighbours(): Promise<Neighbour[]> {
  const listed = await runIp(["neighbour"], listing);
  const neighbours = (listed ?? []).map(({ dst, dev, lladdr, state: [state = ""] }) => {
    return { address: dst, device: dev, physicalAddress: physical(lladdr), state };
  });
  if (listed) return neighbours;
  await forEachLine("/proc/net/arp", (line) => {
    const neighbour = parseArpLine(line);
    if (neighbour) neighbours.push(neighbour);
  });
  return neighbours;
}
