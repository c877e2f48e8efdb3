import { joinOids, type Oid } from "../../ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../../ber/value.js";
import type { Varbind } from "../../message/pdu.js";
import type { Pending } from "../../pending.js";
import type { Request } from "../request.js";
import type { Subtree, Writer } from "../subtree.js";
import type { MibObject } from "../values/mib-object.js";
import type { RowSource } from "./row-source.js";
import { type Entry, hasValue } from "./sorted-rows.js";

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
    const entry = this.rows.find(oid, this.oid.length, request);
    if (entry instanceof Promise) return entry.then((late) => this.#value(late, request));
    return this.#value(entry, request);
  }

  next(after: Oid, request: Request): Pending<Varbind | undefined> {
    const entry = this.rows.after(after, this.oid.length, this.name, request);
    if (entry instanceof Promise) return entry.then((late) => this.#varbind(late, request));
    return this.#varbind(entry, request);
  }

  #value(entry: Entry | undefined, request: Request): Value {
    if (!entry || !hasValue(entry.row, this.name)) return NO_SUCH_INSTANCE;
    return this.object.encodeFor(request, entry.row[this.name], entry.row);
  }

  #varbind(entry: Entry | undefined, request: Request): Varbind | undefined {
    if (!entry) return undefined;
    const value = this.object.encodeFor(request, entry.row[this.name], entry.row);
    return { oid: joinOids(this.oid, entry.index), value };
  }
}
