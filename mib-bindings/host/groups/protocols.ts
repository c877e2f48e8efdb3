// The scalars of IP, ICMP, TCP and UDP, and ICMP's tables. Linux counts most under the MIBs' names.
import type { Mib } from "../../../agent/base/descriptor.js";
import type { Pending } from "../../../agent/base/pending.js";
import type { IcmpMsgStatsEntry, IcmpStatsEntry } from "../../generated/ip-mib.js";
import { readKernelFile } from "../kernel/files.js";
import type { NetCounters } from "../kernel/net-counters.js";
import { toCounter32 } from "../values.js";
import type { Host } from "../host.js";

type Getter<Value> = () => Pending<Value | undefined>;

/** A handler for the sum of some counters. It has no value without the first. */
function counter<Value>(
  host: Host,
  convert: (count: bigint) => Value,
  first: string,
  ...more: string[]
): Getter<Value> {
  return host.counters.handler((all) => {
    const count = all.get(first);
    if (count === undefined) return undefined;
    return convert(more.reduce((sum, name) => sum + (all.get(name) ?? 0n), count));
  });
}

/** Handlers for a module's 32-bit counters whose names have a prefix: ipInReceives is IpInReceives. */
function countersByName(
  host: Host,
  { scalars }: Mib,
  prefix: string,
): Record<string, Getter<number>> {
  const names = Object.keys(scalars).filter(
    (name) => name.startsWith(prefix) && scalars[name]!.type === "Counter32",
  );
  return Object.fromEntries(
    names.map((name) => [name, counter(host, toCounter32, name[0]!.toUpperCase() + name.slice(1))]),
  );
}

async function readSetting(path: string): Promise<number | undefined> {
  const [digits] = /^\d+/.exec((await readKernelFile(`/proc/sys/net/${path}`)) ?? "") ?? [];
  return digits === undefined ? undefined : Number(digits);
}

export async function serveIp(host: Host): Promise<void> {
  const { ipMib } = await import("../../generated/ip-mib.js");
  host.serve(ipMib, {
    ...countersByName(host, ipMib, "ip"),
    ipForwarding: counter(
      host,
      (state) => (state === 1n ? "forwarding" : "notForwarding"),
      "IpForwarding",
    ),
    ipDefaultTTL: counter(host, Number, "IpDefaultTTL"),
    // The kernel's IpReasmTimeout counts timeouts, but the MIB means the time in seconds.
    ipReasmTimeout: () => readSetting("ipv4/ipfrag_time"),
    ipRoutingDiscards: counter(host, () => 0, "IpInReceives"),
    async ipv6IpForwarding() {
      const isOn = await readSetting("ipv6/conf/all/forwarding");
      return isOn === undefined ? undefined : isOn ? "forwarding" : "notForwarding";
    },
    ipv6IpDefaultHopLimit: () => readSetting("ipv6/conf/default/hop_limit"),
  });
}

export async function serveIcmp(host: Host): Promise<void> {
  const { ipMib } = await import("../../generated/ip-mib.js");
  host.serve(ipMib, {
    ...countersByName(host, ipMib, "icmp"),
    icmpStatsTable: host.counters.handler(icmpRows),
    icmpMsgStatsTable: host.counters.handler(icmpTypeRows),
  });
}

const ICMP_VERSIONS = [
  ["ipv4", "Icmp", "IcmpMsg"],
  ["ipv6", "Icmp6", "Icmp6"],
] as const;
/** The types that the kernel counts by name. snmpd has their rows before any such message has passed. */
const COMMON_TYPES = {
  ipv4: [0, 3, 4, 5, 8, 11, 12, 13, 14, 17, 18],
  ipv6: [1, 2, 3, 4, 128, 129, 130, 131, 132, 133, 134, 135, 136, 137],
};

function icmpRows(counters: NetCounters): IcmpStatsEntry[] {
  const present = ICMP_VERSIONS.filter(([, prefix]) => counters.has(`${prefix}InMsgs`));
  return present.map(([icmpStatsIPVersion, prefix]) => {
    const count = (name: string): number => toCounter32(counters.get(prefix + name) ?? 0n);
    return {
      icmpStatsIPVersion,
      icmpStatsInMsgs: count("InMsgs"),
      icmpStatsInErrors: count("InErrors"),
      icmpStatsOutMsgs: count("OutMsgs"),
      icmpStatsOutErrors: count("OutErrors"),
    };
  });
}

function* icmpTypeRows(counters: NetCounters): Iterable<IcmpMsgStatsEntry> {
  for (const [version, totals, prefix] of ICMP_VERSIONS) {
    const common = counters.has(`${totals}InMsgs`) ? COMMON_TYPES[version] : [];
    for (let type = 0; type <= 255; type++) {
      const [received, sent] = ["In", "Out"].map((way) =>
        counters.get(`${prefix}${way}Type${type}`),
      );
      if (!received && !sent && !common.includes(type)) continue;
      yield {
        icmpMsgStatsIPVersion: version,
        icmpMsgStatsType: type,
        icmpMsgStatsInPkts: toCounter32(received ?? 0n),
        icmpMsgStatsOutPkts: toCounter32(sent ?? 0n),
      };
    }
  }
}

export async function serveTcp(host: Host): Promise<void> {
  const { tcpMib } = await import("../../generated/tcp-mib.js");
  host.serve(tcpMib, {
    ...countersByName(host, tcpMib, "tcp"),
    tcpRtoAlgorithm: counter(host, () => "other" as const, "TcpRtoAlgorithm"), // Linux always gives this.
    tcpRtoMin: counter(host, Number, "TcpRtoMin"),
    tcpRtoMax: counter(host, Number, "TcpRtoMax"),
    tcpMaxConn: counter(host, Number, "TcpMaxConn"),
    tcpCurrEstab: counter(host, Number, "TcpCurrEstab"),
    tcpHCInSegs: counter(host, BigInt, "TcpInSegs"),
    tcpHCOutSegs: counter(host, BigInt, "TcpOutSegs"),
  });
}

export async function serveUdp(host: Host): Promise<void> {
  const { udpMib } = await import("../../generated/udp-mib.js");
  const ofBothVersions = <Value>(convert: (count: bigint) => Value, name: string): Getter<Value> =>
    counter(host, convert, `Udp${name}`, `Udp6${name}`);
  host.serve(udpMib, {
    udpInDatagrams: ofBothVersions(toCounter32, "InDatagrams"),
    udpNoPorts: ofBothVersions(toCounter32, "NoPorts"),
    udpInErrors: ofBothVersions(toCounter32, "InErrors"),
    udpOutDatagrams: ofBothVersions(toCounter32, "OutDatagrams"),
    udpHCInDatagrams: ofBothVersions(BigInt, "InDatagrams"),
    udpHCOutDatagrams: ofBothVersions(BigInt, "OutDatagrams"),
  });
}
