// What `use` returns. `Remote` gives it a module's types.
import { joinOids, type Oid } from "../../agent/ber/oid.js";
import { isException, type Value } from "../../agent/ber/value.js";
import type { ModuleShape } from "../../agent/handlers/module-shape.js";
import { asRow, type TableShape } from "../../agent/handlers/tables/table-shape.js";
import type { Row } from "../../agent/handlers/values/codec.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import { atPlace, InputError } from "../../support/errors.js";
import { decodeIndex, decodeValue } from "../decode.js";
import { assignment } from "./assignments.js";
import type { ListOptions, RequestOptions } from "./remote.js";
import type { Requests } from "./requests.js";
import type { Subject } from "./response-error.js";
import { carryOut, type RowPlan, RowWriter } from "./row-writer.js";
import { type RowCells, TableReader } from "./table-reader.js";

/** The variables of one scalar or row, and how their values make the result. */
interface Read {
  readonly subjects: readonly Subject[];
  result(values: Value[]): unknown;
}

export class RemoteModule {
  readonly #shape: ModuleShape;
  readonly #requests: (options?: RequestOptions) => Requests;

  constructor(shape: ModuleShape, requests: (options?: RequestOptions) => Requests) {
    this.#shape = shape;
    this.#requests = requests;
  }

  async get(what: string | readonly unknown[], ...rest: unknown[]): Promise<unknown> {
    const isList = Array.isArray(what);
    const items = isList ? what : [this.#shape.table(what as string) ? [what, rest.shift()] : what];
    const reads = items.map((item) => this.#read(...([item].flat() as [string, unknown])));
    const subjects = reads.flatMap((read) => read.subjects);
    const values = await this.#requests(rest[0] as RequestOptions).get(subjects);
    const results = reads.map((read) => read.result(values.splice(0, read.subjects.length)));
    return isList ? results : results[0];
  }

  async list(name: string, options: ListOptions = {}): Promise<Row[]> {
    const table = this.#table(name);
    const columns = atPlace(name, () => columnsToRead(table, options.columns));
    const rows = await new TableReader(this.#requests(options), columns).read();
    const wanted = options.columns;
    const unwanted = columns.filter(
      (c) => wanted?.includes(c.name) === false && !table.index.has(c.name),
    );
    return rows.map((cells) => {
      const row = rowOf(table, columns, cells);
      for (const column of unwanted) Reflect.deleteProperty(row, column.name);
      return row;
    });
  }

  async put(what: string | Row, ...rest: unknown[]): Promise<void> {
    const given = typeof what === "string" ? [[what, rest.shift()] as const] : Object.entries(what);
    const requests = this.#requests(rest[0] as RequestOptions);
    const scalars: RowPlan[] = [];
    const rows: RowWriter[] = [];
    for (const [name, value] of given) {
      const [scalar, table] = [this.#shape.scalar(name), this.#shape.table(name)];
      if (table) for (const row of [value].flat()) rows.push(rowWriter(table, row));
      else if (!scalar) throw this.#shape.unknown(name);
      else {
        const siblings = Object.fromEntries(given);
        scalars.push({ first: [assignment(scalar, instanceOf(scalar), value, siblings)] });
      }
    }
    for (const row of rows) row.cells(); // Nothing is sent if any value is invalid.

    const unsure = rows.filter((row) => row.statusToRead);
    const statuses = await requests.get(unsure.map((row) => row.statusToRead!));
    const absent = new Set(unsure.filter((_, at) => isException(statuses[at]!)));
    try {
      await carryOut(requests, [...scalars, ...rows.map((row) => row.plan(absent.has(row)))]);
    } catch (error) {
      // Several SETs in place of one would not be atomic, so this is only for a lone row.
      const isLoneNewRow = scalars.length === 0 && rows.length === 1 && absent.size === 1;
      const plan = isLoneNewRow ? rows[0]!.planAfter(error) : undefined;
      if (!plan) throw error;
      await carryOut(requests, [plan]);
    }
  }

  async delete(name: string, index: unknown, options?: RequestOptions): Promise<boolean> {
    return rowWriter(this.#table(name), index).delete(this.#requests(options));
  }

  #read(name: string, key: unknown): Read {
    const scalar = this.#shape.scalar(name);
    if (scalar) {
      // An InetAddress is read with its type.
      const type = this.#shape.scalar(scalar.descriptor.addressType ?? "");
      const objects = type ? [scalar, type] : [scalar];
      return {
        subjects: objects.map((object) => subjectOf(object, instanceOf(object))),
        result: ([value, ofType]) =>
          decodeValue(scalar, value!, type && { [type.name]: decodeValue(type, ofType!) }),
      };
    }
    const table = this.#table(name);
    const index = atPlace(name, () => table.index.encode(asRow(key)));
    const columns = columnsToRead(table, undefined);
    return {
      subjects: columns.map((column) => subjectOf(column, index)),
      result: (cells) =>
        cells.every(isException) ? undefined : rowOf(table, columns, { index, cells }),
    };
  }

  #table(name: string): TableShape {
    const table = this.#shape.table(name);
    if (table) return table;
    throw this.#shape.scalar(name)
      ? new InputError(`${name} is not a table`)
      : this.#shape.unknown(name);
  }
}

const instanceOf = ({ descriptor }: MibObject): Oid => (descriptor.isInstance ? [] : [0]);

const subjectOf = ({ name, oid }: MibObject, index: Oid): Subject => ({
  name,
  oid: joinOids(oid, index),
});

const rowWriter = (table: TableShape, row: unknown): RowWriter =>
  atPlace(table.name, () => new RowWriter(table, row));

/** An InetAddress comes last, since its type must be decoded first. */
function columnsToRead(table: TableShape, names: readonly string[] | undefined): MibObject[] {
  const readable = table.columns.filter(({ isReadable }) => isReadable);
  const chosen = names?.map((name) => table.column(name));
  const needed = chosen?.flatMap(({ name, descriptor }) => [name, descriptor.addressType]);
  const columns = readable.filter(({ name }) => needed?.includes(name) ?? true);
  const rank = ({ descriptor }: MibObject): number => (descriptor.addressType ? 1 : 0);
  // If only the index is wanted, any column may be the one that shows a row.
  return (columns.length > 0 ? columns : readable).sort((a, b) => rank(a) - rank(b));
}

/** If the arcs do not fit the MIB's INDEX, the row still has its cells. */
function rowOf(
  table: TableShape,
  columns: readonly MibObject[],
  { index, cells }: RowCells,
): Record<string, unknown> {
  const row = decodeIndex(table.index, index) ?? {};
  for (let at = 0; at < columns.length; at++) {
    const [column, cell] = [columns[at]!, cells[at]];
    // The index names the row, even if a readable index column says otherwise.
    if (!cell || Object.hasOwn(row, column.name)) continue;
    const value = decodeValue(column, cell, row);
    if (value !== undefined) row[column.name] = value;
  }
  return row;
}
