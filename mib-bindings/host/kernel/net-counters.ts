// The counters of IP, ICMP, TCP and UDP, under the names that `nstat` gives them: IpInReceives.
import { eachOf, kernelFolder } from "./bulk.js";
import { kernelFile } from "./files.js";

export type NetCounters = ReadonlyMap<string, bigint>;

/** IPv4's files have a line of names over a line of values. IPv6's have one of each on a line. */
export function parseNetCounters(text: string): NetCounters {
  const counters = new Map<string, bigint>();
  for (const [, prefix, names, values] of text.matchAll(/^(\w+): ([A-Z].*)\n\1: (.*)/gm)) {
    const figures = values!.split(" ");
    for (const [at, name] of names!.split(" ").entries()) {
      const figure = figures[at] ?? "";
      if (/^\d+$/.test(figure) || (name === "MaxConn" && figure === "-1"))
        counters.set(prefix! + name, BigInt(figure));
    }
  }
  for (const [, name, figure] of text.matchAll(/^(\w+)[ \t]+(\d+)$/gm)) {
    counters.set(name!, BigInt(figure!));
  }
  return counters;
}

export async function readNetCounters(): Promise<NetCounters> {
  const files = ["snmp", "netstat", "snmp6"].map((name) => kernelFile(`/proc/net/${name}`));
  return parseNetCounters((await Promise.all(files)).join("\n"));
}

/** By the interface's index. Linux keeps them for IPv6 alone. */
export async function readInterfaceCounters(): Promise<Map<number, NetCounters>> {
  const folder = "/proc/net/dev_snmp6";
  const byIndex = new Map<number, NetCounters>();
  await eachOf(await kernelFolder(folder), async (name) => {
    const counters = parseNetCounters((await kernelFile(`${folder}/${name}`)) ?? "");
    const index = counters.get("ifIndex");
    if (index) byIndex.set(Number(index), counters);
  });
  return byIndex;
}
