// What a view's `include` and `exclude` list: an OID or a name, then more arcs, any of them `*`.
import { didYouMean } from "../../support/suggest.js";
import { MAX_ARC, MAX_ARCS, type Oid, parseArcs } from "../ber/oid.js";
import type { ModuleShape } from "../handlers/module-shape.js";
import type { Family } from "../security/view.js";

/** vacmViewTreeFamilyMask has a bit for each of an OID's arcs, and `null` is a zero there. */
export interface ViewEntry {
  readonly name: string | undefined;
  readonly arcs: readonly (number | null)[];
}

const ENTRY = /^(?:((?:[a-z][\w-]*::)?[a-z][\w-]*)|\.?([012]))((?:\.(?:\d{1,10}|\*))*)$/i;

export function parseViewEntry(text: string): ViewEntry | undefined {
  const [whole, name, first, rest = ""] = ENTRY.exec(text.trim()) ?? [];
  const parts = `${first ?? ""}${rest}`.split(".").filter(Boolean);
  const arcs = parts.map((arc) => (arc === "*" ? null : Number(arc)));
  const fits = arcs.length <= MAX_ARCS && arcs.every((arc) => (arc ?? 0) <= MAX_ARC);
  return whole !== undefined && fits ? { name, arcs } : undefined;
}

export function familyOf(root: Oid, { arcs }: ViewEntry, included: boolean): Family {
  const subtree = [...root, ...arcs.map((arc) => arc ?? 0)];
  const wildcards = arcs.flatMap((arc, at) => (arc === null ? root.length + at : []));
  return { subtree, wildcards, included };
}

/** The SMI's own nodes, which no served module defines. */
const ROOTS = {
  iso: "1",
  internet: "1.3.6.1",
  "mib-2": "1.3.6.1.2.1",
  enterprises: "1.3.6.1.4.1",
};

/** The names that served modules define, both bare and as `MODULE::name`. */
export class ServedNames {
  readonly #oids = new Map<string, Set<string>>();

  constructor(shapes: Iterable<ModuleShape>) {
    for (const [name, oid] of Object.entries(ROOTS)) this.#add(name, oid);
    for (const shape of new Set(shapes)) {
      const { name: module, scalars, tables, notifications } = shape.mib;
      for (const [name, oid] of shape.names()) {
        if (name === module) continue;
        this.#add(name, oid);
        this.#add(`${module}::${name}`, oid);
      }
      // Not the module's own OID: IF-MIB's ifTable, for one, lies outside it.
      for (const group of [scalars, tables, notifications]) {
        for (const { oid } of Object.values<{ oid: string }>(group)) this.#add(module, oid);
      }
    }
  }

  /** Every subtree that a name stands for. */
  find(name: string): Oid[] {
    return [...(this.#oids.get(name) ?? [])].map((oid) => parseArcs(oid)!);
  }

  unknown(name: string): string {
    return `nothing that is served is named "${name}"${didYouMean(name, this.#oids.keys())}`;
  }

  #add(name: string, oid: string): void {
    this.#oids.set(name, (this.#oids.get(name) ?? new Set<string>()).add(oid));
  }
}
