import { didYouMean } from "../../../support/suggest.js";
import { Tag } from "../../ber/tag.js";
import { type NumberTag, SafeCounter64, type Value } from "../../ber/value.js";
import type { Bounds, ObjectDescriptor } from "../../base/descriptor.js";
import { type Codec, describeBounds, expected, isWithin, MeasurementError } from "./codec.js";

const SIGNED: Bounds = [-(2 ** 31), 2 ** 31 - 1];
const UNSIGNED: Bounds = [0, 2 ** 32 - 1];

/**
 * The MIB's ranges, cut to what the base type can carry. Vendors write `INTEGER (0..4294967295)`,
 * and their devices send such an INTEGER, so a range that says so may pass 2^31.
 */
export function rangesOf({ type, range }: ObjectDescriptor): readonly Bounds[] {
  const whole = type === "Integer32" ? SIGNED : UNSIGNED;
  return (
    range?.map(([min, max]) => [Math.max(min, whole[0]), Math.min(max, UNSIGNED[1])]) ?? [whole]
  );
}

const DIGITS = /^-?\d{1,40}$/;

/** Database drivers give large numbers as a bigint, or as a string of digits. */
function numberOf(value: unknown): number | bigint {
  if ((typeof value === "number" && Number.isFinite(value)) || typeof value === "bigint")
    return value;
  if (typeof value !== "string") return expected("a finite number");
  return DIGITS.test(value) ? BigInt(value) : expected("a number, or a string of digits only");
}

export function integerOf(value: unknown): number | bigint {
  const number = numberOf(value);
  return typeof number === "bigint" || Number.isInteger(number) ? number : expected("an integer");
}

/** More than the rounding error of arithmetic, as in `0.07 * 100`. */
const NOISE = 1e-6;

/** Under a hint such as `d-2`, a fraction is most likely a number that was not scaled. */
function scaled(value: unknown, decimals: number): unknown {
  if (typeof value !== "number" || !Number.isFinite(value)) return value;
  if (Math.abs(value - Math.round(value)) <= NOISE) return Math.round(value);
  throw new MeasurementError(
    `its hint is d-${decimals}, so give a whole number, the value times ${10 ** decimals}`,
  );
}

/** `fit` converts the program's value. It wraps a counter and latches a gauge. */
function numberCodec(
  tag: NumberTag,
  descriptor: ObjectDescriptor,
  fit: (value: unknown) => number,
): Codec {
  const ranges = rangesOf(descriptor);
  const { decimals } = descriptor;
  const checked = (data: number): number => {
    if (isWithin(ranges, data)) return data;
    throw new RangeError(`it is outside ${describeBounds(ranges)}`);
  };
  return {
    tag,
    encode: (value) => ({ tag, data: checked(fit(decimals ? scaled(value, decimals) : value)) }),
    decode: ({ data }) => checked(data as number),
  };
}

export function exactCodec(tag: NumberTag, descriptor: ObjectDescriptor): Codec {
  return numberCodec(tag, descriptor, (value) => Number(integerOf(value)));
}

/** RFC 2578 sections 7.1.6 and 7.1.8. */
export function wrappingCodec(tag: NumberTag, descriptor: ObjectDescriptor): Codec {
  return numberCodec(tag, descriptor, (value) => {
    const count = numberOf(value);
    if (count < 0) return Number(count);
    return typeof count === "number" ? count >>> 0 : Number(BigInt.asUintN(32, count));
  });
}

/**
 * RFC 2578 section 7.1.7: a gauge latches at its maximum, which managers read as "this or more".
 * It does not latch at its minimum here, because managers take that for a real reading.
 */
export function gaugeCodec(descriptor: ObjectDescriptor): Codec {
  const ranges = rangesOf(descriptor);
  const [least, most] = [Math.min(...ranges.flat()), Math.max(...ranges.flat())];
  return numberCodec(Tag.Gauge32, descriptor, (value) => {
    const rounded = Math.round(Number(numberOf(value)));
    if (rounded < least) throw new MeasurementError(`it is below the gauge's minimum of ${least}`);
    return Math.min(rounded, most);
  });
}

export const counter64Codec: Codec = {
  tag: Tag.Counter64,
  encode(value) {
    const given = numberOf(value);
    if (Number.isSafeInteger(given) && given >= 0) return new SafeCounter64(given as number);
    const count = typeof given === "bigint" ? given : BigInt(Math.floor(given));
    if (count < 0n) throw new RangeError("a counter cannot be negative");
    return { tag: Tag.Counter64, data: BigInt.asUintN(64, count) };
  },
  decode: ({ data }) => data,
};

export function enumerationCodec(tag: NumberTag, { labels = {}, form }: ObjectDescriptor): Codec {
  const values = new Map<unknown, Value>();
  const names = new Map<unknown, string | boolean>();
  for (const [label, data] of Object.entries(labels)) {
    const name = form === "boolean" ? label === "true" : label;
    values.set(name, { tag, data });
    if (!names.has(data)) names.set(data, name);
  }
  return {
    tag,
    encode: (value) =>
      values.get(value) ?? expected(form === "boolean" ? "a boolean" : oneOf(labels, value)),
    decode: ({ data }) => names.get(data) ?? expected("a number that has a label"),
  };
}

const LABELS_SHOWN = 8;

export function oneOf(labels: Readonly<Record<string, number>>, given: unknown): string {
  const names = Object.keys(labels);
  const shown = names.slice(0, LABELS_SHOWN).map((name) => `"${name}"`);
  if (names.length > LABELS_SHOWN) shown.push("…");
  return `one of ${shown.join(", ")}${typeof given === "string" ? didYouMean(given, names) : ""}`;
}
