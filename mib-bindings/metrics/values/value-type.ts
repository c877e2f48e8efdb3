// The type and scale of a declared value, and the check of each value against them.
import { isIP, isIPv4 } from "node:net";
import { types } from "node:util";
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import { encode, hasFraction } from "../encoding.js";
import type { Catalogue } from "../mib/catalogue.js";
import type { Entry, Signature, ValueType } from "../mib/entry.js";
import type { ValueLeaf } from "../mib/layout.js";
import type { Metric } from "../source.js";
import type { ValueDetails } from "./declaration.js";

/** The scale of a gauge from a registry, so the least that a fraction gets here. */
const USUAL_DECIMALS = 3;

/** The type that the details state or imply. */
export function declaredType(details: ValueDetails): ValueType | undefined {
  if (details.labels) return "enum";
  const isNumber = (details.units ?? details.min ?? details.max) !== undefined;
  return details.type ?? (isNumber ? "gauge" : undefined);
}

function typeOfValue(value: unknown): ValueType | undefined {
  if (typeof value === "number" || typeof value === "bigint") return "gauge";
  if (typeof value === "string") return "text";
  if (typeof value === "boolean") return "boolean";
  return types.isDate(value) ? "date" : undefined;
}

export const isAbsent = (value: unknown): value is null | undefined =>
  value === undefined || value === null;

/** Database drivers give large numbers as strings. */
export function numberFrom(value: unknown): number | bigint | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value !== "string") return undefined;
  if (/^-?\d{1,20}$/.test(value)) return BigInt(value);
  return /^-?\d+\.\d+$/.test(value) ? Number(value) : undefined;
}

/** A socket that listens on both families gives an IPv4 peer as `::ffff:192.0.2.1`. */
const bareAddress = (value: unknown): string =>
  typeof value === "string" ? value.replace(/^::ffff:(?=\d+\.)|%.*$/gi, "") : "";

/** For each type: what is expected, and the value in its one form, or undefined if it has none. */
const READERS: Record<ValueType, readonly [string, (value: unknown) => unknown]> = {
  gauge: ["a number", numberFrom],
  counter: ["a number", numberFrom],
  text: [
    "a string",
    (value) =>
      typeof value !== "object" && typeOfValue(value)
        ? (value as string | number).toString()
        : undefined,
  ],
  boolean: ["a boolean", (value) => (typeof value === "boolean" ? value : undefined)],
  enum: ["one of its labels", (value) => value],
  date: [
    "a valid Date",
    (value) =>
      types.isDate(value) && value.getUTCFullYear() >>> 16 === 0 && !Number.isNaN(+value)
        ? value
        : undefined,
  ],
  duration: [
    "milliseconds, from 0 up",
    (value) => (Number(numberFrom(value)) >= 0 ? Number(value) : undefined),
  ],
  ipAddress: [
    "an IPv4 address",
    (value) => (isIPv4(bareAddress(value)) ? bareAddress(value) : undefined),
  ],
  inetAddress: [
    "an IP address",
    (value) => (isIP(bareAddress(value)) ? bareAddress(value) : undefined),
  ],
};

/** Enough for three digits of the first fraction, but not so many that a number overflows. */
function pickDecimals(numbers: readonly number[]): number {
  const fraction = numbers.find(hasFraction);
  if (fraction === undefined) return 0;
  const zeros = -Math.floor(Math.log10(Math.abs(fraction))) - 1;
  const wanted = Math.min(Math.max(USUAL_DECIMALS, Math.min(zeros + 3, 6), zeros + 2), 9);
  const largest = numbers.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  return Math.min(wanted, Math.max(Math.floor(Math.log10(MAX_INTEGER / largest)), 1));
}

/** A value's place in the module. Once it is made, it does not change while the program runs. */
export class TypedValue {
  readonly #labels: ReadonlySet<unknown> | undefined;

  private constructor(
    readonly metric: Metric & { readonly type: ValueType },
    private readonly details: ValueDetails,
  ) {
    this.#labels = details.labels && new Set(details.labels);
  }

  /**
   * The type is the declared one, or else that of the first of `values`, or else the recorded one.
   * Returns undefined while there is none of these.
   */
  static settle(
    place: Pick<Signature, "name" | "labels" | "event">,
    details: ValueDetails,
    values: readonly unknown[],
    catalogue?: Catalogue,
  ): TypedValue | undefined {
    const recorded = catalogue ? recordedValues(catalogue, place) : [];
    const type =
      declaredType(details) ??
      typeOfValue(values.find(typeOfValue)) ??
      (recorded.find(({ isObsolete }) => !isObsolete)?.type as ValueType | undefined);
    if (!type) return undefined;
    const { description: help = "", labels, units, min, max } = details;
    const isNumber = type === "gauge" || type === "counter";
    const numbers = (): number[] =>
      [...values, min, max].map((each) => Number(numberFrom(each))).filter(Number.isFinite);
    const decimals = isNumber
      ? (details.decimals ??
        recorded.find((entry) => entry.type === type)?.decimals ??
        pickDecimals(numbers()))
      : 0;
    const isWhole = isNumber && decimals === 0 && details.decimals === undefined;
    const attributes = { declared: true, values: labels, units, min, max } as const;
    return new TypedValue({ ...place, type, decimals, help, attributes, isWhole }, details);
  }

  /** The value in the one form of its type. Returns undefined if it is not of that type or range. */
  check(value: unknown): unknown {
    const checked = READERS[this.metric.type][1](value);
    if (this.#labels) return this.#labels.has(checked) ? checked : undefined;
    const { min = -Infinity, max = Infinity } = this.details;
    const isNumber = typeof checked === "number" || typeof checked === "bigint";
    const hasRange = (this.details.min ?? this.details.max) !== undefined;
    return isNumber && hasRange && (checked < min || checked > max) ? undefined : checked;
  }

  /** What `check` accepts. */
  get expected(): string {
    const { min, max } = this.details;
    const from = min === undefined ? "" : ` from ${min}`;
    return READERS[this.metric.type][0] + from + (max === undefined ? "" : ` up to ${max}`);
  }

  /** The value as its object carries it. Throws a RangeError that says why it cannot. */
  encode(value: unknown, leaf: ValueLeaf): unknown {
    const checked = this.check(value);
    if (checked === undefined) throw new RangeError(`expected ${this.expected}`);
    if (this.metric.isWhole && hasFraction(checked)) {
      throw new RangeError("expected a whole number, as it has no decimals");
    }
    const encoded = encode(checked, leaf);
    if (encoded === undefined) throw new RangeError(`the value does not fit ${leaf.name}`);
    return encoded;
  }
}

/** What the file has in this place: the current entries first, and then the smallest scale. */
function recordedValues(
  catalogue: Catalogue,
  { name, labels, event }: Pick<Signature, "name" | "labels" | "event">,
): Entry[] {
  return catalogue
    .named(name)
    .filter((entry) => entry.type in READERS && entry.event === event)
    .filter((entry) => JSON.stringify(entry.labels) === JSON.stringify(labels))
    .sort((a, b) => Number(a.isObsolete) - Number(b.isObsolete) || a.decimals - b.decimals);
}

/** The problem with a value that `check` refused, or that gave no type. It never shows the value. */
export function mismatch(value: unknown, typed: TypedValue | undefined): string {
  const expected = typed?.expected ?? "a number, a string, a boolean or a Date";
  return `a value of type ${typeof value} is left out: expected ${expected}`;
}
