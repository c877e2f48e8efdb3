// Generates synthetic scalars and rows for a set of modules.
import type { Mib } from "../../agent/base/descriptor.js";
import { ModuleShape } from "../../agent/handlers/module-shape.js";
import type { TableShape } from "../../agent/handlers/tables/table-shape.js";
import type { Row } from "../../agent/handlers/values/codec.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import { snmpv2Mib } from "../../mib-bindings/index.js";
import { messageOf } from "../../support/errors.js";
import { mix, mixAll, seeded } from "../base/random.js";
import type { Warn } from "../base/source.js";
import { addressTypesIn } from "./address-types.js";
import { alarmIndexesIn } from "./alarm-tables.js";
import { childTableCountedBy, offersNextIndex, tableCountedBy } from "./counts.js";
import { isBadStatus } from "./healthy-labels.js";
import { isAddressType, plausibleValue } from "./plausible.js";
import { productIdIn, SYS_OBJECT_ID } from "./product-id.js";
import { healthyBounds } from "./quantities.js";
import { fits, type Reading, relate } from "./relations.js";
import type { TypeInfo } from "./value-request.js";

export interface CompiledModule {
  readonly mib: Mib;
  typeInfoOf(name: string): TypeInfo;
}

export interface ModuleData {
  readonly shape: ModuleShape;
  /** As `serve` takes it. */
  readonly data: Readonly<Record<string, unknown>>;
  /** The table that each counting scalar counts. */
  readonly counts: ReadonlyMap<string, string>;
}

export interface GenerationOptions {
  readonly seed: number;
  /** The rows in each table, or fewer if its index has fewer values. */
  readonly rows: number;
}

/**
 * Row N of every table has the Nth value of each of its index objects. So a row that names another
 * table's row always finds it, in whichever module that is.
 */
export function generateData(
  modules: readonly CompiledModule[],
  options: GenerationOptions,
  warn: Warn,
): ModuleData[] {
  const tables = modules.flatMap(({ mib }) =>
    Object.keys(mib.tables).map((name) => ModuleShape.of(mib).table(name)!),
  );
  const indexes = new Set(
    tables.flatMap(({ index }) => index.objects.map(({ descriptor }) => descriptor.oid)),
  );
  const mibs = modules.map(({ mib }) => mib);
  const productId = productIdIn(mibs);
  const addressTypes = addressTypesIn(mibs);
  const facts = { indexes, addressTypes, alarmIndexes: alarmIndexesIn(mibs), productId };
  const generated = modules.map((module) => new Generator(module, options, facts, warn).generate());
  return productId === undefined ? generated : [...generated, identifiedAs(productId)];
}

/** Monitors recognise a device by sysObjectID, so it is served even if no module defines it. */
function identifiedAs(sysObjectID: string): ModuleData {
  const scalars = { sysObjectID: snmpv2Mib.scalars.sysObjectID! };
  const shape = ModuleShape.of({ ...snmpv2Mib, scalars, tables: {}, notifications: {} });
  return { shape, data: { sysObjectID }, counts: new Map() };
}

/** What all modules of a device have in common. Objects are given by their OIDs. */
interface DeviceFacts {
  /** The objects that index any table. */
  readonly indexes: ReadonlySet<string>;
  readonly alarmIndexes: ReadonlySet<string>;
  readonly addressTypes: ReadonlyMap<string, readonly string[]>;
  readonly productId: string | undefined;
}

class Generator {
  constructor(
    private readonly module: CompiledModule,
    private readonly options: GenerationOptions,
    private readonly facts: DeviceFacts,
    private readonly warn: Warn,
  ) {}

  generate(): ModuleData {
    const { mib } = this.module;
    const shape = ModuleShape.of(mib);
    const data: Record<string, unknown> = {};
    for (const name of Object.keys(mib.tables)) data[name] = this.#rows(shape.table(name)!);
    for (const name of Object.keys(mib.tables)) this.#countChildren(shape.table(name)!, data);

    const scalars = Object.keys(mib.scalars).map((name) => shape.scalar(name)!);
    const values = this.#values(scalars, 0);
    const counts = new Map<string, string>();
    for (const object of scalars.filter(({ isAccessible }) => isAccessible)) {
      const { name, descriptor } = object;
      const table = tableCountedBy(name, descriptor, mib);
      const nextIndex = this.options.rows + 1;
      if (table && fits(object, (data[table] as Row[]).length)) counts.set(name, table);
      else if (offersNextIndex(name, descriptor) && fits(object, nextIndex)) data[name] = nextIndex;
      else data[name] = values[name];
    }
    return { shape, data, counts };
  }

