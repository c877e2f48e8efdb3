// Reads the columns of a table side by side.
import { compareOids, formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException, type Value } from "../../agent/ber/value.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import type { Pdu, Varbind } from "../../agent/message/pdu.js";
import { DEFAULT_REPETITIONS, isNoSuchName } from "../walk/device-walker.js";
import { MAX_OIDS } from "../walk/walker.js";
import type { Requests } from "./requests.js";
import { responseError, statusOf } from "./response-error.js";

export interface RowCells {
  readonly index: Oid;
  /** In the order of the columns that were asked for. */
  readonly cells: (Value | undefined)[];
}

/** How far one column has been read. In a sparse table, columns advance at different rates. */
interface Cursor {
  readonly name: string;
  readonly prefix: Oid;
  readonly position: number;
  oid: Oid;
  state: "open" | "done" | "unordered";
}

export class TableReader {
  readonly #rows = new Map<number | string, RowCells>();
  readonly #cursors: readonly Cursor[];
  #lastRow: RowCells | undefined;
  /** The most columns in one request. */
  #width = DEFAULT_REPETITIONS;
  #cellCount = 0;

  constructor(
    private readonly requests: Requests,
    columns: readonly MibObject[],
  ) {
    this.#cursors = columns.map(({ name, oid }, position) => {
      return { name, prefix: oid, position, oid, state: "open" };
    });
  }

  /** The rows that have any of the columns, in index order. */
  async read(): Promise<RowCells[]> {
    for (let asked = this.#ask(); asked;) {
      const { open } = asked;
      const response = await asked.response;
      if (response.errorStatus !== 0) this.#recover(open, response);
      else if (response.varbinds.length === 0) throw this.requests.malformed("an empty response");
      const found = response.errorStatus === 0 ? response.varbinds : [];
      const isCell = found.map((varbind, at) => advance(open[at % open.length]!, varbind));
      // The agent works on the next request while these cells are stored.
      asked = this.#ask();
      found.forEach((varbind, at) => isCell[at] && this.#store(open[at % open.length]!, varbind));
    }
    // The walker can tell OIDs that are out of order from a loop.
    for (const cursor of this.#cursors.filter(({ state }) => state === "unordered")) {
      for await (const varbinds of this.requests.walk(cursor.prefix, cursor.name)) {
        this.#checkSize();
        for (const varbind of varbinds) this.#store(cursor, varbind);
      }
    }
    return [...this.#rows.values()].sort((a, b) => compareOids(a.index, b.index));
  }

  /** Undefined once all columns are read. */
  #ask(): { open: Cursor[]; response: Promise<Pdu> } | undefined {
    this.#checkSize();
    const open = this.#cursors.filter(({ state }) => state === "open").slice(0, this.#width);
    if (open.length === 0) return undefined;
    const oids = open.map(({ oid }) => oid);
    return {
      open,
      response: this.requests.next(oids, Math.floor(DEFAULT_REPETITIONS / open.length)),
    };
  }

  #checkSize(): void {
    if (this.#cellCount > MAX_OIDS)
      throw this.requests.malformed(`the table has more than ${MAX_OIDS} cells`);
  }

  #store({ prefix, position }: Cursor, { oid, value }: Varbind): void {
    this.#cellCount++;
    if (isException(value)) return;
    if (!this.#lastRow || compareOids(this.#lastRow.index, oid, prefix.length) !== 0) {
      const index = oid.slice(prefix.length);
      const key = index.length === 1 ? index[0]! : formatOid(index);
      this.#lastRow = this.#rows.get(key) ?? { index, cells: [] };
      this.#rows.set(key, this.#lastRow);
    }
    this.#lastRow.cells[position] = value;
  }

  #recover(open: readonly Cursor[], response: Pdu): void {
    // In SNMPv1 a column at the end of the MIB fails the whole request (RFC 1157 section 4.1.3).
    const isEnd = isNoSuchName(response);
    const failed = open[open.length === 1 ? 0 : response.errorIndex - 1];
    const mayNarrow = open.length > 1 && (isEnd || statusOf(response.errorStatus) === "tooBig");
    if (isEnd && failed) failed.state = "done";
    else if (mayNarrow) this.#width = open.length >> 1;
    else throw responseError(response, open);
  }
}

/** Moves a cursor on. Returns whether the varbind is its column's next cell. */
function advance(cursor: Cursor, { oid, value }: Varbind): boolean {
  if (cursor.state !== "open") return false;
  if (value.tag === Tag.EndOfMibView || !startsWith(oid, cursor.prefix)) cursor.state = "done";
  else if (compareOids(oid, cursor.oid) <= 0) cursor.state = "unordered";
  else cursor.oid = oid;
  return cursor.state === "open";
}
