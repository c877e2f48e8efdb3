import { nodesOf, pairAddresses, pairAddressesOfRow } from "../model/addresses.js";
import type { MibNode } from "../model/model.js";
import type { Servable } from "./servable.js";

/**
 * Each address's InetAddressType object, if every row or notification with the address has it too.
 */
export function addressTypesOf(
  { scalars, tables, notifications }: Omit<Servable, "omissions">,
  served: ReadonlySet<MibNode>,
): Map<MibNode, MibNode> {
  const pairs = pairAddresses(scalars);
  const rows = new Set(
    [...tables, ...notifications.flatMap(({ elements }) => elements!)].flatMap(
      ({ row }) => row ?? [],
    ),
  );
  for (const row of rows) {
    const index = new Set(nodesOf(row));
    for (const [address, type] of pairAddressesOfRow(row)) {
      const isUsable =
        index.has(address) || (served.has(address) && (served.has(type) || index.has(type)));
      if (isUsable && !pairs.has(address)) pairs.set(address, type);
    }
  }
  for (const notification of notifications) {
    const values = notification.elements!.flatMap(({ node, row }) => [
      ...(row ? nodesOf(row) : []),
      node!,
    ]);
    for (const [address, type] of pairAddresses(values)) {
      if (!served.has(address) && !pairs.has(address)) pairs.set(address, type);
    }
  }
  for (const row of rows) {
    const index = new Set(nodesOf(row));
    for (const node of index) if (!index.has(pairs.get(node) ?? node)) pairs.delete(node);
  }
  return pairs;
}
