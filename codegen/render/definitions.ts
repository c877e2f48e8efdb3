// What translation needs to know about a node. It is worked out once for each node.
import { type Oid, parseArcs } from "../../agent/ber/oid.js";
import { derivesFrom, effectiveRanges, isInteger } from "../model/base-types.js";
import type { NodeFilter } from "../model/library.js";
import type { MibNode, MibType } from "../model/model.js";

/** The lookups that translation needs. A `MibLibrary` has them. */
export interface NameLibrary {
  module(name: string): { readonly name: string } | undefined;
  nodesNamed(name: string, module?: string): readonly MibNode[];
  nodeAt(oid: readonly number[]): MibNode | undefined;
  /** The shortest prefix of an OID that has no node beneath it. All OIDs there have one `nodeAt`. */
  leafOf?(oid: readonly number[]): readonly number[] | undefined;
  parent(node: MibNode): MibNode | undefined;
  nodes(filter?: NodeFilter): Iterable<MibNode>;
}

/** How one object of an INDEX clause is encoded in an OID (RFC 2578 section 7.7). */
export interface IndexPart {
  readonly name: string;
  readonly type: MibType | undefined;
  /** A fixed number of arcs, a length arc followed by that many, or all remaining arcs. */
  readonly length: number | "counted" | "implied";
}

/** A named node of the OID tree. */
export interface Definition extends Pick<MibNode, "name" | "module" | "kind" | "type" | "units"> {
  readonly oid: Oid;
  /** The index of a column's row. Empty for other nodes. */
  readonly index: readonly IndexPart[];
  /** How much it takes to name this node alone: its name, its module too, or its number. */
  readonly uniqueBy: "name" | "module" | "number";
}

const cache = new WeakMap<MibNode, Definition>();

/** The definition of one of the library's nodes. */
export function definitionOf(library: NameLibrary, node: MibNode): Definition {
  let definition = cache.get(node);
  if (definition) return definition;
  const { name, module, kind, type, units } = node;
  const row = kind === "column" ? library.parent(node) : undefined;
  const homonyms = library.nodesNamed(name).filter(({ oid }) => oid !== node.oid);
  const isRepeated = homonyms.some((other) => other.module === module);
  const uniqueBy = isRepeated ? "number" : homonyms.length > 0 ? "module" : "name";
  const oid = parseArcs(node.oid) ?? node.oid.split(".").map(Number);
  definition = { name, module, kind, type, units, oid, index: row ? indexOf(row) : [], uniqueBy };
  cache.set(node, definition);
  return definition;
}

function indexOf({ elements = [], implied }: MibNode): IndexPart[] {
  return elements.map(({ name, node, type = node?.type }, at) => ({
    name,
    type,
    length: fixedLength(type) ?? (implied && at === elements.length - 1 ? "implied" : "counted"),
  }));
}

function fixedLength(type: MibType | undefined): number | undefined {
  if (!type?.base || isInteger(type.base)) return 1;
  if (type.base === "IpAddress") return derivesFrom(type, "NetworkAddress") ? 5 : 4;
  const bounds = new Set(effectiveRanges(type, "sizes")?.flat().map(Number));
  return bounds.size === 1 ? [...bounds][0] : undefined;
}
