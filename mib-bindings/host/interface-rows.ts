// The rows of ifTable and ifXTable. As with snmpd, a counter that Linux does not keep reads 0,
// because many managers fail on a missing cell.
import type { GivenRow } from "../../agent/handlers/data/given.js";
import type { IfEntry, IfXEntry } from "../generated/if-mib.js";
import type { TrackedLink } from "./link-history.js";
import type { Traffic } from "./kernel/link.js";
import { toCounter32, toOctets } from "./values.js";

/** RFC 2863: a faster interface has this ifSpeed, and its true speed in ifHighSpeed. */
const MAX_IF_SPEED = 2 ** 32 - 1;

/** Some cards count multicasts that they then filter out, so the difference can be negative. */
function inUnicast({ inPackets, inMulticast }: Traffic): bigint {
  return inPackets > inMulticast ? inPackets - inMulticast : 0n;
}

export function ifEntryOf(link: TrackedLink): GivenRow<IfEntry> {
  const { traffic, status, megabits } = link;
  return {
    ifIndex: link.index,
    ifDescr: toOctets(link.name, 255),
    ifType: link.type,
    ifMtu: link.mtu,
    ifSpeed: megabits === undefined ? undefined : Math.min(megabits * 1e6, MAX_IF_SPEED),
    ifPhysAddress: link.address,
    ifAdminStatus: status?.admin,
    ifOperStatus: status?.oper,
    ifLastChange: status && link.changedAt,
    ifSpecific: "0.0",
    ...(traffic && {
      ifInOctets: toCounter32(traffic.inOctets),
      ifInUcastPkts: toCounter32(inUnicast(traffic)),
      ifInNUcastPkts: toCounter32(traffic.inMulticast),
      ifInDiscards: toCounter32(traffic.inDiscards),
      ifInErrors: toCounter32(traffic.inErrors),
      ifInUnknownProtos: 0,
      ifOutOctets: toCounter32(traffic.outOctets),
      ifOutUcastPkts: toCounter32(traffic.outPackets),
      ifOutNUcastPkts: 0,
      ifOutDiscards: toCounter32(traffic.outDiscards),
      ifOutErrors: toCounter32(traffic.outErrors),
      ifOutQLen: 0,
    }),
  };
}

export function ifXEntryOf(link: TrackedLink, sendsTraps: boolean): GivenRow<IfXEntry> {
  const { traffic, alias } = link;
  return {
    ifIndex: link.index,
    ifName: toOctets(link.name, 255),
    ifLinkUpDownTrapEnable: sendsTraps ? "enabled" : "disabled",
    ifHighSpeed: link.megabits,
    ifPromiscuousMode: link.promiscuous,
    ifConnectorPresent: link.hasConnector,
    ifAlias: alias && toOctets(alias, 64),
    ...(traffic && {
      ifInMulticastPkts: toCounter32(traffic.inMulticast),
      ifInBroadcastPkts: 0,
      ifOutMulticastPkts: 0,
      ifOutBroadcastPkts: 0,
      ifHCInOctets: traffic.inOctets,
      ifHCInUcastPkts: inUnicast(traffic),
      ifHCInMulticastPkts: traffic.inMulticast,
      ifHCInBroadcastPkts: 0,
      ifHCOutOctets: traffic.outOctets,
      ifHCOutUcastPkts: traffic.outPackets,
      ifHCOutMulticastPkts: 0,
      ifHCOutBroadcastPkts: 0,
      ifCounterDiscontinuityTime: link.discontinuityAt,
    }),
  };
}
