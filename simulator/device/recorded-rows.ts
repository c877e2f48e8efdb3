// Rows that managers create and destroy in a writable recording.
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { isException, type Value } from "../../agent/ber/value.js";
import { ABSENT, Lifecycle } from "../../agent/handlers/tables/lifecycle.js";
import type { TableShape } from "../../agent/handlers/tables/table-shape.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import { Failure } from "../../agent/message/response.js";
import { SnmpError } from "../../agent/message/status.js";
import { failureAt } from "../../agent/operations/scope.js";
import type { Write } from "../../agent/tree/subtree.js";
import type { Names } from "../base/names.js";
import type { Overlay } from "./overlay.js";

/** The most own variables in one context of one device. Past it, no more are created. */
export const MAX_OVERLAY_VARIABLES = 100_000;
/** 1.3.6.1.4.1, an enterprise, a table, its entry and a column. */
const SHORTEST_COLUMN = 10;

/** One change that a SET makes. With no value, it removes the variable. */
export interface Edit {
  readonly oid: Oid;
  readonly value: Value | undefined;
  readonly position: number;
}

interface RowWrites {
  readonly table: TableShape;
  readonly index: Oid;
  readonly writes: Write[];
}

export class RecordedRows {
  constructor(
    private readonly overlay: Overlay,
    private readonly names: Names,
  ) {}

  /** The type that a new cell at this OID would have; undefined if the OID is in no table. */
  tagFor(oid: Oid): number | undefined {
    const object = this.names.objectAt(oid);
    if (object) {
      const isCell = this.names.tableOf(object) && object.isAccessible;
      return isCell ? (this.#firstTag(object.oid) ?? object.codec.tag) : undefined;
    }
    // Without a MIB, a column is recognised by its other rows and by its entry's arc, which is 1.
    if (oid.at(-1) === 0) return undefined;
    for (let length = oid.length - 1; length >= SHORTEST_COLUMN; length--) {
      const tag = oid[length - 2] === 1 ? this.#firstTag(oid.slice(0, length), true) : undefined;
      if (tag !== undefined) return tag;
    }
    return undefined;
  }

  /** Returns the writes, plus the changes that follow from writes to a status column. */
  plan(writes: readonly Write[]): Edit[] | Failure {
    const edits: Edit[] = [];
    const rows = new Map<string, RowWrites>();
    for (const write of writes) {
      const object = this.names.objectAt(write.oid);
      const table = object && this.names.tableOf(object);
      if (!table) {
        edits.push(write);
        continue;
      }
      const index = write.oid.slice(object.oid.length);
      const key = `${table.name}.${formatOid(index)}`;
      if (!rows.get(key)?.writes.push(write)) rows.set(key, { table, index, writes: [write] });
    }
    for (const row of rows.values()) {
      const planned = this.#planRow(row);
      if (planned instanceof Failure) return planned;
      edits.push(...planned);
    }
    const isFull = this.overlay.size >= MAX_OVERLAY_VARIABLES;
    const added = isFull && edits.find(({ oid, value }) => value && !this.#valueAt(oid));
    return added ? new Failure("resourceUnavailable", added.position) : edits;
  }

  #planRow({ table, index, writes }: RowWrites): Edit[] | Failure {
    const cell = (column: MibObject): Oid => [...column.oid, ...index];
    const present = table.columns.filter((column) => this.#valueAt(cell(column)));
    const status = table.columns.find(({ descriptor: { role } }) => role?.endsWith("Status"));
    const statusWrite = status && writes.findLast(({ oid }) => startsWith(oid, status.oid));
    const { position } = statusWrite ?? writes[0]!;
    const indexRow = present.length > 0 ? {} : table.index.decode(index);
    if (!indexRow) return new Failure("noCreation", writes[0]!.position);

    let edits: Edit[] = writes;
    if (status && (statusWrite || present.length === 0)) {
      try {
        const state = nextState(
          status,
          present.length > 0,
          this.#valueAt(cell(status)),
          statusWrite,
        );
        if (!state)
          return present.map((column) => ({ oid: cell(column), value: undefined, position }));
        edits = [
          ...writes.filter((each) => each !== statusWrite),
          { oid: cell(status), value: state, position },
        ];
      } catch (error) {
        return failureAt(position, error);
      }
    }
    if (present.length > 0) return edits;
    const defaults = table.columns.flatMap((column) => {
      const given = indexRow[column.name] ?? column.defaultValue(indexRow);
      const isWritten = edits.some(({ oid }) => startsWith(oid, column.oid));
      if (given === undefined || !column.isReadable || isWritten) return [];
      return { oid: cell(column), value: column.encode(given, indexRow), position };
    });
    return [...defaults, ...edits];
  }

  #valueAt(oid: Oid): Value | undefined {
    const value = this.overlay.find(oid)?.value;
    return value && !isException(value) ? value : undefined;
  }

  #firstTag(column: Oid, skipsScalars = false): number | undefined {
    let found = this.overlay.after(column);
    for (; found && startsWith(found.oid, column); found = this.overlay.after(found.oid)) {
      if (skipsScalars && found.oid.at(-1) === 0) return undefined;
      if (!isException(found.value)) return found.value.tag;
    }
    return undefined;
  }
}

/**
 * Returns undefined if the row is destroyed. A recording does not say which columns are required,
 * so none is.
 */
function nextState(
  status: MibObject,
  exists: boolean,
  current: Value | undefined,
  statusWrite: Write | undefined,
): Value | undefined {
  const lifecycle = new Lifecycle(status);
  const labelOf = (value: Value | undefined): string | undefined =>
    Object.entries(status.descriptor.labels ?? {}).find(
      ([, number]) => number === value?.data,
    )?.[0];
  const requested = labelOf(statusWrite?.value);
  if (statusWrite && requested === undefined) throw new SnmpError("wrongValue");
  lifecycle.check(requested);
  const state = lifecycle.next(exists ? labelOf(current) : ABSENT, requested, true);
  return state === ABSENT ? undefined : status.encode(state);
}
