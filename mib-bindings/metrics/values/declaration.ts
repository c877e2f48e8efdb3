// What a program may hand to `serveValues`.
import * as z from "zod";
import { InputError } from "../../../support/errors.js";
import { parseSettings } from "../../../support/settings.js";

/** A number is a gauge, a string is text, and a boolean a TruthValue. The others are absent. */
type Plain = number | bigint | string | boolean | null | undefined;
type Getter<Result> = () => Result | PromiseLike<Result>;

export interface ValueDetails {
  /** By default that of the first value. */
  readonly type?: "gauge" | "counter" | "text" | "boolean";
  /** For the MIB file. */
  readonly description?: string;
  /** How many decimal places a number keeps, from 0 to 9. By default none. */
  readonly decimals?: number;
}

export interface DescribedValue extends ValueDetails {
  readonly get: Getter<Plain>;
}

export interface ValueTable {
  /** The keys that tell the rows apart. */
  readonly index: string | readonly string[];
  readonly rows: Iterable<object> | Getter<Iterable<object>>;
  readonly description?: string;
  /** The keys to serve. By default all that the rows have. */
  readonly columns?: Readonly<Record<string, ValueDetails>>;
}

export type Values = Readonly<Record<string, Plain | Getter<Plain> | DescribedValue | ValueTable>>;

/** @internal */
export type NamedValue = { readonly name: string } & (DescribedValue | ValueTable);

const isFunction = (given: unknown): boolean => typeof given === "function";
const description = z.string().optional();
const details = z.strictObject({
  type: z.enum(["gauge", "counter", "text", "boolean"]).optional(),
  description,
  decimals: z.int().min(0).max(9).optional(),
});
const described = details.extend({ get: z.custom(isFunction, "expected a function") });
const table = z.strictObject({
  index: z.union([z.string(), z.array(z.string()).min(1)]),
  rows: z.custom(
    (given) => isFunction(given) || Symbol.iterator in Object(given),
    "expected a list of rows, or a function that gives one",
  ),
  description,
  columns: z.record(z.string(), details).optional(),
});

/** @internal */
export function checkValues(values: Values): NamedValue[] {
  if (Object(values) !== values || Symbol.iterator in values) {
    throw new InputError("serveValues: expected values by name, such as { waiting: () => 3 }");
  }
  return Object.entries(values).map(([name, given]): NamedValue => {
    if (typeof given === "function") return { name, get: () => given.call(values) };
    // Read each time, since the program may change it.
    if (typeof given !== "object" || given === null)
      return { name, get: () => values[name] as Plain };
    const subject = `serveValues: ${name}`;
    if (Symbol.iterator in given) {
      throw new InputError(`${subject}: a list needs an index, as in { index: "name", rows }`);
    }
    parseSettings("rows" in given || "index" in given ? table : described, given, subject);
    if ("get" in given) return { ...given, name, get: () => given.get() };
    const rows = (): ReturnType<Getter<Iterable<object>>> =>
      typeof given.rows === "function" ? given.rows() : given.rows;
    return { ...given, name, rows };
  });
}
