import { didYouMean } from "../../support/suggest.js";
import { type Oid, parseArcs } from "../ber/oid.js";
import type { ModuleShape } from "./module-shape.js";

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
