// IP-MIB's ipSystemStatsTable and ipIfStatsTable, which have the same columns under two prefixes.
import type { TableDescriptor } from "../../../agent/base/descriptor.js";
import type { IpIfStatsEntry, IpSystemStatsEntry } from "../../generated/ip-mib.js";
import { type NetCounters, readInterfaceCounters } from "../kernel/net-counters.js";
import { toCounter32 } from "../values.js";
import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";

/** How often a manager may usefully ask, in milliseconds. */
const REFRESH_RATE = 1000;

const PREFIXES = { ipv4: ["Ip", "IpExt"], ipv6: ["Ip6"] };
type Version = keyof typeof PREFIXES;

/** Columns for which Linux has no counter of the same name, as sums of other counters. */
const SUMS: Readonly<Record<string, readonly string[]>> = {
  InForwDatagrams: ["ForwDatagrams", "OutForwDatagrams", "InNoRoutes"],
  OutForwDatagrams: ["ForwDatagrams"],
  OutFragReqds: ["FragOKs", "FragFails"],
  OutFragOKs: ["FragOKs"],
  OutFragFails: ["FragFails"],
  OutFragCreates: ["FragCreates"],
  // Older kernels count transmitted datagrams as OutRequests.
  OutTransmits: ["OutRequests"],
};

function countOf(counters: NetCounters, version: Version, name: string): bigint | undefined {
  const find = (part: string): bigint[] =>
    PREFIXES[version].flatMap((prefix) => counters.get(prefix + part) ?? []);
  const own = find(name);
  const parts = own.length > 0 ? own : (SUMS[name] ?? []).flatMap(find);
  return parts.length > 0 ? parts.reduce((sum, part) => sum + part) : undefined;
}

function rowOf(
  { entry, columns }: TableDescriptor,
  counters: NetCounters,
  version: Version,
): object {
  const prefix = entry.replace(/Entry$/, "");
  const row: Record<string, unknown> = {
    [`${prefix}IPVersion`]: version,
    [`${prefix}DiscontinuityTime`]: 0,
    [`${prefix}RefreshRate`]: REFRESH_RATE,
  };
  for (const [column, { type }] of Object.entries(columns)) {
    if (!type.startsWith("Counter")) continue;
    const count = countOf(counters, version, column.slice(prefix.length).replace(/^HC/, ""));
    if (count !== undefined) row[column] = type === "Counter64" ? count : toCounter32(count);
  }
  return row;
}

export async function serveIpStatistics(host: Host): Promise<void> {
  const { ipMib } = await import("../../generated/ip-mib.js");
  const { ipSystemStatsTable, ipIfStatsTable } = ipMib.tables;
  let last: { indexes: string; changedAt: number } | undefined;
  const interfaces = onDemand(async () => {
    const byIndex = await readInterfaceCounters(host.isHiddenInterface);
    const indexes = [...byIndex.keys()].sort().join();
    if (indexes !== last?.indexes) last = { indexes, changedAt: last ? host.agent.uptime : 0 };
    return byIndex;
  });
  host.serve(ipMib, {
    ipSystemStatsTable: host.counters.handler((counters) =>
      (["ipv4", "ipv6"] as const)
        .filter((version) => countOf(counters, version, "InReceives") !== undefined)
        .map((version) => rowOf(ipSystemStatsTable!, counters, version) as IpSystemStatsEntry),
    ),
    ipIfStatsTableLastChange: interfaces.handler(({ size }) =>
      size > 0 ? last?.changedAt : undefined,
    ),
    ipIfStatsTable: interfaces.handler(function* (byIndex) {
      for (const [ipIfStatsIfIndex, counters] of byIndex) {
        yield { ...rowOf(ipIfStatsTable!, counters, "ipv6"), ipIfStatsIfIndex } as IpIfStatsEntry;
      }
    }),
  });
}
