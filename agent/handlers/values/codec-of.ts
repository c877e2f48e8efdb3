import { formatOid, MAX_ARC, type Oid, parseArcs, parseOid } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import type { ObjectDescriptor } from "../../base/descriptor.js";
import { type Codec, expected } from "./codec.js";
import {
  counter64Codec,
  enumerationCodec,
  exactCodec,
  gaugeCodec,
  wrappingCodec,
} from "./numbers.js";
import { integer64Codec } from "./opaque.js";
import { bitsCodec, ipAddressCodec, stringCodec } from "./strings.js";

const oidCodec: Codec = {
  tag: Tag.Oid,
  encode: (value) => ({
    tag: Tag.Oid,
    data: typeof value === "string" ? parseOid(value) : expected("an OID as dotted text"),
  }),
  decode: ({ data }) => formatOid(data as Oid),
};

/** The index of a table that has no INDEX: one number, or several as dotted text. */
const arcsCodec: Codec = {
  tag: Tag.Oid,
  encode(value) {
    const isPlain = ["number", "bigint", "string"].includes(typeof value);
    const data = isPlain ? parseArcs(String(value)) : undefined;
    return data?.every((arc) => arc <= MAX_ARC)
      ? { tag: Tag.Oid, data }
      : expected('a whole number from 0 up, or several like "1.2"');
  },
  decode: ({ data }) => ((data as Oid).length === 1 ? (data as Oid)[0] : formatOid(data as Oid)),
};

export function codecOf(descriptor: ObjectDescriptor): Codec {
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
      return descriptor.form === "signed" ? integer64Codec : counter64Codec;
    case "OctetString":
      return stringCodec(Tag.OctetString, descriptor);
    case "Opaque":
      return stringCodec(Tag.Opaque, descriptor);
    case "Bits":
      return bitsCodec(descriptor);
    case "IpAddress":
      return ipAddressCodec;
    case "ObjectIdentifier":
      return descriptor.form === "arcs" ? arcsCodec : oidCodec;
  }
}
