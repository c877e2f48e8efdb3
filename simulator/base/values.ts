// Arithmetic on values, and their stored text form.
import { BerReader } from "../../agent/ber/reader.js";
import { Tag } from "../../agent/ber/tag.js";
import {
  type NumberTag,
  readValue,
  SafeCounter64,
  type Value,
  writeValue,
} from "../../agent/ber/value.js";
import { sharedWriter } from "../../agent/ber/writer.js";
import { isNumeric, LIMITS, MAX_COUNTER64 } from "../../agent/handlers/values/base-values.js";

export const integer = (data: number): Value => ({ tag: Tag.Integer, data });

export const isCounter = (tag: number): boolean => tag === Tag.Counter32 || tag === Tag.Counter64;

/** The value of a numeric type that is nearest to `number`. */
export function clamped(tag: number, number: number): Value {
  const [min, max] = LIMITS.get(tag)!;
  const data = Math.min(Math.max(Math.trunc(number || 0), min), max);
  if (tag !== Tag.Counter64) return { tag: tag as NumberTag, data };
  return { tag, data: data === max ? MAX_COUNTER64 : BigInt(data) };
}

/** Adds to a numeric value. Counters and TimeTicks wrap; other types stop at their limits. */
export function advanced(value: Value, amount: number): Value {
  const step = Math.floor(amount);
  if (step === 0) return value;
  const { tag } = value;
  if (tag === Tag.Counter64) {
    const number = value instanceof SafeCounter64 ? value.number + step : -1;
    if (number >= 0 && number <= Number.MAX_SAFE_INTEGER) return new SafeCounter64(number);
    const sum = value.data + BigInt(step);
    return { tag, data: sum > MAX_COUNTER64 ? BigInt.asUintN(64, sum) : sum };
  }
  if (tag === Tag.Counter32 || tag === Tag.TimeTicks) {
    return { tag, data: (value.data + (step >>> 0)) >>> 0 };
  }
  return isNumeric(tag) ? clamped(tag, Number(value.data) + step) : value;
}

export function toBerHex(value: Value): string {
  writeValue(sharedWriter.begin(), value);
  return sharedWriter.finish().toString("hex");
}

export const fromBerHex = (hex: string): Value => readValue(new BerReader(Buffer.from(hex, "hex")));
