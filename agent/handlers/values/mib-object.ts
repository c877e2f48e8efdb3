import { inspect, isDeepStrictEqual } from "node:util";
import { InputError, messageOf } from "../../../support/errors.js";
import { type Oid, parseOid } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import { sentTagOf, type Value } from "../../ber/value.js";
import type { ObjectDescriptor } from "../../base/descriptor.js";
import { SnmpError } from "../../message/status.js";
import { hasOctets, isNumeric, valueFromPlain } from "./base-values.js";
import { codecOf } from "./codec-of.js";
import { type Codec, expected, isWithin, type Row } from "./codec.js";
import { isRaw, raw, type Raw } from "./raw.js";

const CONSTRUCTED = 0x20;
const TEST_AND_INCR_LIMIT = 2 ** 31;

/** A scalar or a column, with the rules that its MIB gives its values. */
export class MibObject {
  readonly oid: Oid;
  readonly codec: Codec;
  readonly isReadable: boolean;
  readonly isWritable: boolean;

  constructor(
    readonly name: string,
    readonly descriptor: ObjectDescriptor,
  ) {
    this.oid = parseOid(descriptor.oid);
    this.codec = codecOf(descriptor);
    const { access } = descriptor;
    this.isReadable = access === "read-only" || access === "read-write" || access === "read-create";
    this.isWritable =
      access === "write-only" || access === "read-write" || access === "read-create";
  }

  /** Whether managers can read or write it. */
  get isAccessible(): boolean {
    return this.isReadable || this.isWritable;
  }

  /** Throws an InputError that names the object, the value and what is wrong with it. */
  encode(value: unknown, row?: Row): Value {
    const encoded = this.tryEncode(value, row);
    if (!(encoded instanceof InvalidValue)) return encoded;
    throw new InputError(`${this.name}: ${encoded.reason}`, { cause: encoded.cause });
  }

  tryEncode(value: unknown, row?: Row): Value | InvalidValue {
    try {
      return isRaw(value) ? this.#encodeRaw(value) : this.codec.encode(value, row);
    } catch (cause) {
      return new InvalidValue(this, value, cause);
    }
  }

  /** The program's value, checked, in the form that the agent hands back. */
  exact(value: unknown, row?: Row): unknown {
    const encoded = this.encode(value, row);
    if (isRaw(value)) return this.plainOrRaw(encoded, row);
    return this.descriptor.form === "text" ? value : this.codec.decode(encoded, row);
  }

  /** A value in the program's form, if that gives the same value again, and else as `raw`. */
  plainOrRaw(value: Value, row?: Row): unknown {
    const asRaw = raw(value.data as Raw["raw"]);
    try {
      const plain = this.check(value, row);
      if (isDeepStrictEqual(raw(this.encode(plain, row).data as Raw["raw"]), asRaw)) return plain;
    } catch {
      // The MIB has no form for it.
    }
    return asRaw;
  }

  /** RFC 3416 section 4.2.5 steps 3 to 6. Returns the value in the program's form. */
  check(value: Value, row?: Row): unknown {
    const { tag, otherTag, sizes } = this.codec;
    const sentTag = sentTagOf(value) & ~CONSTRUCTED;
    if (sentTag !== tag && sentTag !== otherTag) throw new SnmpError("wrongType");
    if (value.tag === Tag.Undecoded) throw new SnmpError("wrongEncoding");
    if (sizes && !isWithin(sizes, (value.data as Uint8Array).length))
      throw new SnmpError("wrongLength");
    try {
      return this.codec.decode(value, row);
    } catch (cause) {
      throw new SnmpError("wrongValue", messageOf(cause));
    }
  }

  /** The result of writing `value` over `current`. Only a TestAndIncr changes it (RFC 2579). */
  written(value: unknown, current: unknown): unknown {
    if (this.descriptor.role !== "TestAndIncr" || current === undefined || current === null)
      return value;
    if (value !== Number(current)) throw new SnmpError("inconsistentValue");
    return (value + 1) % TEST_AND_INCR_LIMIT;
  }

  /** The DEFVAL in the program's form, if there is one that the type can carry. */
  defaultValue(row?: Row): unknown {
    const { defval, form, type, role } = this.descriptor;
    if (defval === undefined) return role === "TestAndIncr" ? 0 : undefined;
    try {
      if (type === "OctetString" || type === "Opaque") {
        const data = Buffer.from(defval as string | readonly number[]);
        return this.check({ tag: Tag[type], data }, row);
      }
      return this.exact(form === "boolean" ? defval === "true" : defval);
    } catch {
      return undefined;
    }
  }

  #encodeRaw({ raw: content }: Raw): Value {
    const { tag } = this.codec;
    if (typeof content === "object" ? hasOctets(tag) : isNumeric(tag))
      return valueFromPlain(tag, content);
    if (tag === Tag.Oid) return expected("an OID as dotted text");
    return expected(hasOctets(tag) ? "raw octets" : "a raw number");
  }
}

export function shown(value: unknown): string {
  if (isRaw(value)) return `raw(${shown(value.raw)})`;
  return inspect(value, {
    depth: 0,
    maxStringLength: 60,
    maxArrayLength: 8,
    breakLength: Infinity,
  });
}

/** A value from the program that does not fit its object. */
export class InvalidValue {
  constructor(
    private readonly object: MibObject,
    private readonly value: unknown,
    readonly cause: unknown,
  ) {}

  get reason(): string {
    const isSecret = this.object.descriptor.access === "write-only";
    return `${isSecret ? "the value" : shown(this.value)} does not fit: ${messageOf(this.cause)}`;
  }
}
