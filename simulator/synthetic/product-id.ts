// The sysObjectID of a device that is made from a vendor's modules.
import type { Mib } from "../../agent/base/descriptor.js";
import { wordsOf } from "./words.js";

export const SYS_OBJECT_ID = "1.3.6.1.2.1.1.2";
/** 32473 is kept for examples (RFC 5612), and is not a vendor. */
const VENDOR_TREE = /^1\.3\.6\.1\.4\.1\.(?!32473\b)\d/;
const PRODUCTS = /\b(?:products?|models?|platforms?)\b/;

/** A product that the modules register, or else the place of the first vendor's module. */
export function productIdIn(mibs: readonly Mib[]): string | undefined {
  const vendors = mibs.map((mib) => ({
    mib,
    nodes: Object.entries<string>(mib.nodes).filter(([, oid]) => VENDOR_TREE.test(oid)),
  }));
  for (const { mib, nodes } of vendors) {
    const product = firstProduct(mib, nodes);
    if (product) return product;
  }
  const places = vendors.flatMap(({ mib, nodes }) => [mib.oid, nodes[0]?.[1], ...objectsOf(mib)]);
  return places.find((oid) => oid !== undefined && VENDOR_TREE.test(oid));
}

const objectsOf = ({ scalars, tables, notifications }: Mib): string[] =>
  [scalars, tables, notifications].flatMap((group) =>
    Object.values<{ oid: string }>(group).map(({ oid }) => oid),
  );

/** A node with nothing beneath it, in a branch that is named for products. */
function firstProduct(mib: Mib, nodes: readonly (readonly [string, string])[]): string | undefined {
  const branches = new Set(
    nodes.filter(([name]) => PRODUCTS.test(wordsOf(name))).map(([, oid]) => oid),
  );
  const parents = new Set([...nodes.map(([, oid]) => oid), ...objectsOf(mib)].flatMap(ancestorsOf));
  return nodes.find(
    ([, oid]) => !parents.has(oid) && ancestorsOf(oid).some((above) => branches.has(above)),
  )?.[1];
}

const ancestorsOf = (oid: string): string[] =>
  Array.from(oid.matchAll(/\./g), ({ index }) => oid.slice(0, index));
