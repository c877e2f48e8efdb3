// Chooses an InetAddressType that fits the SIZE of the addresses that depend on it.
import type { Mib, ObjectDescriptor } from "../../agent/base/descriptor.js";
import { isWithin } from "../../agent/handlers/values/codec.js";

/** In order of preference (RFC 4001 section 3). */
export const ADDRESS_LENGTHS = new Map(Object.entries({ ipv4: 4, ipv6: 16, ipv4z: 8, ipv6z: 20 }));

/** By the OID of each InetAddressType object, the labels that suit all of its addresses. */
export function addressTypesIn(mibs: readonly Mib[]): Map<string, string[]> {
  const suitable = new Map<string, string[]>();
  for (const { scalars, tables, imported } of mibs) {
    const groups = [
      imported ?? {},
      scalars,
      ...Object.values(tables).map(({ columns }) => columns),
    ];
    const objects = new Map<string, ObjectDescriptor>(
      groups.flatMap((group) => Object.entries(group)),
    );
    for (const { addressType = "", size } of objects.values()) {
      const oid = objects.get(addressType)?.oid;
      if (oid === undefined || !size) continue;
      const labels = suitable.get(oid) ?? [...ADDRESS_LENGTHS.keys()];
      suitable.set(
        oid,
        labels.filter((label) => isWithin(size, ADDRESS_LENGTHS.get(label)!)),
      );
    }
  }
  return suitable;
}
