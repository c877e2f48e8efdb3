// Finds the InetAddressType that belongs to each InetAddress (RFC 4001 section 4).
import { derivesFrom } from "./base-types.js";
import type { MibNode } from "./model.js";
import { parentOid } from "./oid.js";

export const isAddress = ({ type }: MibNode): boolean =>
  type?.base === "OctetString" && derivesFrom(type, "InetAddress");

const isAddressType = ({ type }: MibNode): boolean =>
  type?.labels !== undefined && derivesFrom(type, "InetAddressType");

const withoutSuffix = (name: string) => name.replace(/(?:Inet|Ip)?(?:Address|Addr)?(?:Type)?$/, "");

/**
 * Pairs each address in a list with a type: the one that is named after it, or else the last
 * before it, which for a scalar must be under the same node.
 */
export function pairAddresses(nodes: readonly MibNode[]): Map<MibNode, MibNode> {
  const pairs = new Map<MibNode, MibNode>();
  if (!nodes.some(isAddress)) return pairs;
  const byName = new Map(
    nodes.filter(isAddressType).map((node) => [withoutSuffix(node.name), node]),
  );
  let last: MibNode | undefined;
  for (const node of nodes) {
    if (isAddressType(node)) last = node;
    if (!isAddress(node) || pairs.has(node)) continue;
    const isNear = node.kind === "column" || (last && parentOid(last.oid) === parentOid(node.oid));
    const type = byName.get(withoutSuffix(node.name)) ?? (isNear ? last : undefined);
    if (type) pairs.set(node, type);
  }
  return pairs;
}

export const nodesOf = ({ elements = [] }: MibNode): MibNode[] =>
  elements.flatMap(({ node }) => node ?? []);

/** The pairs of a row. An address in the index can be read only by a type in the index. */
export function pairAddressesOfRow(row: MibNode): Map<MibNode, MibNode> {
  const index = nodesOf(row);
  const pairs = pairAddresses([...index, ...row.columns!]);
  for (const node of index) pairs.delete(node);
  return new Map([...pairs, ...pairAddresses(index)]);
}
