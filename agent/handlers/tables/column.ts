import type { Oid } from "../../ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../../ber/value.js";
import type { Pending } from "../../ground/pending.js";
import type { Varbind } from "../../message/pdu.js";
import { Overload, type Request } from "../../tree/request.js";
import type { Subtree, Writer } from "../../tree/subtree.js";
import type { MibObject } from "../values/mib-object.js";
import { type Cell, type Entry, hasValue } from "./row-block.js";
import type { RowSource } from "./row-source.js";

/** One column of a table. Each is a subtree of its own, so a view can pass it by unread. */
export class Column implements Subtree {
  readonly name: string;
  readonly oid: Oid;
  readonly tag: number;

  constructor(
    readonly object: MibObject,
    private readonly rows: RowSource,
    readonly writer?: Writer,
  ) {
    this.name = object.name;
    this.oid = object.oid;
    this.tag = object.codec.tag;
  }

  get(oid: Oid, request: Request): Pending<Value> {
    try {
      const entry = this.rows.find(oid, this.oid.length, request);
      if (!(entry instanceof Promise)) return this.#value(entry, request);
      return entry.then((late) => this.#value(late, request)).catch(this.#blame(request));
    } catch (error) {
      return this.#blame(request)(error);
    }
  }

  next(after: Oid, request: Request): Pending<Varbind | undefined> {
    try {
      const cell = this.rows.after(after, this.oid.length, this.name, request);
      if (!(cell instanceof Promise)) return this.#varbind(cell, request);
      return cell.then((late) => this.#varbind(late, request)).catch(this.#blame(request));
    } catch (error) {
      return this.#blame(request)(error);
    }
  }

  /** A live row's columns may be getters, so even reading one runs the program's code. */
  #blame(request: Request): (error: unknown) => never {
    return (error) => {
      throw error instanceof Overload ? error : request.fault("handler", this.name, error);
    };
  }

  #value(entry: Entry | undefined, request: Request): Value {
    if (!entry || !hasValue(entry.row, this.name)) return NO_SUCH_INSTANCE;
    return this.object.encodeFor(request, entry.row[this.name], entry.row);
  }

  #varbind(cell: Cell | undefined, request: Request): Varbind | undefined {
    if (!cell) return undefined;
    return { oid: cell.oid, value: this.object.encodeFor(request, cell.row[this.name], cell.row) };
  }
}
