// The types that travel as octets.
import { types } from "node:util";
import { Tag } from "../../ber/tag.js";
import { AsciiValue, type OctetsTag } from "../../ber/value.js";
import type { Bounds, ObjectDescriptor } from "../../base/descriptor.js";
import {
  inetToOctets,
  inetToText,
  ipv4ToOctets,
  isIpText,
  macToOctets,
  macToText,
} from "./addresses.js";
import { asBuffer } from "./base-values.js";
import { type Codec, describeBounds, expected, isWithin, type Row } from "./codec.js";
import { dateFromOctets, dateToOctets } from "./date-and-time.js";
import { oneOf } from "./numbers.js";
import { floatCodec } from "./opaque.js";
import { textFromOctets, textToOctets } from "./text.js";

/** RFC 2578 section 7.1.2. */
const ANY_SIZE: readonly Bounds[] = [[0, 65535]];
const DATE_SIZES: readonly Bounds[] = [
  [8, 8],
  [11, 11],
];

interface Form {
  toOctets(value: unknown, row?: Row): Uint8Array;
  fromOctets(octets: Buffer, row?: Row): unknown;
}

function text(value: unknown): string {
  return typeof value === "string" ? value : expected("a string");
}

function octetsCodec(tag: OctetsTag, sizes: readonly Bounds[], form: Form): Codec {
  return {
    tag,
    sizes,
    encode(value, row) {
      const data = form.toOctets(value, row);
      if (isWithin(sizes, data.length)) return { tag, data };
      throw new RangeError(
        `it has ${data.length} octets, and the MIB allows ${describeBounds(sizes)}`,
      );
    },
    decode: ({ data }, row) => form.fromOctets(asBuffer(data as Uint8Array), row),
  };
}

const bytesForm: Form = {
  toOctets(value) {
    if (value instanceof Uint8Array) return value;
    return typeof value === "string" ? Buffer.from(value) : expected("a Uint8Array or a string");
  },
  // A copy, so that a small value does not keep a whole datagram alive.
  fromOctets: (octets) => new Uint8Array(octets),
};

/** An InetAddress with no type beside it. Other text is a host's name. */
const bareAddressForm: Form = {
  ...bytesForm,
  toOctets: (value) =>
    typeof value === "string" && isIpText(value)
      ? inetToOctets(value, undefined)
      : bytesForm.toOctets(value),
};

const textForm: Form = {
  toOctets: (value) => textToOctets(text(value)),
  fromOctets: textFromOctets,
};

/** Up to this length, a loop over a string is quicker than a call into Node. */
const SHORT_TEXT = 64;

function textCodec(tag: OctetsTag, sizes: readonly Bounds[]): Codec {
  const codec = octetsCodec(tag, sizes, textForm);
  if (tag !== Tag.OctetString) return codec;
  const isShort = (value: unknown): value is string =>
    typeof value === "string" && value.length <= SHORT_TEXT && isWithin(sizes, value.length);
  return {
    ...codec,
    encode: (value) => (isShort(value) && AsciiValue.of(value)) || codec.encode(value),
  };
}

const macForm: Form = { toOctets: (value) => macToOctets(text(value)), fromOctets: macToText };

function dateForm(sizes: readonly Bounds[]): Form {
  return {
    toOctets: (value) =>
      types.isDate(value) ? dateToOctets(value, isWithin(sizes, 11)) : expected("a Date"),
    fromOctets: dateFromOctets,
  };
}

function inetForm(typeName = ""): Form {
  const typeIn = (row?: Row): unknown =>
    typeof row?.[typeName] === "string" ? row[typeName] : undefined;
  return {
    toOctets: (value, row) => inetToOctets(text(value), typeIn(row)),
    fromOctets: (octets, row) => inetToText(octets, typeIn(row)),
  };
}

export function stringCodec(tag: OctetsTag, { form, size, addressType }: ObjectDescriptor): Codec {
  const sizes = size ?? (form === "date" ? DATE_SIZES : ANY_SIZE);
  switch (form) {
    case "text":
      return textCodec(tag, sizes);
    case "mac":
      return octetsCodec(tag, sizes, macForm);
    case "date":
      return octetsCodec(tag, sizes, dateForm(sizes));
    case "inetAddress":
      return octetsCodec(tag, sizes, inetForm(addressType));
    case "bareInetAddress":
      return octetsCodec(tag, sizes, bareAddressForm);
    case "float":
    case "double":
      return floatCodec(form);
    default:
      return octetsCodec(tag, sizes, bytesForm);
  }
}

export const ipAddressCodec = octetsCodec(Tag.IpAddress, [[4, 4]], {
  toOctets: (value) => ipv4ToOctets(text(value)),
  fromOctets: (octets) => octets.join("."),
});

/** RFC 3417 section 8: bit 0 is the first octet's highest, and every named bit is sent. */
export function bitsCodec({ labels = {} }: ObjectDescriptor): Codec {
  const bits = new Map<unknown, number>(Object.entries(labels).sort((a, b) => a[1] - b[1]));
  const lastBit = Math.max(-1, ...bits.values());
  const length = (lastBit >> 3) + 1;
  const maskOf = (bit: number): number => 0x80 >> (bit & 7);
  const toOctets = (value: unknown): Uint8Array => {
    const octets = new Uint8Array(length);
    for (const label of Array.isArray(value) ? value : expected("an array of labels")) {
      const bit = bits.get(label) ?? expected(oneOf(labels, label));
      octets[bit >> 3]! |= maskOf(bit);
    }
    return octets;
  };
  return octetsCodec(Tag.OctetString, [[0, length]], {
    toOctets,
    fromOctets(octets) {
      const isSet = (bit: number): boolean => ((octets[bit >> 3] ?? 0) & maskOf(bit)) !== 0;
      const named = new Set(bits.values());
      // The bits that pad the last octet are ignored on receipt.
      for (let bit = 0; bit < lastBit; bit++)
        if (isSet(bit) && !named.has(bit)) expected("named bits");
      return [...bits].filter(([, bit]) => isSet(bit)).map(([label]) => label);
    },
  });
}
