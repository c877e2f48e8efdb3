// Gives each value of a file the type that its zod schema asks for. YAML alone cannot know that
// `007` is a name, that `yes` is a boolean, or that the value of a variable is a number.
import type { z } from "zod";
import { deferredSchemas, flagOf } from "../settings.js";
import { WrittenScalar } from "./written-scalar.js";

type Schema = z.core.$ZodTypes;
type Mapping = Record<string, unknown>;

const isMapping = (given: unknown): given is Mapping =>
  typeof given === "object" && given !== null && Object.getPrototypeOf(given) === Object.prototype;

const sameWord = (one: unknown, other: string): boolean =>
  String(one).toLowerCase() === other.toLowerCase();

/**
 * Turns a file's content into the schema's input. Keys and fixed words may be in any letter case.
 * What does not fit is left as YAML read it, for the schema to refuse.
 */
export function coerce(given: unknown, schema?: z.core.$ZodType): unknown {
  const options = schema ? optionsOf(schema) : [];
  if (given instanceof WrittenScalar) return coerceScalar(given, options);
  if (Array.isArray(given)) {
    const element = ofType(options, "array")[0]?._zod.def.element;
    return given.map((item) => coerce(item, element));
  }
  return isMapping(given) ? coerceMapping(given, options) : given;
}

/** The basic schemas that a value may match, without wrappers and unions. */
function optionsOf(schema: z.core.$ZodType): Schema[] {
  const deferred = deferredSchemas.get(schema);
  if (deferred) return optionsOf(deferred);
  const { def } = (schema as Schema)._zod;
  if ("innerType" in def) return optionsOf(def.innerType);
  if (def.type === "union") return def.options.flatMap(optionsOf);
  if (def.type === "lazy") return optionsOf(def.getter());
  if (def.type !== "pipe") return [schema as Schema];
  return optionsOf(def.in._zod.def.type === "transform" ? def.out : def.in);
}

function ofType<Type extends Schema["_zod"]["def"]["type"]>(options: Schema[], type: Type) {
  type Match = Extract<Schema, { _zod: { def: { type: Type } } }>;
  return options.filter((option): option is Match => option._zod.def.type === type);
}

/** The values of enumerations and literals. */
const fixedValuesOf = (options: Schema[]): unknown[] =>
  options.flatMap(({ _zod: { def } }) => {
    if (def.type === "enum") return Object.values(def.entries);
    return def.type === "literal" ? def.values : [];
  });

function coerceScalar(scalar: WrittenScalar, options: Schema[]): unknown {
  const { value, text } = scalar;
  const takes = (type: "string" | "number" | "boolean" | "null"): boolean =>
    ofType(options, type).length > 0;
  if (takes("string")) scalar.refuseCutText();
  if (takes("null")) scalar.refuseEmpty();
  if (value === null) return null;

  const fixed = fixedValuesOf(options);
  if (fixed.includes(value)) return value;
  if (takes("string")) return text;
  if (takes("number") && /^-?\d+(\.\d+)?$/.test(text)) return Number(text);
  const flag = takes("boolean") ? flagOf(text) : undefined;
  const [word, rival] = fixed.filter((each) => sameWord(each, text));
  return flag ?? (rival === undefined ? word : undefined) ?? value;
}

function coerceMapping(given: Mapping, options: Schema[]): Mapping {
  const shapes = ofType(options, "object").map((option) => option._zod.def.shape);
  const shape = shapes.find((each) => hasLiteralsOf(given, each)) ?? shapes[0] ?? {};
  const recordValue = ofType(options, "record")[0]?._zod.def.valueType;
  const known = Object.keys(shape);
  const taken = new Set(Object.keys(given));
  const entries = Object.entries(given).map(([written, value]) => {
    const key = known.find((each) => sameWord(each, written));
    // A key that is given in two spellings keeps the odd one, which the schema then refuses.
    if (key === undefined || (key !== written && taken.has(key)))
      return [written, coerce(value, recordValue)];
    taken.add(key);
    return [key, coerce(value, shape[key])];
  });
  return Object.fromEntries(entries) as Mapping;
}

/** Picks the option of a discriminated union. */
function hasLiteralsOf(given: Mapping, shape: z.core.$ZodShape): boolean {
  return Object.entries(shape).every(([key, schema]) => {
    if (schema._zod.def.type !== "literal") return true;
    const value = Object.entries(given).find(([written]) => sameWord(key, written))?.[1];
    return fixedValuesOf(optionsOf(schema)).includes(coerce(value, schema));
  });
}
