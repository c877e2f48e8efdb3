// net-snmp's way to carry other types: in an Opaque, a tag of two octets, a length and the content.
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";
import { counter64Size } from "../../ber/writer.js";
import { asBuffer } from "./base-values.js";
import { type Codec, expected } from "./codec.js";
import { integerOf } from "./numbers.js";

const EXTENSION = 0x9f;
const [FLOAT, DOUBLE, INTEGER64] = [0x78, 0x79, 0x7a];
const HEADER_OCTETS = 3;

export function opaqueValue(innerTag: number, content: Uint8Array): Value {
  return { tag: Tag.Opaque, data: Uint8Array.of(EXTENSION, innerTag, content.length, ...content) };
}

function contentOf(value: Value, innerTag: number): Buffer {
  const octets = asBuffer(value.data as Uint8Array);
  const [extension, tag, length] = octets;
  const fits = extension === EXTENSION && tag === innerTag;
  return fits && length === octets.length - HEADER_OCTETS
    ? octets.subarray(HEADER_OCTETS)
    : expected("a number in an Opaque");
}

export function opaqueFloat(number: number): Value {
  const content = Buffer.alloc(4);
  content.writeFloatBE(number);
  return opaqueValue(FLOAT, content);
}

function opaqueDouble(number: number): Value {
  const content = Buffer.alloc(8);
  content.writeDoubleBE(number);
  return opaqueValue(DOUBLE, content);
}

/** The number with the fewest digits that is this float: 21.3, and not 21.299999237060547. */
function shortest(float: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return Number(float.toPrecision(9));
}

const DECIMAL = /^-?\d+(?:\.\d+)?$/;

export function floatCodec(form: "float" | "double"): Codec {
  const isDouble = form === "double";
  const length = HEADER_OCTETS + (isDouble ? 8 : 4);
  const checked = (number: unknown): number =>
    typeof number === "number" && Number.isFinite(isDouble ? number : Math.fround(number))
      ? number
      : expected(`a finite number that a ${form} can hold`);
  return {
    tag: Tag.Opaque,
    sizes: [[length, length]],
    encode(value) {
      if (value instanceof Uint8Array && value.length === length)
        return { tag: Tag.Opaque, data: value };
      const isNumeral =
        typeof value === "bigint" || (typeof value === "string" && DECIMAL.test(value));
      return (isDouble ? opaqueDouble : opaqueFloat)(checked(isNumeral ? Number(value) : value));
    },
    decode: (value) =>
      isDouble
        ? checked(contentOf(value, DOUBLE).readDoubleBE())
        : shortest(checked(contentOf(value, FLOAT).readFloatBE())),
  };
}

/**
 * SNMP has no Integer64. From 0 up it goes as a Counter64, which every manager reads, and below 0
 * in the only form that has a sign.
 */
export const integer64Codec: Codec = {
  tag: Tag.Counter64,
  otherTag: Tag.Opaque,
  encode(value) {
    const data = signed64(BigInt(integerOf(value)));
    if (data >= 0n) return { tag: Tag.Counter64, data };
    const content = Buffer.alloc(8);
    content.writeBigInt64BE(data);
    return opaqueValue(INTEGER64, content.subarray(-counter64Size(~data)));
  },
  decode(value) {
    if (value.tag === Tag.Counter64) return signed64(value.data);
    const content = contentOf(value, INTEGER64);
    return signed64(BigInt.asIntN(content.length * 8, BigInt(`0x${content.toString("hex")}`)));
  },
};

function signed64(number: bigint): bigint {
  return BigInt.asIntN(64, number) === number ? number : expected("64 bits with a sign");
}
