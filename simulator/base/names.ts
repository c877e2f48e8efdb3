import { formatOid, isEncodable, type Oid } from "../../agent/ber/oid.js";
import { parseViewEntry } from "../../agent/config/view-entries.js";
import type { Mib, ObjectDescriptor } from "../../agent/base/descriptor.js";
import { ModuleShape } from "../../agent/handlers/module-shape.js";
import { ServedNames } from "../../agent/handlers/served-names.js";
import type { TableShape } from "../../agent/handlers/tables/table-shape.js";
import { MibObject } from "../../agent/handlers/values/mib-object.js";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";

/** The names and types of some modules' objects. Of two modules with one name, the first has it. */
export class Names {
  #oids: ServedNames | undefined;
  #descriptors: Map<string, readonly [name: string, descriptor: ObjectDescriptor]> | undefined;
  readonly #objects = new Map<string, MibObject>();

  constructor(private readonly mibs: readonly Mib[]) {}

  /** Reads `1.3.6.1.2.1.1.5.0`, `sysName.0` or `SNMPv2-MIB::sysName.0`. */
  oidOf(text: string): Oid {
    const entry = typeof text === "string" ? parseViewEntry(text) : undefined;
    const root = entry?.name === undefined ? [] : this.subtreesOf(entry.name)[0]!;
    const oid = [...root, ...(entry?.arcs ?? [])];
    if (!oid.includes(null) && isEncodable(oid as Oid)) return oid as Oid;
    throw new InputError(`${JSON.stringify(text)} is not an OID, or a name like sysName.0`);
  }

  /** One, or for a module's name each of its objects. */
  subtreesOf(name: string): Oid[] {
    this.#oids ??= new ServedNames(this.mibs.map((mib) => ModuleShape.of(mib)));
    const found = this.#oids.find(name);
    if (found.length > 0) return found;
    const known = [...this.#described().values()].map(([each]) => each);
    const advice = didYouMean(name, known) || "; give its OID, or its module under `mibs`";
    throw new InputError(`no module defines "${name}"${advice}`);
  }

  /** The scalar or column that an OID lies in. */
  objectAt(oid: Oid): MibObject | undefined {
    for (let length = oid.length; length > 1; length--) {
      const key = formatOid(oid.slice(0, length));
      const described = this.#described().get(key);
      if (!described) continue;
      if (!this.#objects.has(key)) this.#objects.set(key, new MibObject(...described));
      return this.#objects.get(key);
    }
    return undefined;
  }

  isScalar({ name, descriptor }: MibObject): boolean {
    return this.mibs.some(({ scalars }) => scalars[name] === descriptor);
  }

  /** Undefined for a scalar. */
  tableOf({ name, descriptor }: MibObject): TableShape | undefined {
    for (const mib of this.mibs) {
      for (const [table, { columns }] of Object.entries(mib.tables)) {
        if (columns[name] === descriptor) return ModuleShape.of(mib).table(table);
      }
    }
    return undefined;
  }

  #described(): Map<string, readonly [string, ObjectDescriptor]> {
    if (this.#descriptors) return this.#descriptors;
    const groups = this.mibs.flatMap(({ scalars, tables }) => [
      scalars,
      ...Object.values(tables).map(({ columns }) => columns),
    ]);
    const entries = groups.flatMap((group) => Object.entries(group)).reverse();
    return (this.#descriptors = new Map(entries.map((entry) => [entry[1].oid, entry])));
  }
}
