// The limits of the SMI's base types, and helpers that inspect any type.
import type { BaseType } from "../../agent/base/descriptor.js";
import type { MibType, Range, ExactInteger } from "./model.js";

const UNSIGNED: Range = [0, 0xffffffff];

/** The values of each integer type. */
export const VALUE_LIMITS: Partial<Record<BaseType, Range>> = {
  Integer32: [-0x80000000, 0x7fffffff],
  Unsigned32: UNSIGNED,
  Gauge32: UNSIGNED,
  Counter32: UNSIGNED,
  TimeTicks: UNSIGNED,
  Counter64: [0, 0xffffffffffffffffn],
};

/** What devices send as an INTEGER, whether they mean it as signed or not. */
export const SENT_AS_INTEGER: Range = [-0x80000000, 0xffffffff];

export const SIZE_LIMIT: Range = [0, 65535];

export const isInteger = (base: BaseType | undefined): boolean =>
  base !== undefined && base in VALUE_LIMITS;

export const isString = (base: BaseType | undefined): boolean =>
  base === "OctetString" || base === "Opaque";

export const isCounter = (base: BaseType | undefined): boolean =>
  base === "Counter32" || base === "Counter64";

/** An Integer64 is sent as a Counter64, but the rules for counters do not apply to it. */
export const isSigned64 = (type: MibType | undefined): boolean =>
  type?.base === "Counter64" && (type.ranges?.[0]?.[0] ?? 0) < 0;

export const within = (value: ExactInteger, ranges: readonly Range[]): boolean =>
  ranges.some(([min, max]) => value >= min && value <= max);

/** A type, then those that it derives from. */
export function* lineage(type: MibType | undefined): Generator<MibType> {
  for (let each = type; each; each = each.parent) yield each;
}

/** Whether a type has one of these names, or derives from one that has. */
export function derivesFrom(type: MibType | undefined, ...names: readonly string[]): boolean {
  for (let each = type; each; each = each.parent) if (names.includes(each.name ?? "")) return true;
  return false;
}

/** The type itself, or for one restricted in place, the type that it restricts. */
export const namedType = (type: MibType): MibType =>
  type.name === undefined ? (type.parent ?? type) : type;

/** A restriction that a type has and does not just inherit. */
export function ownRestriction<Key extends "ranges" | "sizes" | "labels" | "hint">(
  type: MibType,
  key: Key,
): MibType[Key] | undefined {
  return type[key] === type.parent?.[key] ? undefined : type[key];
}

const byMinimum = (a: Range, b: Range) => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0);

/** The same values, as ranges that ascend and do not overlap. */
export function mergeRanges(ranges: readonly Range[]): Range[] {
  const result: [ExactInteger, ExactInteger][] = [];
  for (const [min, max] of ranges.toSorted(byMinimum)) {
    const last = result.at(-1);
    if (!last || min > last[1]) result.push([min, max]);
    else if (max > last[1]) last[1] = max;
  }
  return result;
}

/** The values or sizes that a type allows and its base type can carry. Undefined if the base type has none. */
export function effectiveRanges(type: MibType, key: "ranges" | "sizes"): Range[] | undefined {
  const limit =
    key === "sizes" ? isString(type.base) && SIZE_LIMIT : type.base && VALUE_LIMITS[type.base];
  if (!limit) return undefined;
  return clipped(type[key], limit) ?? [limit];
}

function clipped(ranges: readonly Range[] | undefined, limit: Range): Range[] | undefined {
  if (!ranges) return undefined;
  const [least, most] = limit;
  // Most types have one range, which is within the limit.
  const only = ranges.length === 1 ? ranges[0] : undefined;
  if (only && only[0] >= least && only[1] <= most) return [only];
  const left = mergeRanges(ranges)
    .filter(([min, max]) => max >= least && min <= most)
    .map(([min, max]): Range => [min < least ? least : min, max > most ? most : max]);
  return left.length > 0 ? left : undefined;
}

/**
 * The values that an agent may send. Vendors write `INTEGER (0..4294967295)`, and their devices send
 * such an INTEGER, so a range that says so may pass 2^31.
 */
export function servedRanges(type: MibType): Range[] | undefined {
  if (isSigned64(type)) return mergeRanges(type.ranges!);
  if (type.base !== "Integer32") return effectiveRanges(type, "ranges");
  return clipped(type.ranges, SENT_AS_INTEGER) ?? effectiveRanges(type, "ranges");
}

/** The numbers of the bits that are set in a value of BITS. */
export function bitsOf(octets: ArrayLike<number>): number[] {
  const all = Array.from({ length: octets.length * 8 }, (_, bit) => bit);
  return all.filter((bit) => octets[bit >> 3]! & (0x80 >> (bit & 7)));
}
