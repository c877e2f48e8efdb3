import { inspect } from "node:util";
import { InputError, messageOf } from "../../../support/errors.js";
import { formatOid, type Oid, parseOid } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import { sentTagOf, type Value } from "../../ber/value.js";
import type { ObjectDescriptor } from "../../ground/descriptor.js";
import { SnmpError } from "../../message/status.js";
import type { Request } from "../../tree/request.js";
import { type Codec, expected, isWithin, type Row } from "./codec.js";
import {
  counter64Codec,
  enumerationCodec,
  exactCodec,
  gaugeCodec,
  wrappingCodec,
} from "./numbers.js";
import { bitsCodec, ipAddressCodec, stringCodec } from "./strings.js";

const oidCodec: Codec = {
  tag: Tag.Oid,
  encode: (value) => ({
    tag: Tag.Oid,
    data: typeof value === "string" ? parseOid(value) : expected("an OID as dotted text"),
  }),
  decode: ({ data }) => formatOid(data as Oid),
};

function codecOf(descriptor: ObjectDescriptor): Codec {
  switch (descriptor.type) {
    case "Integer32":
    case "Unsigned32": {
      const tag = descriptor.type === "Integer32" ? Tag.Integer : Tag.Gauge32;
      return descriptor.labels ? enumerationCodec(tag, descriptor) : exactCodec(tag, descriptor);
    }
    case "Gauge32":
      return gaugeCodec(descriptor);
    case "Counter32":
      return wrappingCodec(Tag.Counter32, descriptor);
    case "TimeTicks":
      return wrappingCodec(Tag.TimeTicks, descriptor);
    case "Counter64":
      return counter64Codec;
    case "OctetString":
      return stringCodec(Tag.OctetString, descriptor);
    case "Opaque":
      return stringCodec(Tag.Opaque, descriptor);
    case "Bits":
      return bitsCodec(descriptor);
    case "IpAddress":
      return ipAddressCodec;
    case "ObjectIdentifier":
      return oidCodec;
  }
}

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
    this.isWritable = descriptor.access === "read-write" || descriptor.access === "read-create";
    this.isReadable = this.isWritable || descriptor.access === "read-only";
  }

  /** Throws an InputError that names the object, the value and what is wrong with it. */
  encode(value: unknown, row?: Row): Value {
    try {
      return this.codec.encode(value, row);
    } catch (cause) {
      throw new InputError(`${this.name}: ${misfit(value, cause)}`, { cause });
    }
  }

  /** Encodes a value for a manager. One that does not fit is reported, and gives genErr. */
  encodeFor(request: Request, value: unknown, row?: Row): Value {
    try {
      return this.codec.encode(value, row);
    } catch (cause) {
      throw request.fault("value", this.name, new InputError(misfit(value, cause), { cause }));
    }
  }

  /** The program's value, checked, in the form that the agent hands back. */
  exact(value: unknown, row?: Row): unknown {
    const encoded = this.encode(value, row);
    return this.descriptor.form === "text" ? value : this.codec.decode(encoded, row);
  }

  /** RFC 3416 section 4.2.5 steps 3 to 6. Returns the value in the program's form. */
  check(value: Value, row?: Row): unknown {
    const { tag, sizes } = this.codec;
    if ((sentTagOf(value) & ~CONSTRUCTED) !== tag) throw new SnmpError("wrongType");
    if (value.tag === Tag.Undecoded) throw new SnmpError("wrongEncoding");
    if (sizes && !isWithin(sizes, (value.data as Uint8Array).length))
      throw new SnmpError("wrongLength");
    try {
      return this.codec.decode(value, row);
    } catch (cause) {
      throw new SnmpError("wrongValue", messageOf(cause));
    }
  }

  /** What writing `value` over `current` leaves. They differ only for a TestAndIncr (RFC 2579). */
  written(value: unknown, current: unknown): unknown {
    if (this.descriptor.role !== "TestAndIncr" || current === undefined) return value;
    if (value !== current) throw new SnmpError("inconsistentValue");
    return ((value as number) + 1) % TEST_AND_INCR_LIMIT;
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
}

function misfit(value: unknown, cause: unknown): string {
  const shown = inspect(value, {
    depth: 0,
    maxStringLength: 60,
    maxArrayLength: 8,
    breakLength: Infinity,
  });
  return `${shown} does not fit: ${messageOf(cause)}`;
}
