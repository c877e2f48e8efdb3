// net-snmp's way to carry other types: in an Opaque, a tag of two octets, a length and the content.
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";
import { counter64Size } from "../../ber/writer.js";
import { asBuffer } from "./base-values.js";
import { type Codec, expected } from "./codec.js";
import { integerOf } from "./numbers.js";

const EXTENSION = 0x9f;
const [COUNTER64, FLOAT, DOUBLE, INTEGER64, UNSIGNED64] = [0x76, 0x78, 0x79, 0x7a, 0x7b];
const HEADER_OCTETS = 3;
/** 64 bits, and a zero before them. */
const MAX_WHOLE_OCTETS = 9;

export function opaqueValue(innerTag: number, content: Uint8Array): Value {
  return { tag: Tag.Opaque, data: Uint8Array.of(EXTENSION, innerTag, content.length, ...content) };
}

/** The number that an Opaque's octets hold, if they hold one. Only the 64-bit types give a bigint. */
export function numberInOpaque(octets: Uint8Array): number | bigint | undefined {
  const [extension, tag, length] = octets;
  const content = asBuffer(octets).subarray(HEADER_OCTETS);
  if (extension !== EXTENSION || !length || length !== content.length) return undefined;
  if (tag === FLOAT) return length === 4 ? shortest(content.readFloatBE()) : undefined;
  if (tag === DOUBLE) return length === 8 ? content.readDoubleBE() : undefined;
  if (length > MAX_WHOLE_OCTETS) return undefined;
  const whole = BigInt(`0x${content.toString("hex")}`);
  if (tag === INTEGER64) return BigInt.asIntN(length * 8, whole);
  return tag === COUNTER64 || tag === UNSIGNED64 ? whole : undefined;
}

function numberOfKind({ data }: Value, innerTag: number): number | bigint {
  const octets = data as Uint8Array;
  const number = octets[1] === innerTag ? numberInOpaque(octets) : undefined;
  return number ?? expected("a number in an Opaque");
}

export function opaqueFloat(number: number): Value {
  const content = Buffer.alloc(4);
  content.writeFloatBE(number);
  return opaqueValue(FLOAT, content);
}

export function opaqueDouble(number: number): Value {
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
      const isNumeral =
        typeof value === "bigint" || (typeof value === "string" && DECIMAL.test(value));
      return (isDouble ? opaqueDouble : opaqueFloat)(checked(isNumeral ? Number(value) : value));
    },
    decode: (value) => checked(numberOfKind(value, isDouble ? DOUBLE : FLOAT)),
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
  decode: (value) =>
    signed64(value.tag === Tag.Counter64 ? value.data : BigInt(numberOfKind(value, INTEGER64))),
};

function signed64(number: bigint): bigint {
  return BigInt.asIntN(64, number) === number ? number : expected("64 bits with a sign");
}
