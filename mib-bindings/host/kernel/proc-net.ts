// /proc/net, which always shows the reader's own network namespace.
import { readKernelFile, readKernelValue } from "./files.js";
import type { Traffic } from "./link.js";

export type TrafficByName = ReadonlyMap<string, Traffic>;

export function parseTraffic(text: string): TrafficByName {
  const traffic = new Map<string, Traffic>();
  for (const [, name, numbers] of text.matchAll(/^ *([^ :\n]+): *(\d+(?: +\d+){15})/gm)) {
    const fields = numbers!.split(/ +/);
    const field = (at: number): bigint => BigInt(fields[at]!);
    traffic.set(name!, {
      inOctets: field(0),
      inPackets: field(1),
      inErrors: field(2),
      inDiscards: field(3),
      inMulticast: field(7),
      outOctets: field(8),
      outPackets: field(9),
      outErrors: field(10),
      outDiscards: field(11),
    });
  }
  return traffic;
}

/** Every interface with its counters; undefined on a system without /proc. */
export async function readTraffic(): Promise<TrafficByName | undefined> {
  const text = await readKernelFile("/proc/net/dev");
  return text === undefined ? undefined : parseTraffic(text);
}

/** Finds the kernel's indexes without /sys: in IPv6's statistics, or else in the multicast lists. */
export async function indexFinder(): Promise<(name: string) => number | undefined> {
  const lists = await Promise.all(["/proc/net/igmp", "/proc/net/dev_mcast"].map(readKernelFile));
  const members = lists.join("\n").matchAll(/^(\d+)\s+([^\s:]+)/gm);
  const indexes = new Map([...members].map(([, index, name]) => [name, Number(index)]));
  indexes.set("lo", 1);
  return (name) => {
    const found = /^ifIndex\s+(\d+)/.exec(readKernelValue(`/proc/net/dev_snmp6/${name}`) ?? "");
    return found ? Number(found[1]) : indexes.get(name);
  };
}
