// What MIB modules say of the OIDs that devices have.
import { formatOid, isEncodable, type Oid, parseArcs } from "../../agent/ber/oid.js";
import { loadMibs } from "../../codegen/load/load.js";
import type { MibLibrary } from "../../codegen/model/library.js";
import type { MibNode } from "../../codegen/model/model.js";
import { parseOid, renderOid, renderType } from "../../codegen/render/render.js";
import * as shipped from "../../mib-bindings/index.js";
import { InputError } from "../../support/errors.js";
import type { ApiNode } from "../base/schemas.js";
import type { Modules } from "../probe/probe.js";

export const arcsOf = ({ oid }: MibNode): Oid => oid.split(".").map(Number);

export class Naming {
  readonly library: MibLibrary;

  /** A module on the path wins over the one that ships, which has no descriptions. */
  constructor({ sources, path }: Modules) {
    this.library = loadMibs([...sources, ...Object.values(shipped).map(({ name }) => name)], {
      path,
    });
  }

  /** Reads a name or an OID. No text at all is the root. */
  subtreeOf(text: string): Oid {
    if (text.trim() === "") return [];
    return parseArcs(text.trim()) ?? parseOid(this.library, text).split(".").map(Number);
  }

  oidOf(text: string): Oid {
    const oid = this.subtreeOf(text);
    if (isEncodable(oid)) return oid;
    throw new InputError(`${JSON.stringify(text)} is not an OID, or a name like sysName.0`);
  }

  /** Refuses what a module defines as one of `kinds`, which is a slip where `wanted` is asked for. */
  oidUnless(text: string, kinds: readonly MibNode["kind"][], wanted: string): Oid {
    const oid = this.oidOf(text);
    const node = this.library.nodeAt(oid);
    if (node?.oid !== formatOid(oid) || !kinds.includes(node.kind)) return oid;
    throw new InputError(`${node.name} is a ${node.kind}, and not ${wanted}`);
  }

  /** The number of an enumeration's label, if the text is one. */
  numberOf(oid: Oid, label: unknown): number | undefined {
    const type = this.library.nodeAt(oid)?.type;
    return type?.base === "Bits"
      ? undefined
      : type?.labels?.find(({ name }) => name === label)?.value;
  }

  /** The index stays in numbers, so that a lab file takes the name as it is. */
  named(oid: Oid, node = this.library.nodeAt(oid)): { oid: string; name: string } {
    const dotted = formatOid(oid);
    return { oid: dotted, name: node ? node.name + dotted.slice(node.oid.length) : dotted };
  }

  /** A row's index with its strings and labels spelt out. */
  spellIndex(column: Oid, index: Oid): string {
    const node = this.library.nodeAt(column);
    if (node?.kind !== "column") return formatOid(index);
    return renderOid(this.library, [...column, ...index]).slice(node.name.length + 1);
  }

  /** The table that an OID is, or lies in. */
  tableAt(oid: Oid): MibNode | undefined {
    let node = this.library.nodeAt(oid);
    while (node?.kind === "column" || node?.kind === "row") node = this.library.parent(node);
    return node?.kind === "table" ? node : undefined;
  }

  rowOf(table: MibNode): MibNode | undefined {
    return [...this.library.children(table)].find(({ kind }) => kind === "row");
  }

  describe(oid: Oid): ApiNode {
    const node = this.library.nodeAt(oid);
    const named = this.named(oid, node);
    const isLeaf = node?.kind === "scalar" || node?.kind === "column";
    if (!node || (!isLeaf && node.oid !== named.oid)) return { ...named, kind: "branch" };
    const { module, type, access, units } = node;
    const description = proseOf(node);
    if (!isLeaf)
      return { ...named, kind: node.kind === "table" ? "table" : "branch", module, description };
    const labels = type?.base === "Bits" ? undefined : type?.labels?.map(({ name }) => name);
    return {
      ...named,
      kind: node.kind,
      module,
      syntax: renderType(type),
      access,
      units,
      labels,
      description,
    };
  }
}

/** A description without the line breaks and margins of its file. Paragraphs stay. */
export function proseOf({ description = "" }: MibNode): string | undefined {
  const paragraphs = description.trim().split(/\n\s*\n/);
  return paragraphs.map((each) => each.replace(/\s+/g, " ").trim()).join("\n\n") || undefined;
}
