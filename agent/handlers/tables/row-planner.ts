// What one SET would do to one row, by the rules of RFC 3416 section 4.2.5 and RFC 2579.
import { isDeepStrictEqual } from "node:util";
import { Failure } from "../../message/response.js";
import { type ErrorStatus, SnmpError } from "../../message/status.js";
import type { Write } from "../../tree/subtree.js";
import type { RowChange, RowRules } from "../data/handlers.js";
import type { Row } from "../values/codec.js";
import { type MibObject, InvalidValue } from "../values/mib-object.js";
import { ABSENT, Lifecycle, normalizedLabel } from "./lifecycle.js";
import { hasValue } from "./row-block.js";
import type { RowTarget } from "./row-source.js";
import type { TableShape } from "./table-shape.js";

/** An error for one column's varbind or, with no column, for the row's first varbind. */
class RowError extends SnmpError {
  constructor(
    status: ErrorStatus,
    readonly column?: string,
  ) {
    super(status);
  }
}

function forColumn<Result>(column: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof SnmpError ? new RowError(error.status, column) : error;
  }
}

export interface RowRequest {
  /** The index columns. */
  readonly key: Row;
  readonly previous: Row | undefined;
  readonly writes: readonly Write[];
  /** For a table that AUGMENTS another: what the same request does to the base row. */
  readonly baseAction?: RowChange<Row>["action"] | undefined;
  /** The error index to use if this row has no varbind of its own. */
  readonly position: number;
}

export class RowPlanner {
  readonly #lifecycle: Lifecycle | undefined;
  readonly #storage: MibObject | undefined;
  readonly #required: readonly string[];
  readonly #isCreatable: boolean;

