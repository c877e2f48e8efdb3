// The counters of IP, ICMP, TCP and UDP, under the names that `nstat` gives them: IpInReceives.
import { forEachConcurrently, listFolder } from "./bulk-reads.js";
import { readKernelFile } from "./files.js";

export type NetCounters = ReadonlyMap<string, bigint>;

/** IPv4's files have a line of names over a line of values. IPv6's have one of each on a line. */
export function parseNetCounters(text: string): NetCounters {
  const counters = new Map<string, bigint>();
  for (const [, prefix, names, values] of text.matchAll(/^(\w+): ([A-Z].*)\n\1: (.*)/gm)) {
    const numbers = values!.split(" ");
    for (const [at, name] of names!.split(" ").entries()) {
      const digits = numbers[at] ?? "";
      if (/^\d+$/.test(digits) || (name === "MaxConn" && digits === "-1"))
        counters.set(prefix! + name, BigInt(digits));
    }
  }
  for (const [, name, digits] of text.matchAll(/^(\w+)[ \t]+(\d+)$/gm)) {
    counters.set(name!, BigInt(digits!));
  }
  return counters;
}

export async function readNetCounters(): Promise<NetCounters> {
  const files = ["snmp", "netstat", "snmp6"].map((name) => readKernelFile(`/proc/net/${name}`));
  return parseNetCounters((await Promise.all(files)).join("\n"));
}

/** By the interface's index. Linux keeps them only for IPv6. */
export async function readInterfaceCounters(
  isHidden: (name: string) => boolean,
): Promise<Map<number, NetCounters>> {
  const folder = "/proc/net/dev_snmp6";
  const byIndex = new Map<number, NetCounters>();
  const names = (await listFolder(folder)).filter((name) => !isHidden(name));
  await forEachConcurrently(names, async (name) => {
    const counters = parseNetCounters((await readKernelFile(`${folder}/${name}`)) ?? "");
    const index = counters.get("ifIndex");
    if (index) byIndex.set(Number(index), counters);
  });
  return byIndex;
}
