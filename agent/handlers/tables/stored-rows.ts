// Stores and restores a kept table's rows. docs/formats.md describes the format.
import { formatOid, type Oid, parseArcs } from "../../ber/oid.js";
import type { StoredChange, Update } from "../../state/store.js";
import type { RowChange } from "../data/handlers.js";
import type { KeptObject } from "../data/kept-object.js";
import { fromStored, toStored } from "../data/stored-values.js";
import type { Row } from "../values/codec.js";
import type { MibObject } from "../values/mib-object.js";
import { normalizedLabel } from "./lifecycle.js";
import { hasValue } from "./row-block.js";
import type { RowQuota } from "./row-quota.js";
import type { SortedRows } from "./sorted-rows.js";
import type { TableShape } from "./table-shape.js";

interface StoredRow {
  /** A whole row; or some columns of one of the program's; or the removal of one of the program's. */
  readonly row: "created" | "changed" | "destroyed";
  readonly values?: Readonly<Record<string, string>>;
  /** Missing cells of columns with a DEFVAL. They stay missing when the row is restored. */
  readonly holes?: readonly string[];
}

const DESTROYED: StoredRow = { row: "destroyed" };

type RowUpdate = (stored: StoredRow | undefined) => StoredRow | undefined;

export class StoredRows {
  /** Indexes at which the program has a row of its own, that would come back at a restart. */
  readonly #shadowed = new Set<string>();

  constructor(
    private readonly shape: TableShape,
    private readonly keptObject: KeptObject,
    private readonly quota: RowQuota,
    private readonly storage: MibObject | undefined,
  ) {}

  /** Applies the stored changes to the program's rows. */
  restore(rows: SortedRows): void {
    for (const [key, value] of this.keptObject.stored) {
      const stored = value as StoredRow;
      const index = key === "" ? [] : parseArcs(key);
      const columns = index && this.shape.index.decode(index);
      if (!columns) {
        this.keptObject.reportUnusable(`row ${key}`, "the table's index no longer allows it");
        continue;
      }
      const own = rows.get(index)?.row;
      if (own && stored.row !== "changed") this.#shadowed.add(key);
      if (stored.row === "destroyed") {
        rows.delete(index);
      } else if (stored.row === "created") {
        rows.put({ index, row: this.#withDefaults(this.#overlay(columns, key, stored), stored) });
        this.quota.add(index);
      } else if (own) {
        rows.put({ index, row: this.#overlay(own, key, stored) });
      } else {
        this.keptObject.reportUnusable(
          `a change to row ${key}`,
          "the program has not supplied the row",
        );
      }
    }
  }

  /** A row that the program supplies after the start still gets what managers once wrote to it. */
  withStoredChanges(index: Oid, row: Row): Row {
    if (this.keptObject.stored.size === 0) return row;
    const key = formatOid(index);
    const stored = this.keptObject.stored.get(key) as StoredRow | undefined;
    return stored?.row === "changed" ? this.#overlay(row, key, stored) : row;
  }

  managerChange(index: Oid, change: RowChange<Row>): StoredChange | undefined {
    const { action, row, previous, changes } = change;
    const key = formatOid(index);
    const isManagers = action === "create" || this.quota.has(index);
    const update: RowUpdate = (stored) => {
      if (action === "destroy" && !isManagers && stored?.row !== "created") {
        if (!this.#isVolatile(row)) this.#shadowed.add(key);
      }
      if (stored?.row === "destroyed") this.#shadowed.add(key);
      if (action === "destroy" || this.#isVolatile(row)) return this.#removal(key);
      const isWhole = isManagers || stored?.row === "created";
      // Nothing that managers wrote while the row was volatile has been stored.
      const written =
        previous && this.#isVolatile(previous)
          ? this.shape.columns.filter(({ isWritable }) => isWritable).map(({ name }) => name)
          : Object.keys(changes);
      const values = this.#encode(row, isWhole ? Object.keys(row) : written);
      // Merged, so that values which the MIB no longer fits are kept.
      const kept = action === "create" ? undefined : stored?.values;
      const merged = { ...kept, ...values };
      return isWhole ? this.#whole(row, merged) : { row: "changed", values: merged };
    };
    return this.keptObject.toStore(key, update as Update);
  }

  /** Keeps the store in step with the program's `put`, or its `delete` if there is no `row`. */
  programChange(index: Oid, row: Row | undefined, previous: Row | undefined): void {
    if (!this.keptObject.mayStore) return;
    const key = formatOid(index);
    const storesAll = this.keptObject.persistence === "all";
    const isManagers = this.quota.has(index);
    const update: RowUpdate = (stored) => {
      if (!stored && !storesAll && !isManagers) return undefined;
      if (storesAll && previous && !isManagers && stored?.row !== "created")
        this.#shadowed.add(key);
      if (!row || this.#isVolatile(row)) return this.#removal(key);
      if (stored?.row === "destroyed" && !storesAll) return stored;
      if (stored?.row === "changed" && !storesAll) {
        const written = Object.keys(stored.values ?? {});
        return { row: "changed", values: { ...stored.values, ...this.#encode(row, written) } };
      }
      const unknown = Object.entries(stored?.values ?? {}).filter(
        ([name]) => !hasValue(previous ?? {}, name),
      );
      const values = { ...Object.fromEntries(unknown), ...this.#encode(row, Object.keys(row)) };
      return this.#whole(row, values);
    };
    this.keptObject.storeSoon(key, update as Update);
  }

  #whole(row: Row, values: Readonly<Record<string, string>>): StoredRow {
    const holes = this.#missingDefaults(row).map(({ name }) => name);
    return holes.length > 0 ? { row: "created", values, holes } : { row: "created", values };
  }

  /** A column that the MIB has gained since the row was stored gets its DEFVAL. */
  #withDefaults(row: Row, { values = {}, holes = [] }: StoredRow): Row {
    const added = this.#missingDefaults(row)
      .filter(({ name }) => !Object.hasOwn(values, name) && !holes.includes(name))
      .map((column) => [column.name, column.defaultValue(row)] as const)
      .filter(([, value]) => value !== undefined);
    return { ...row, ...Object.fromEntries(added) };
  }

  #missingDefaults(row: Row): MibObject[] {
    return this.shape.columns.filter(({ name, descriptor: { defval, role } }) => {
      const isStatus = role === "RowStatus" || role === "EntryStatus";
      return defval !== undefined && !isStatus && !hasValue(row, name);
    });
  }

  #removal(key: string): StoredRow | undefined {
    return this.#shadowed.has(key) ? DESTROYED : undefined;
  }

  #isVolatile(row: Row): boolean {
    return (
      this.storage !== undefined &&
      ["other", "volatile"].includes(normalizedLabel(row[this.storage.name]))
    );
  }

  #encode(row: Row, names: readonly string[]): Record<string, string> {
    const stored = names.filter((name) => hasValue(row, name) && !this.shape.index.has(name));
    return Object.fromEntries(
      stored.map((name) => [name, toStored(this.shape.column(name), row[name], row)]),
    );
  }

  #overlay(base: Row, key: string, { values = {} }: StoredRow): Row {
    const row = { ...base };
    // An InetAddress comes after the type that it is read by.
    const isAddress = (name: string): number =>
      Number(!!this.shape.find(name)?.descriptor.addressType);
    for (const name of Object.keys(values).sort((a, b) => isAddress(a) - isAddress(b))) {
      try {
        row[name] = fromStored(this.shape.column(name), values[name], row);
      } catch (cause) {
        this.keptObject.reportUnusable(`${name}.${key}`, cause);
      }
    }
    return row;
  }
}