  constructor(
    private readonly shape: TableShape,
    private readonly target: Pick<RowTarget, "can" | "isVolatile">,
    rules: RowRules<Row>,
  ) {
    const status = rules.statusColumn
      ? shape.column(rules.statusColumn)
      : shape.columns.find(({ descriptor: { role }, isWritable }) => {
          return isWritable && (role === "RowStatus" || role === "EntryStatus");
        });
    this.#lifecycle = status && new Lifecycle(status);
    this.#storage = storageColumn(shape, rules);
    this.#isCreatable =
      target.can("create") &&
      (status !== undefined ||
        shape.columns.some((each) => each.descriptor.access === "read-create"));
    const needsValue = (column: MibObject): boolean =>
      column.isWritable && column !== status && column.defaultValue() === undefined;
    this.#required = (
      rules.required?.map((name) => shape.column(name)) ?? shape.columns.filter(needsValue)
    )
      .filter((column) => column !== status)
      .map(({ name }) => name);
  }

  /** Step 6: values that are wrong whatever the row holds. */
  check(column: MibObject, value: unknown): void {
    if (column === this.#lifecycle?.column) this.#lifecycle.check(value);
    if (column === this.#storage && isFixed(value)) throw new SnmpError("wrongValue");
  }

  /** Returns nothing if the request leaves an absent row absent. */
  plan(request: RowRequest): RowChange<Row> | Failure | undefined {
    try {
      return this.#plan(request);
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      const failed = request.writes.find(({ subtree }) => subtree.name === error.column);
      return new Failure(error.status, (failed ?? request.writes[0] ?? request).position);
    }
  }

  /** The error index for a row's change: that of its status varbind, if there is one. */
  positionOf({ writes, position }: RowRequest): number {
    const status = writes.find(({ subtree }) => subtree.name === this.#lifecycle?.column.name);
    return (status ?? writes[0])?.position ?? position;
  }

  #plan(request: RowRequest): RowChange<Row> | undefined {
    const { key, previous, writes, baseAction } = request;
    const status = this.#lifecycle?.column.name;
    if (!previous && !baseAction && !this.#lifecycle && !this.#canCreateAlone()) {
      throw new RowError(this.#isCreatable ? "inconsistentName" : "noCreation");
    }
    if (previous) this.#checkStorage(previous, writes);

    const changes = this.#decode(request);
    const row: Record<string, unknown> = { ...previous, ...key, ...changes };
    if (!previous) this.#applyDefaults(row);
    const isComplete = this.#required.every((column) => hasValue(row, column));

    if (baseAction === "destroy" || this.#advance(previous, changes, isComplete) === ABSENT) {
      if (!previous) return undefined;
      const isKept = this.#storage && isFixed(previous[this.#storage.name]);
      if (isKept || !this.target.can("destroy")) throw new RowError("inconsistentValue", status);
      return { action: "destroy", row: previous, previous, changes };
    }
    Object.assign(row, changes);
    if (this.target.isVolatile) this.#keepVolatile(row, changes, !previous);
    this.#checkAddresses(row, changes);
    if (previous) {
      if (!this.target.can("update")) throw new RowError("notWritable");
      return { action: "update", row, previous, changes };
    }
    if (!status && !baseAction && !isComplete) throw new RowError("inconsistentName");
    return { action: "create", row, changes };
  }

  /** Without a status column, writing a read-create column makes the row. */
  #canCreateAlone(): boolean {
    return this.#isCreatable && this.shape.descriptor.augments === undefined;
  }

  #checkStorage(previous: Row, writes: readonly Write[]): void {
    const name = this.#storage?.name;
    if (name === undefined || !isFixed(previous[name])) return;
    if (writes.some(({ subtree }) => subtree.name === name)) throw new RowError("wrongValue", name);
    if (normalizedLabel(previous[name]) === "readonly") throw new RowError("notWritable");
  }

  /** RFC 2579: a nonVolatile row is backed up by stable storage, which this table lacks. */
  #keepVolatile(row: Record<string, unknown>, changes: Row, isNew: boolean): void {
    if (!this.#storage) return;
    const { name, descriptor } = this.#storage;
    if (normalizedLabel(row[name]) !== "nonvolatile") return;
    if (hasValue(changes, name)) throw new RowError("inconsistentValue", name);
    if (!isNew) return;
    row[name] = Object.keys(descriptor.labels ?? {}).find(
      (label) => normalizedLabel(label) === "volatile",
    );
    if (row[name] === undefined) throw new RowError("inconsistentValue", name);
  }

  /** The written columns in the program's form. Of two varbinds to one column, the last counts. */
  #decode({ key, previous, writes }: RowRequest): Record<string, unknown> {
    const changes: Record<string, unknown> = {};
    const objects = writes.map(
      ({ subtree, value }) => [this.shape.column(subtree.name), value] as const,
    );
    for (const [column, value] of objects) {
      const { name } = column;
      changes[name] = forColumn(name, () => column.written(column.check(value), previous?.[name]));
    }
    // An address is read again now that its type is known, and an index column cannot change.
    const row = { ...previous, ...key, ...changes };
    for (const [column, value] of objects) {
      try {
        if (column.descriptor.addressType) changes[column.name] = column.check(value, row);
      } catch {
        throw new RowError("inconsistentValue", column.name);
      }
      if (
        Object.hasOwn(key, column.name) &&
        !isDeepStrictEqual(changes[column.name], key[column.name])
      ) {
        throw new RowError("inconsistentValue", column.name);
      }
    }
    return changes;
  }

  #applyDefaults(row: Record<string, unknown>): void {
    for (const column of this.shape.columns) {
      if (hasValue(row, column.name) || column === this.#lifecycle?.column) continue;
      const value = column.defaultValue(row);
      if (value !== undefined) row[column.name] = value;
    }
  }

  /** Runs the status column's state table, and puts the state that results into `changes`. */
  #advance(
    previous: Row | undefined,
    changes: Record<string, unknown>,
    isComplete: boolean,
  ): unknown {
    const lifecycle = this.#lifecycle;
    if (!lifecycle) return undefined;
    const { name } = lifecycle.column;
    if (!previous && !this.#isCreatable) {
      if (["destroy", "invalid"].includes(normalizedLabel(changes[name]))) return ABSENT;
      throw new RowError("noCreation");
    }
    const current = previous ? previous[name] : ABSENT;
    const state = forColumn(name, () => lifecycle.next(current, changes[name], isComplete));
    if (typeof state === "string" && state !== current) changes[name] = state;
    return state;
  }

  /** RFC 4001 section 4.1: a new type must suit the address that stays. */
  #checkAddresses(row: Row, changes: Row): void {
    for (const column of this.shape.columns) {
      const { name, descriptor } = column;
      const { addressType } = descriptor;
      if (!addressType || !hasValue(changes, addressType) || !hasValue(row, name)) continue;
      if (column.tryEncode(row[name], row) instanceof InvalidValue)
        throw new RowError("inconsistentValue", addressType);
    }
  }
}

export function storageColumn(shape: TableShape, rules: RowRules<Row>): MibObject | undefined {
  if (rules.storageColumn) return shape.column(rules.storageColumn);
  return shape.columns.find(({ descriptor }) => descriptor.role === "StorageType");
}

/** The storage types that managers can neither set nor change. */
function isFixed(storage: unknown): boolean {
  return ["permanent", "readonly"].includes(normalizedLabel(storage));
}
