import { didYouMean } from "../../../support/suggest.js";
import { Tag } from "../../ber/tag.js";
import type { NumberTag, Value } from "../../ber/value.js";
import type { Bounds, ObjectDescriptor } from "../../ground/descriptor.js";
import { type Codec, describeBounds, expected, isWithin } from "./codec.js";

const SIGNED: Bounds = [-(2 ** 31), 2 ** 31 - 1];
const UNSIGNED: Bounds = [0, 2 ** 32 - 1];

/** The MIB's ranges, cut to what the base type can carry. */
export function rangesOf({ type, range }: ObjectDescriptor): readonly Bounds[] {
  const [least, most] = type === "Integer32" ? SIGNED : UNSIGNED;
  return range?.map(([min, max]) => [Math.max(min, least), Math.min(max, most)]) ?? [[least, most]];
}

function finite(value: unknown): number {
  return typeof value === "number" && Number.isFinite(value) ? value : expected("a finite number");
}

/** `fit` brings a measurement into its type: it is where counters wrap and gauges latch. */
function numberCodec(
  tag: NumberTag,
  ranges: readonly Bounds[],
  fit: (value: number) => number,
): Codec {
  const checked = (data: number): number => {
    if (isWithin(ranges, data)) return data;
    throw new RangeError(`it is outside ${describeBounds(ranges)}`);
  };
  return {
    tag,
    encode: (value) => ({ tag, data: checked(fit(finite(value))) }),
    decode: ({ data }) => checked(data as number),
  };
}

export function exactCodec(tag: NumberTag, descriptor: ObjectDescriptor): Codec {
  const whole = (value: number): number =>
    Number.isInteger(value) ? value : expected("an integer");
  return numberCodec(tag, rangesOf(descriptor), whole);
}

/** RFC 2578 sections 7.1.6 and 7.1.8. */
export function wrappingCodec(tag: NumberTag, descriptor: ObjectDescriptor): Codec {
  return numberCodec(tag, rangesOf(descriptor), (value) => (value < 0 ? value : value >>> 0));
}

/** RFC 2578 section 7.1.7. */
export function gaugeCodec(descriptor: ObjectDescriptor): Codec {
  const ranges = rangesOf(descriptor);
  const [least, most] = [Math.min(...ranges.flat()), Math.max(...ranges.flat())];
  const latch = (value: number): number => Math.min(Math.max(Math.round(value), least), most);
  return numberCodec(Tag.Gauge32, ranges, latch);
}

export const counter64Codec: Codec = {
  tag: Tag.Counter64,
  encode(value) {
    const count = typeof value === "bigint" ? value : BigInt(Math.floor(finite(value)));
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
