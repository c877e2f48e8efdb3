// Checks a declaration, and gives plain JavaScript the errors that the types give TypeScript.
import { types } from "node:util";
import * as z from "zod";
import { MAX_INTEGER } from "../../../agent/base/integers.js";
import { InputError } from "../../../support/errors.js";
import { parseSettings } from "../../../support/settings.js";
import { MAX_LABELS } from "../mib/catalogue.js";
import { VALUE_TYPES } from "../mib/entry.js";
import { decimalsSchema } from "../options.js";
import type {
  KeptValue,
  LiveValue,
  PlainValue,
  ValueDetails,
  Values,
  ValueTable,
} from "./declaration.js";
import { declaredType } from "./value-type.js";

const MAX_ENUMERATION = 1000;
const MAX_UNITS = 64;

const isFunction = (given: unknown): boolean => typeof given === "function";
const isUnique = (words: readonly string[]): boolean => new Set(words).size === words.length;
const handler = z.custom(isFunction, "expected a function");
const description = z.string().optional();
const typeName = z.enum(VALUE_TYPES).exclude(["enum"]);

/** The first contradiction among a value's keys, as the key and what is wrong with it. */
function contradictionIn(given: ValueDetails & Record<string, unknown>): string[] | undefined {
  const { min = -Infinity, max = Infinity, decimals = 0 } = given;
  const type = declaredType(given);
  const has = (key: string): boolean => given[key] !== undefined && given[key] !== false;
  if (has("labels") && has("type")) return ["type", "an enumeration has labels, and no type"];
  const forGauges = ["min", "max"].find(has);
  if (forGauges && type !== "gauge") return [forGauges, "only a gauge has a range"];
  if (has("units") && type !== "gauge" && type !== "counter")
    return ["units", "only a gauge or a counter has units"];
  if (min > max) return ["min", "it is greater than max"];
  const most = MAX_INTEGER / 10 ** decimals;
  const outside = (["min", "max"] as const).find((key) => Math.abs(given[key] ?? 0) > most);
  if (outside) return [outside, `expected at most ${most}, and at least -${most}`];
  const writer = ["set", "writable"].find(has);
  const direct = writer ?? ("value" in given ? "value" : undefined);
  if (direct && (type === "counter" || type === "inetAddress"))
    return [direct, `a value of type ${type} can only have get`];
  const needsWriter = ["validate", "undo"].find(has);
  if (needsWriter && !writer) return [needsWriter, "it needs set, or writable"];
  return undefined;
}

const detailsShape = {
  type: typeName.optional(),
  labels: z
    .array(z.string())
    .min(1)
    .max(MAX_ENUMERATION)
    .refine(isUnique, "a label is listed twice")
    .optional(),
  description,
  decimals: decimalsSchema.optional(),
  units: z.string().min(1).max(MAX_UNITS).optional(),
  min: z.number().optional(),
  max: z.number().optional(),
};

const detailsWith = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.strictObject({ ...detailsShape, ...shape }).superRefine((given, context) => {
    const [key, message] = contradictionIn(given as Record<string, unknown>) ?? [];
    if (key) context.addIssue({ code: "custom", path: [key], message });
  });

const details = detailsWith({});
const validate = handler.optional();
const live = detailsWith({ get: handler, set: validate, validate, undo: validate });
const kept = detailsWith({
  value: z.unknown(),
  writable: z.boolean().optional(),
  validate,
  persist: z.enum(["managers", "all", "none"]).optional(),
});
const indexKey = z.string().min(1, "expected the name of a key");
const table = z.strictObject({
  index: z.union([
    indexKey,
    z.array(indexKey).min(1).max(MAX_LABELS).refine(isUnique, "a key is listed twice"),
  ]),
  rows: z.custom(
    (given) => isFunction(given) || Symbol.iterator in Object(given),
    "expected a list of rows, or a function that gives one",
  ),
  description,
  columns: z.record(z.string(), details).optional(),
});

const field = z.preprocess(
  (given) => (typeof given === "string" ? { type: given } : given),
  details.refine((given) => declaredType(given) !== undefined, "expected a type, or labels"),
);

export const eventsSchema = z.record(
  z.string(),
  z.strictObject({
    description,
    fields: z
      .record(z.string(), field)
      .refine((all) => Object.keys(all).length <= MAX_LABELS, `expected at most ${MAX_LABELS}`)
      .default({}),
  }),
);

export type EventSettings = z.output<typeof eventsSchema>;

/** Each value in its long form. The program's own objects are kept, so that `this` works in them. */
export function checkValues(values: Values): Map<string, LiveValue | KeptValue | ValueTable> {
  if (Object(values) !== values || Symbol.iterator in values) {
    throw new InputError("serveValues: expected values by name, such as { waiting: () => 3 }");
  }
  const longFormOf = (name: string, given: Values[string]): LiveValue | KeptValue | ValueTable => {
    if (typeof given === "function") return { get: () => given.call(values) };
    // Read each time, since the program may change it.
    if (typeof given !== "object" || given === null || types.isDate(given))
      return { get: () => values[name] as PlainValue };
    const subject = `serveValues: ${name}`;
    if (Symbol.iterator in given) {
      throw new InputError(`${subject}: a list needs an index, as in { index: "name", rows }`);
    }
    const scalar = "value" in given && !("get" in given) ? kept : live;
    parseSettings("rows" in given || "index" in given ? table : scalar, given, subject);
    return given;
  };
  return new Map(Object.entries(values).map(([name, given]) => [name, longFormOf(name, given)]));
}
