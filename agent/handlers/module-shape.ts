import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { joinOids, parseOid } from "../ber/oid.js";
import type {
  Mib,
  NotificationDescriptor,
  NotificationObject,
  ObjectDescriptor,
} from "../base/descriptor.js";
import type { Notification } from "../message/notification.js";
import type { Varbind } from "../message/pdu.js";
import { hasValue } from "./tables/row-block.js";
import { RowIndex } from "./tables/row-index.js";
import { TableShape } from "./tables/table-shape.js";
import type { Row } from "./values/codec.js";
import { MibObject } from "./values/mib-object.js";

export interface NotifiedObject {
  readonly object: MibObject;
  readonly index: RowIndex | undefined;
}

/** Descriptors never change, so all agents and contexts share one compiled shape for each. */
const shapes = new WeakMap<Mib, ModuleShape>();

function own<Item>(items: Readonly<Record<string, Item>>, name: string): Item | undefined {
  return Object.hasOwn(items, name) ? items[name] : undefined;
}

/** If a notification lists an object twice, the second uses the values `name_2`, if given. */
function valuesOfOccurrence(values: Row, occurrence: number, names: readonly string[]): Row {
  const again = names
    .map((name) => [name, `${name}_${occurrence}`] as const)
    .filter(([, key]) => hasValue(values, key) && !names.includes(key));
  return { ...values, ...Object.fromEntries(again.map(([name, key]) => [name, values[key]])) };
}

/** A module's descriptor, looked up by name and compiled on demand. */
export class ModuleShape {
  readonly #descriptors: ReadonlyMap<string, ObjectDescriptor>;
  readonly #objects = new Map<string, MibObject>();
  readonly #tables = new Map<string, TableShape>();

  static of(mib: Mib): ModuleShape {
    const { format, name } = (mib as Partial<Mib> | undefined) ?? {};
    if (typeof format !== "number") {
      throw new InputError("expected a module's descriptor, as `mibwright generate` writes it");
    }
    if ((format as number) > 1)
      throw new InputError(`the bindings of ${name} need a newer mibwright`);
    let shape = shapes.get(mib);
    if (!shape) shapes.set(mib, (shape = new ModuleShape(mib)));
    return shape;
  }

  private constructor(readonly mib: Mib) {
    const columns = Object.values(mib.tables).map((table) => table.columns);
    const groups = [mib.imported ?? {}, mib.scalars, ...columns];
    this.#descriptors = new Map(groups.flatMap((group) => Object.entries(group)));
  }

  describes(name: string): boolean {
    return this.#descriptors.has(name);
  }

  scalar(name: string): MibObject | undefined {
    return own(this.mib.scalars, name) && this.object(name);
  }

  table(name: string): TableShape | undefined {
    const descriptor = own(this.mib.tables, name);
    if (descriptor && !this.#tables.has(name)) {
      this.#tables.set(name, new TableShape(name, descriptor, (column) => this.object(column)));
    }
    return this.#tables.get(name);
  }

  /** The error for a name that is neither a scalar nor a table. */
  unknown(name: string): InputError {
    const { scalars, tables } = this.mib;
    const owner = Object.keys(tables).find((table) => own(tables[table]!.columns, name));
    if (owner) return new InputError(`${name} is a column: give it in the rows of ${owner}`);
    const advice = didYouMean(name, [...Object.keys(scalars), ...Object.keys(tables)]);
    return new InputError(`${this.mib.name} has no scalar or table "${name}"${advice}`);
  }

  /** The OID of each name that the module defines, and of the module itself. */
  *names(): Iterable<[name: string, oid: string]> {
    const { name, oid, nodes, scalars, tables, notifications } = this.mib;
    if (oid !== undefined) yield [name, oid];
    const columns = Object.values(tables).map((table) => table.columns);
    for (const group of [scalars, tables, notifications, ...columns]) {
      for (const [member, { oid }] of Object.entries<{ oid: string }>(group)) yield [member, oid];
    }
    for (const table of Object.values(tables)) yield [table.entry, `${table.oid}.1`];
    // Last, so that where a node has an object's name, the object is found first.
    yield* Object.entries<string>(nodes);
  }

  notificationNamed(name: string): NotificationDescriptor {
    const descriptor = own(this.mib.notifications, name);
    if (!descriptor) {
      const advice = didYouMean(name, Object.keys(this.mib.notifications));
      throw new InputError(`${this.mib.name} has no notification "${name}"${advice}`);
    }
    return descriptor;
  }

  notification(name: string, values: Row): Pick<Notification, "oid" | "varbinds"> {
    const descriptor = this.notificationNamed(name);
    const known = descriptor.objects.flatMap((object) => [object.name, ...(object.index ?? [])]);
    const missing = known.find((object) => !hasValue(values, object));
    if (missing) {
      const unknown = Object.keys(values).filter((given) => !known.includes(given));
      const misspelt = didYouMean(missing, unknown) ? ` (is it misspelt?)` : "";
      throw new InputError(`${name} needs a value for ${missing}${misspelt}`);
    }
    const occurrences = new Map<string, number>();
    const varbinds = descriptor.objects.map((object) => {
      const occurrence = (occurrences.get(object.name) ?? 0) + 1;
      occurrences.set(object.name, occurrence);
      return this.#varbind(
        object,
        occurrence === 1 ? values : valuesOfOccurrence(values, occurrence, known),
      );
    });
    return { oid: parseOid(descriptor.oid), varbinds };
  }

  /** One of a notification's objects, with its table's index if it is a column. */
  notifiedObject({ name, index, implied = false }: NotificationObject): NotifiedObject {
    const object = this.object(name);
    const columns = index?.map((column) => this.object(column));
    return { object, index: columns && new RowIndex(columns, implied, object.oid.length) };
  }

  #varbind(described: NotificationObject, values: Row): Varbind {
    const { object, index } = this.notifiedObject(described);
    const oid = joinOids(object.oid, index?.encode(values) ?? [0]);
    return { oid, value: object.encode(values[object.name], values) };
  }

  /** A scalar, a column or an imported object. */
  object(name: string): MibObject {
    let object = this.#objects.get(name);
    if (!object) {
      const descriptor = this.#descriptors.get(name);
      if (!descriptor) throw new InputError(`${this.mib.name} does not describe ${name}`);
      this.#objects.set(name, (object = new MibObject(name, descriptor)));
    }
    return object;
  }
}
