// Objects whose values or indexes hold communities and keys. A community is its own security name.
import { type Oid, parseOid, startsWith } from "../../agent/ber/oid.js";

const SECRET = [
  "1.3.6.1.2.1.14.7.1.16", // ospfIfAuthKey
  "1.3.6.1.2.1.14.9.1.9", // ospfVirtIfAuthKey
  "1.3.6.1.2.1.16.9.1.1.4", // RMON's eventCommunity
  "1.3.6.1.2.1.16.19.13.1.2", // RMON2's trapDestCommunity
  "1.3.6.1.2.1.23.3.1.4", // rip2IfConfAuthKey
  "1.3.6.1.2.1.47.1.2.1.1.4", // entLogicalCommunity
  "1.3.6.1.2.1.92.1.3.2", // nlmLogVariableTable, which holds copies of any value
  "1.3.6.1.6.3.12.1.2", // snmpTargetAddrTable
  "1.3.6.1.6.3.12.1.3", // snmpTargetParamsTable
  "1.3.6.1.6.3.15.1.2.2", // usmUserTable
  "1.3.6.1.6.3.16.1", // vacmMIBObjects
  "1.3.6.1.6.3.18.1", // snmpCommunityMIBObjects
].map(parseOid);

/** The secret subtree that an OID lies in. Nothing beneath it leaves the device's thread. */
export function secretAround(oid: Oid): Oid | undefined {
  return SECRET.find((subtree) => startsWith(oid, subtree));
}
