import { compareOids, type Oid, parseOid } from "../../agent/ber/oid.js";

// The OIDs that a simulated device updates by itself.
export const HR_SYSTEM_UPTIME = parseOid("1.3.6.1.2.1.25.1.1.0");
export const SNMP_ENGINE_ID = parseOid("1.3.6.1.6.3.10.2.1.1.0");
export const SNMP_ENGINE_BOOTS = parseOid("1.3.6.1.6.3.10.2.1.2.0");
export const SNMP_ENGINE_TIME = parseOid("1.3.6.1.6.3.10.2.1.3.0");

/** How many of a sorted list of OIDs are at or before `oid`. */
export function countUpTo(oid: Oid, length: number, oidAt: (place: number) => Oid): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareOids(oidAt(middle), oid) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
