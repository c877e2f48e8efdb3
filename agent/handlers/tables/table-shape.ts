import { InputError } from "../../../support/errors.js";
import { didYouMean } from "../../../support/suggest.js";
import { parseOid } from "../../ber/oid.js";
import type { TableDescriptor } from "../../base/descriptor.js";
import type { Row } from "../values/codec.js";
import { MibObject } from "../values/mib-object.js";
import { RowIndex } from "./row-index.js";

/** A table as its MIB defines it. */
export class TableShape {
  /** Its own columns. */
  readonly columns: readonly MibObject[];
  readonly index: RowIndex;
  /** All that a row may hold: its columns, and index columns of other tables. */
  readonly #members: ReadonlyMap<string, MibObject>;

  constructor(
    readonly name: string,
    readonly descriptor: TableDescriptor,
    objectNamed: (name: string) => MibObject,
  ) {
    this.columns = Object.entries(descriptor.columns).map((column) => new MibObject(...column));
    const indexObjects = descriptor.index.map(objectNamed);
    if (indexObjects.length === 0) throw new InputError(`${name} has no index`);
    const prefixLength = parseOid(descriptor.oid).length + 2;
    this.index = new RowIndex(indexObjects, descriptor.implied ?? false, prefixLength);
    this.#members = new Map([...indexObjects, ...this.columns].map((each) => [each.name, each]));
  }

  find(name: string): MibObject | undefined {
    return this.#members.get(name);
  }

  column(name: string): MibObject {
    const column = this.#members.get(name);
    if (column) return column;
    throw new InputError(`there is no column "${name}"${didYouMean(name, this.#members.keys())}`);
  }

  /** A checked copy of the program's row, in the form that the agent hands back. */
  exactRow(
    given: unknown,
    exactCell = (column: MibObject, value: unknown, source: Row): unknown =>
      column.exact(value, source),
  ): Row {
    const source = asRow(given);
    const row: Record<string, unknown> = {};
    for (const name of Object.keys(source)) {
      const [column, value] = [this.column(name), source[name]];
      if (value === undefined || value === null) continue;
      const exact = exactCell(column, value, source);
      if (exact !== undefined) row[name] = exact;
    }
    return row;
  }
}

export function asRow(given: unknown): Row {
  if (typeof given === "object" && given !== null) return given as Row;
  throw new InputError(`expected a row, and got ${String(given)}`);
}