  #countChildren(table: TableShape, data: Readonly<Record<string, unknown>>): void {
    for (const column of table.columns) {
      const child = childTableCountedBy(column.name, table.name, this.module.mib);
      if (child === undefined) continue;
      const keyOf = (row: Row): string => table.index.encode(row).join();
      const counts = new Map<string, number>();
      for (const key of (data[child] as Row[]).map(keyOf))
        counts.set(key, (counts.get(key) ?? 0) + 1);
      for (const row of data[table.name] as Record<string, unknown>[]) {
        const count = counts.get(keyOf(row)) ?? 0;
        if (fits(column, count)) row[column.name] = count;
      }
    }
  }

  #rows(table: TableShape): Row[] {
    const { alarmIndexes } = this.facts;
    if (table.index.objects.some(({ descriptor }) => alarmIndexes.has(descriptor.oid))) return [];
    const members = [
      ...table.index.objects,
      ...table.columns.filter(({ name }) => !table.index.has(name)),
    ];
    const rows = new Map<string, Row>();
    for (let rowNumber = 0; rowNumber < this.options.rows; rowNumber++) {
      const row = this.#values(members, rowNumber);
      try {
        const key = table.index.encode(row).join();
        if (!rows.has(key)) rows.set(key, table.exactRow(row));
      } catch (error) {
        this.warn(
          `${this.module.mib.name}: no rows can be made up for ${table.name}: ${messageOf(error)}`,
        );
        break;
      }
    }
    return [...rows.values()];
  }

  #values(objects: readonly MibObject[], rowNumber: number): Row {
    const row: Record<string, unknown> = {};
    // An InetAddress depends on its type column, so addresses are generated last.
    const isAddress = ({ descriptor }: MibObject): number =>
      Number(descriptor.form === "inetAddress");
    for (const object of objects.toSorted((a, b) => isAddress(a) - isAddress(b))) {
      try {
        row[object.name] = this.#value(object, rowNumber, row);
      } catch (error) {
        if (rowNumber > 0) continue;
        this.warn(`${this.module.mib.name}: no value fits ${object.name}: ${messageOf(error)}`);
      }
    }
    const random = seeded(mix(mixAll(this.options.seed, objects.at(-1)?.oid ?? []), rowNumber));
    // Neither nearly empty nor nearly full, since either may be the bad end.
    relate(this.#readings(objects), row, 0.35 + 0.3 * random());
    return row;
  }

  #readings(objects: readonly MibObject[]): Reading[] {
    return objects.flatMap((object) => {
      const { oid, labels, type, defval } = object.descriptor;
      if (labels || type.startsWith("Counter") || this.facts.indexes.has(oid)) return [];
      const typeInfo = this.module.typeInfoOf(object.name);
      const isSettled = defval !== undefined || healthyBounds(object, typeInfo) !== undefined;
      return { object, units: typeInfo.units, isSettled };
    });
  }

  #value(object: MibObject, rowNumber: number, row: Row): unknown {
    const { oid, role, labels, addressType = "" } = object.descriptor;
    const { indexes, addressTypes, productId } = this.facts;
    if (oid === SYS_OBJECT_ID && productId !== undefined) return productId;
    const isIndex = indexes.has(oid);
    const typeInfo = this.module.typeInfoOf(object.name);
    if (typeInfo.isObsoleteType && !isIndex) throw new RangeError("SNMP no longer has its type");
    const isSetting = object.isWritable && !isIndex && !role && !isAddressType(labels);
    const byDefault = isSetting ? object.defaultValue(row) : undefined;
    if (byDefault !== undefined && byDefault !== "" && !isBadStatus(object.name, byDefault))
      return byDefault;
    const random = seeded(mix(mixAll(this.options.seed, object.oid), rowNumber));
    const address = { addressTypes: addressTypes.get(oid), addressType: row[addressType] };
    const request = { ...typeInfo, ...address, object, rowNumber, isIndex, random };
    return object.check(plausibleValue(request), row);
  }
}
