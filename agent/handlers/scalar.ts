import { compareOids, type Oid } from "../ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../ber/value.js";
import { OidPrefix } from "../ber/writer.js";
import type { Pending } from "../base/pending.js";
import { CellVarbind, type Varbind } from "../message/pdu.js";
import { SnmpError } from "../message/status.js";
import type { Request } from "../tree/request.js";
import type { Change, Subtree, Write, Writer } from "../tree/subtree.js";
import type { Setter } from "./data/handlers.js";
import type { MibObject } from "./values/mib-object.js";

const NO_INDEX: Oid = [];

/** The behaviour that kept and live scalars share. */
export abstract class Scalar implements Subtree, Writer {
  readonly name: string;
  readonly oid: Oid;
  readonly instance: Oid;
  readonly tag: number;
  readonly isTimeStamp: boolean | undefined;
  readonly writer: Writer | undefined;
  /** The instance as BER, once it has been walked. */
  #name: OidPrefix | undefined;

  constructor(
    protected readonly object: MibObject,
    isWritable: boolean,
    private readonly validate: Setter<unknown> | undefined,
  ) {
    this.name = object.name;
    this.oid = object.oid;
    this.instance = object.descriptor.isInstance ? object.oid : [...object.oid, 0];
    this.tag = object.codec.tag;
    this.isTimeStamp = object.descriptor.isTimeStamp;
    this.writer = isWritable ? this : undefined;
  }

  get(oid: Oid, request: Request): Pending<Value> {
    const { instance } = this;
    if (oid.length !== instance.length || oid.at(-1) !== instance.at(-1)) return NO_SUCH_INSTANCE;
    return this.read(request);
  }

  next(oid: Oid, request: Request): Pending<Varbind | undefined> {
    if (oid.length >= this.instance.length && compareOids(oid, this.instance) >= 0)
      return undefined;
    const value = this.read(request);
    return value instanceof Promise ? value.then((late) => this.#found(late)) : this.#found(value);
  }

  check({ oid, value }: Write): void {
    this.object.check(value);
    if (compareOids(oid, this.instance) !== 0) throw new SnmpError("noCreation");
  }

  /** Of two varbinds to one scalar, the last counts. */
  async prepare(writes: readonly Write[], request: Request): Promise<readonly Change[]> {
    const { name, object, validate } = this;
    const previous = await this.current(request);
    const value = writes.map((write) => object.written(object.check(write.value), previous)).at(-1);
    return [
      {
        object: name,
        position: writes.at(-1)!.position,
        validate: validate && ((request) => request.call(name, (who) => validate(value, who))),
        ...this.toChange(value, previous),
      },
    ];
  }

  #found(value: Value): Varbind | undefined {
    if (value === NO_SUCH_INSTANCE) return undefined;
    return new CellVarbind((this.#name ??= new OidPrefix(this.instance)), NO_INDEX, value);
  }

  protected abstract read(request: Request): Pending<Value>;
  /** The value in the program's form. */
  protected abstract current(request: Request): unknown;
  protected abstract toChange(value: unknown, previous: unknown): Pick<Change, "live" | "kept">;
}
