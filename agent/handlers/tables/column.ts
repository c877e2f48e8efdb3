import { setImmediate as nextTurn } from "node:timers/promises";
import type { Oid } from "../../ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../../ber/value.js";
import { OidPrefix } from "../../ber/writer.js";
import type { Pending } from "../../base/pending.js";
import { CellVarbind, type Varbind } from "../../message/pdu.js";
import { Overload, type Request } from "../../tree/request.js";
import type { Subtree, Writer } from "../../tree/subtree.js";
import type { Row } from "../values/codec.js";
import { type Place, reportInvalidValue } from "../values/value-problems.js";
import { type MibObject, InvalidValue } from "../values/mib-object.js";
import { type Cell, type Entry, hasValue, type RowVisitor } from "./row-block.js";
import type { RowIndex } from "./row-index.js";
import type { RowSource } from "./row-source.js";

const INVALID_CELLS_BETWEEN_TURNS = 256;

/** One column of a table. As a subtree of its own, a view can skip it without reading rows. */
export class Column implements Subtree {
  readonly name: string;
  readonly oid: Oid;
  readonly tag: number;
  readonly isTimeStamp: boolean | undefined;
  #prefix: OidPrefix | undefined;

  /** With the table's `index`, a problem names its row by the index columns too. */
  constructor(
    readonly object: MibObject,
    private readonly rows: RowSource,
    readonly writer?: Writer,
    private readonly index?: RowIndex,
  ) {
    this.name = object.name;
    this.oid = object.oid;
    this.tag = object.codec.tag;
    this.isTimeStamp = object.descriptor.isTimeStamp;
  }

  get(oid: Oid, request: Request): Pending<Value> {
    try {
      const entry = this.rows.find(oid, this.oid.length, request);
      if (!(entry instanceof Promise)) return this.#value(oid, entry, request);
      return entry
        .then((late) => this.#value(oid, late, request))
        .catch(this.#errorHandler(request));
    } catch (error) {
      return this.#errorHandler(request)(error);
    }
  }

  next(after: Oid, request: Request): Pending<Varbind | undefined> {
    try {
      const cell = this.rows.after(after, this.oid.length, this.name, request);
      const found =
        cell instanceof Promise
          ? cell.then((late) => this.#varbind(late, request))
          : this.#varbind(cell, request);
      return found instanceof Promise ? found.catch(this.#errorHandler(request)) : found;
    } catch (error) {
      return this.#errorHandler(request)(error);
    }
  }

  run(after: Oid, count: number, request: Request): readonly Varbind[] {
    if (!this.rows.run) return [];
    const { name, object } = this;
    const prefix = (this.#prefix ??= new OidPrefix(this.oid));
    const varbinds: Varbind[] = [];
    const take: RowVisitor = (index, row) => {
      const value = object.tryEncode(row[name], row);
      if (value instanceof InvalidValue) return false; // `next` will report it.
      varbinds.push(new CellVarbind(prefix, index, value));
      return true;
    };
    try {
      this.rows.run(after, this.oid.length, name, count, take, request);
    } catch {
      // A live row's getter threw. `next` will report it, if the walk gets that far.
    }
    return varbinds;
  }

  /** A live row's columns may be getters, so even reading one runs the program's code. */
  #errorHandler(request: Request): (error: unknown) => never {
    return (error) => {
      throw error instanceof Overload ? error : request.reportFailure("handler", this.name, error);
    };
  }

  #value(oid: Oid, entry: Entry | undefined, request: Request): Value {
    if (!entry || !hasValue(entry.row, this.name)) return NO_SUCH_INSTANCE;
    return this.#encode(oid, entry.row, request) ?? NO_SUCH_INSTANCE;
  }

  #varbind(cell: Cell | undefined, request: Request): Pending<Varbind | undefined> {
    if (!cell) return undefined;
    const value = this.#encode(cell.oid, cell.row, request);
    return value ? { oid: cell.oid, value } : this.#skipInvalidCells(cell.oid, request);
  }

  /** An invalid cell is skipped like a missing one, so that it does not end a walk. */
  async #skipInvalidCells(start: Oid, request: Request): Promise<Varbind | undefined> {
    const giveUpAt = performance.now() + request.timeout;
    for (let after = start, passed = 1; performance.now() < giveUpAt; passed++) {
      if (passed % INVALID_CELLS_BETWEEN_TURNS === 0) await request.join(this.name, nextTurn());
      const cell = await this.rows.after(after, this.oid.length, this.name, request);
      if (!cell) return undefined;
      const value = this.#encode(cell.oid, cell.row, request);
      if (value) return { oid: cell.oid, value };
      after = cell.oid;
    }
    const reason = `no value that fits came within ${request.timeout} ms`;
    throw request.reportFailure("deadline", this.name, new Error(reason));
  }

  /** Reports a value that does not fit, and returns undefined for it. */
  #encode(oid: Oid, row: Row, request: Request): Value | undefined {
    const { object } = this;
    const value = object.tryEncode(row[this.name], row);
    if (value instanceof InvalidValue) {
      reportInvalidValue(request.events, object, value, this.#placeOf(oid, row));
      return undefined;
    }
    return value;
  }

  #placeOf(oid: Oid, row: Row): Place {
    return () => `.${oid.slice(this.oid.length).join(".")}${this.index?.describe(row) ?? ""}`;
  }
}
