// What the MIB modules say about the OIDs that devices serve.
import { formatOid, type Oid, parseArcs } from "../../agent/ber/oid.js";
import { loadMibs } from "../../codegen/load/load.js";
import type { MibLibrary } from "../../codegen/model/library.js";
import type { MibNode } from "../../codegen/model/model.js";
import { formatIndex } from "../../codegen/render/indexes.js";
import { renderType } from "../../codegen/render/render.js";
import { Translator } from "../../codegen/render/translator.js";
import * as shipped from "../../mib-bindings/index.js";
import { InputError } from "../../support/errors.js";
import type { ApiNode } from "../base/schemas.js";
import type { Modules } from "../probe/probe.js";
import { isSecret } from "./secret-objects.js";

const SHIPPED: readonly string[] = Object.values(shipped).map(({ name }) => name);

export const arcsOf = ({ oid }: MibNode): Oid => oid.split(".").map(Number);

/** Names and describes OIDs for the API. */
export class Naming {
  readonly library: MibLibrary;
  readonly translator = new Translator(() => [this.library]);

  /** A module on the path wins over the one that ships, which has no descriptions. */
  constructor({ sources, path }: Modules) {
    this.library = loadMibs([...sources, ...SHIPPED], { path });
  }

  /** Reads a name or an OID. Empty text is the root. */
  subtreeOf(text: string): Oid {
    return text.trim() === "" ? [] : this.translator.parseSubtree(text);
  }

  oidOf(text: string): Oid {
    return this.translator.parseOid(text);
  }

  /** The nodes of a name, with the standard's before a vendor's. */
  homonymsOf(name: string): Oid[] {
    const isShipped = ({ module }: MibNode): number => Number(SHIPPED.includes(module));
    return this.library
      .nodesNamed(name)
      .toSorted((a, b) => isShipped(b) - isShipped(a))
      .map(arcsOf);
  }

  /** Refuses what a module defines as one of `kinds`, which is a mistake where `wanted` is expected. */
  oidUnless(text: string, kinds: readonly MibNode["kind"][], wanted: string): Oid {
    const oid = this.oidOf(text);
    const node = this.library.nodeAt(oid);
    if (node?.oid !== formatOid(oid) || !kinds.includes(node.kind)) return oid;
    throw new InputError(`${node.name} is a ${node.kind}, and not ${wanted}`);
  }

  /** The index stays in numbers, since the page shows it in a column of its own. */
  named(oid: Oid): { oid: string; name: string } {
    return { oid: formatOid(oid), name: this.translator.formatOid(oid, { indexes: false }) };
  }

  /** The name of a fault's or a behaviour's `oid`, if that was given in numbers. */
  nameIn(config: object): string | undefined {
    const oid = "oid" in config ? parseArcs(String(config.oid)) : undefined;
    return oid && this.named(oid).name;
  }

  /** Whether a module that ships defines the OID's object. */
  isShipped(oid: Oid): boolean {
    const node = this.library.nodeAt(oid);
    return node?.type !== undefined && SHIPPED.includes(node.module);
  }

  isSecret(oid: Oid): boolean {
    const node = this.library.nodeAt(oid);
    return isSecret(node) || node?.access === "write-only";
  }

  /** A row's index with its strings and labels. */
  formatIndex(column: Oid, index: Oid): string {
    return formatIndex(this.translator.definitionAt(column)?.index ?? [], index, 0).slice(1);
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
    const named = this.named(oid);
    const isLeaf = node?.kind === "scalar" || node?.kind === "column";
    if (!node || (!isLeaf && node.oid !== named.oid)) return { ...named, kind: "branch" };
    const { module, type, access, units } = node;
    const description = descriptionOf(node);
    if (!isLeaf)
      return { ...named, kind: node.kind === "table" ? "table" : "branch", module, description };
    const labels = type?.labels?.map(({ name }) => name);
    return {
      ...named,
      kind: node.kind,
      module,
      syntax: renderType(type),
      access,
      units,
      ...(type?.base === "Bits" ? { bits: labels } : { labels }),
      description,
    };
  }
}

/** A description without the line breaks and margins of its file. Paragraphs stay. */
export function descriptionOf({ description = "" }: MibNode): string | undefined {
  const paragraphs = description.trim().split(/\n\s*\n/);
  return paragraphs.map((each) => each.replace(/\s+/g, " ").trim()).join("\n\n") || undefined;
}
