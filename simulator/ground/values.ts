// Values from the text and numbers that recordings, labs and tests give. A misfit is a RangeError.
import { BerReader } from "../../agent/ber/reader.js";
import { Tag } from "../../agent/ber/tag.js";
import { type NumberTag, readValue, type Value, writeValue } from "../../agent/ber/value.js";
import { sharedWriter } from "../../agent/ber/writer.js";
import { isNumeric, LIMITS, MAX_COUNTER64 } from "../../agent/handlers/values/base-values.js";

export {
  asBuffer,
  excerpt,
  hasOctets,
  hexOctets,
  isNumeric,
  oidFromText,
  TAG_OF_TYPE,
  valueFromOctets,
  valueFromText,
} from "../../agent/handlers/values/base-values.js";

export const isCounter = (tag: number): boolean => tag === Tag.Counter32 || tag === Tag.Counter64;

/** The nearest value that a numeric type has. */
export function latched(tag: number, number: number): Value {
  const [min, max] = LIMITS.get(tag)!;
  const data = Math.min(Math.max(Math.trunc(number || 0), min), max);
  if (tag !== Tag.Counter64) return { tag: tag as NumberTag, data };
  return { tag, data: data === max ? MAX_COUNTER64 : BigInt(data) };
}

/** A numeric value with something added. Counters and ticks wrap, and the others latch. */
export function advanced(value: Value, amount: number): Value {
  const { tag } = value;
  const step = Math.floor(amount);
  if (tag === Tag.Counter64) return { tag, data: BigInt.asUintN(64, value.data + BigInt(step)) };
  if (tag === Tag.Counter32 || tag === Tag.TimeTicks) {
    return { tag, data: (value.data + (step % 2 ** 32)) >>> 0 };
  }
  return isNumeric(tag) ? latched(tag, Number(value.data) + step) : value;
}

/** net-snmp's way to carry other types: a tag of two octets, a length and the content in an Opaque. */
export function opaqueValue(innerTag: number, content: Uint8Array): Value {
  return { tag: Tag.Opaque, data: Uint8Array.of(0x9f, innerTag, content.length, ...content) };
}

export function opaqueFloat(number: number): Value {
  const content = Buffer.alloc(4);
  content.writeFloatBE(number);
  return opaqueValue(0x78, content);
}

export function toBerHex(value: Value): string {
  writeValue(sharedWriter.begin(), value);
  return sharedWriter.finish().toString("hex");
}

export const fromBerHex = (hex: string): Value => readValue(new BerReader(Buffer.from(hex, "hex")));
