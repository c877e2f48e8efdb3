import type { Value } from "../../ber/value.js";
import type { Bounds } from "../../base/descriptor.js";

/** A row, or a notification's values, by object name. */
export type Row = Readonly<Record<string, unknown>>;

/** Converts a value between the program's form and the wire's. Throws if it is invalid. */
export interface Codec {
  readonly tag: number;
  /** A second tag, for values that the first cannot carry. */
  readonly otherTag?: number;
  /** The lengths that a string may have. */
  readonly sizes?: readonly Bounds[];
  /** `row` is where an InetAddress finds its type. */
  encode(value: unknown, row?: Row): Value;
  /** Takes a value that has this codec's tag. */
  decode(value: Value, row?: Row): unknown;
}

/**
 * A measurement that its type cannot carry. Such values come and go at run time, so even in kept
 * data one is left out and reported, where any other invalid value throws.
 */
export class MeasurementError extends RangeError {}

export function isWithin(bounds: readonly Bounds[], value: number): boolean {
  for (const range of bounds) if (value >= range[0] && value <= range[1]) return true;
  return false;
}

export function describeBounds(bounds: readonly Bounds[]): string {
  return bounds.map(([min, max]) => (min === max ? `${min}` : `${min}..${max}`)).join(" | ");
}

export function expected(what: string): never {
  throw new TypeError(`expected ${what}`);
}
