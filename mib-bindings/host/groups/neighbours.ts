// The neighbour cache, as atTable, ipNetToMediaTable and ipNetToPhysicalTable.
import type { IpNetToPhysicalEntry } from "../../generated/ip-mib.js";
import { familyOf } from "../kernel/hex-addresses.js";
import { type Neighbour, readNeighbours } from "../kernel/neighbours.js";
import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";
import { uniqueRows } from "./rows.js";

interface InterfaceNeighbour extends Neighbour {
  readonly ifIndex: number;
  readonly readAt: number;
}

const STATES = new Map<string, IpNetToPhysicalEntry["ipNetToPhysicalState"]>([
  ["PERMANENT", "reachable"],
  ["REACHABLE", "reachable"],
  ["STALE", "stale"],
  ["DELAY", "delay"],
  ["PROBE", "probe"],
  ["FAILED", "invalid"],
  ["INCOMPLETE", "incomplete"],
]);

const keyOf = ({ ifIndex, address }: InterfaceNeighbour): string => `${ifIndex} ${address}`;
const ipv4KeyOf = (each: InterfaceNeighbour): string | false =>
  familyOf(each.address) === "ipv4" && each.physicalAddress !== "" && keyOf(each);
const typeOf = ({ state }: InterfaceNeighbour) =>
  state === "PERMANENT" ? "static" : state === "FAILED" ? "invalid" : "dynamic";

export async function serveNeighbours(host: Host): Promise<void> {
  const { ipMib } = await import("../../generated/ip-mib.js");
  const { rfc1213Mib } = await import("../../generated/rfc1213-mib.js");
  const neighbours = onDemand(async (): Promise<InterfaceNeighbour[]> => {
    const [all, links] = await Promise.all([readNeighbours(), host.linksByName()]);
    const readAt = host.agent.uptime;
    return all.flatMap((each) => {
      const ifIndex = links.get(each.device)?.index;
      return ifIndex === undefined ? [] : { ...each, ifIndex, readAt };
    });
  });

  host.serve(rfc1213Mib, {
    atTable: neighbours.handler((all) =>
      uniqueRows(all, ipv4KeyOf, (each) => ({
        atIfIndex: each.ifIndex,
        atPhysAddress: each.physicalAddress,
        atNetAddress: each.address,
      })),
    ),
  });
  host.serve(ipMib, {
    ipNetToMediaTable: neighbours.handler((all) =>
      uniqueRows(
        all,
        ipv4KeyOf,
        (each) =>
          ({
            ipNetToMediaIfIndex: each.ifIndex,
            ipNetToMediaPhysAddress: each.physicalAddress,
            ipNetToMediaNetAddress: each.address,
            ipNetToMediaType: typeOf(each),
          }) as const,
      ),
    ),
    ipNetToPhysicalTable: neighbours.handler((all) => uniqueRows(all, keyOf, physicalRow)),
  });
}

function physicalRow(each: InterfaceNeighbour): IpNetToPhysicalEntry {
  return {
    ipNetToPhysicalIfIndex: each.ifIndex,
    ipNetToPhysicalNetAddressType: familyOf(each.address),
    ipNetToPhysicalNetAddress: each.address,
    ipNetToPhysicalPhysAddress: each.physicalAddress,
    ipNetToPhysicalLastUpdated: each.readAt,
    ipNetToPhysicalType: typeOf(each),
    ipNetToPhysicalState: STATES.get(each.state) ?? "unknown",
    ipNetToPhysicalRowStatus: "active",
  };
}
