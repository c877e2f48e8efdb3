// Objects whose values or indexes may hold communities and keys. The console hides them, and
// `record` leaves them out.
import { type Oid, parseOid, startsWith } from "../agent/ber/oid.js";
import { groupBy } from "../support/group-by.js";

const SECRET = [
  "1.3.6.1.2.1.14.7.1.16", // ospfIfAuthKey
  "1.3.6.1.2.1.14.9.1.9", // ospfVirtIfAuthKey
  "1.3.6.1.2.1.16.9.1.1.4", // RMON's eventCommunity
  "1.3.6.1.2.1.16.19.13.1.2", // RMON2's trapDestCommunity
  "1.3.6.1.2.1.23.3.1.4", // rip2IfConfAuthKey
  "1.3.6.1.2.1.47.1.2.1.1.4", // entLogicalCommunity
  "1.3.6.1.2.1.68.1.3.1.10", // vrrpOperAuthKey
  "1.3.6.1.2.1.69.1.2.1.4", // docsDevNmAccessCommunity
  "1.3.6.1.2.1.92.1.3.2", // nlmLogVariableTable, which holds copies of any value
  "1.3.6.1.4.1.43.10.10.2.1.4", // 3Com's snmpTrapCommunity
  "1.3.6.1.4.1.43.45.1.10.2.104", // 3Com's h3cSnmpExt
  "1.3.6.1.4.1.89.2.7.2", // Radlan's rndCommunityTable, also in Dell's switches
  "1.3.6.1.4.1.318.2.1.2.1.3", // APC's communityString
  "1.3.6.1.4.1.318.2.4.2.3.3", // APC's mfiletransferConfigFTPServerPassword
  "1.3.6.1.4.1.388.50.1.3.19.2.2", // Extreme's wingCfgMgmtSnmpCommunityTable
  "1.3.6.1.4.1.674.10892.1.1700.30.1.8", // Dell's remoteSNMPTrapSNMPCommunityName
  "1.3.6.1.4.1.674.10892.1.1900.30.1.13", // Dell's bmcLANInterfaceAlertCommunityName
  "1.3.6.1.4.1.705.1.2.2.1.7", // MGE's mgmanagerCommunity
  "1.3.6.1.4.1.12325.1.1.1.5", // bsnmpd's begemotSnmpdCommunityTable
  "1.3.6.1.6.3.12.1.2", // snmpTargetAddrTable
  "1.3.6.1.6.3.12.1.3", // snmpTargetParamsTable
  "1.3.6.1.6.3.15.1.2.2", // usmUserTable
  "1.3.6.1.6.3.16.1", // vacmMIBObjects
  "1.3.6.1.6.3.18.1", // snmpCommunityMIBObjects
].map(parseOid);

/** Every subtree has an eighth arc, and this spares a recording most comparisons. */
const byEighthArc = groupBy(SECRET, (subtree) => [subtree[7]!]);

/** The secret subtree that contains an OID. */
export function secretAround(oid: Oid): Oid | undefined {
  return byEighthArc.get(oid[7]!)?.find((subtree) => startsWith(oid, subtree));
}
