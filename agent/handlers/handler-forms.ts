// Detects the form of a handler, and checks at run time what the types check in TypeScript.
import { types } from "node:util";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import type {
  KeptScalar,
  KeptTable,
  ListedTable,
  LiveScalar,
  RowRules,
  RowWriters,
} from "./data/handlers.js";
import type { Cursor } from "./tables/cursor-rows.js";
import type { Row } from "./values/codec.js";
import type { MibObject } from "./values/mib-object.js";
import { isRaw } from "./values/raw.js";

export type KeptTableForm = KeptTable<unknown> & RowRules<Row>;
export type ListedTableForm = ListedTable<unknown> & RowWriters<Row>;
export type CursorTableForm = { cursor: Cursor; columns?: readonly string[] } & RowWriters<Row>;

type Check = readonly [expected: string, test: (value: unknown) => boolean];

const ANYTHING: Check = ["a value", () => true];
const FUNCTION: Check = ["a function", (value) => typeof value === "function"];
const COUNT: Check = ["a number from 0 up", (value) => typeof value === "number" && value >= 0];
const NAME: Check = ["a column's name", (value) => typeof value === "string"];
const NAMES: Check = ["an array of column names", Array.isArray];
const PERSISTENCE: Check = [
  '"managers", "all" or "none"',
  (value) => value === "managers" || value === "all" || value === "none",
];

const ROW_RULES = {
  validate: FUNCTION,
  required: NAMES,
  maxRows: COUNT,
  statusColumn: NAME,
  storageColumn: NAME,
};
const ROW_WRITERS = {
  ...ROW_RULES,
  set: FUNCTION,
  create: FUNCTION,
  destroy: FUNCTION,
  undo: FUNCTION,
};
const WRITING_KEYS = ["set", "create", "destroy", "undo", "validate"];
const ALL_KEYS = [
  ...Object.keys(ROW_WRITERS),
  "get",
  "value",
  "rows",
  "cursor",
  "columns",
  "maxAge",
  "persist",
];

type Given = Readonly<Record<string, unknown>>;

/** A copy of a handler object with its keys checked and its methods bound. */
function read(given: Given, checks: Readonly<Record<string, Check>>, isWritable: boolean): unknown {
  const isPlain = Object.getPrototypeOf(given) === Object.prototype;
  for (const key of isPlain ? Object.keys(given) : []) {
    if (Object.hasOwn(checks, key) || given[key] === undefined) continue;
    const advice = ALL_KEYS.includes(key)
      ? `; this form takes ${Object.keys(checks).join(", ")}`
      : didYouMean(key, Object.keys(checks));
    throw new InputError(`"${key}" is not allowed here${advice}`);
  }
  const form: Record<string, unknown> = {};
  for (const [key, [expected, test]] of Object.entries(checks)) {
    const value = given[key];
    if (value === undefined) continue;
    if (!test(value)) throw new InputError(`${key} must be ${expected}`);
    if (!isWritable && WRITING_KEYS.includes(key)) {
      throw new InputError(`it is read-only in its MIB, so it cannot have ${key}`);
    }
    form[key] = typeof value === "function" ? value.bind(given) : value;
  }
  return form;
}

function isOptions(given: unknown): given is Given {
  const isValue =
    Array.isArray(given) || given instanceof Uint8Array || types.isDate(given) || isRaw(given);
  return typeof given === "object" && given !== null && !isValue;
}

export function scalarForm(
  given: unknown,
  { isReadable, isWritable }: MibObject,
): KeptScalar<unknown> | LiveScalar<unknown> {
  if (typeof given === "function") return { get: given as LiveScalar<unknown>["get"] };
  if (!isOptions(given)) return { value: given };
  if ("value" in given && !("get" in given)) {
    const checks = { value: ANYTHING, validate: FUNCTION, persist: PERSISTENCE };
    return read(given, checks, isWritable) as KeptScalar<unknown>;
  }
  const checks = { get: FUNCTION, set: FUNCTION, validate: FUNCTION, undo: FUNCTION };
  const form = read(given, checks, isWritable) as Partial<LiveScalar<unknown>>;
  if (form.set && !isReadable) form.get ??= () => undefined;
  if (!form.get)
    throw new InputError("expected a value, a function, or an object with get or value");
  return form as LiveScalar<unknown>;
}

export type TableForm =
  | { readonly kind: "kept"; readonly form: KeptTableForm }
  | { readonly kind: "listed"; readonly form: ListedTableForm }
  | { readonly kind: "cursor"; readonly form: CursorTableForm };

export function tableForm(given: unknown, isWritable: boolean): TableForm {
  const options = isOptions(given) ? given : { rows: given };
  if (Array.isArray(options.rows)) {
    const checks = { rows: ANYTHING, persist: PERSISTENCE, ...ROW_RULES };
    return { kind: "kept", form: read(options, checks, isWritable) as KeptTableForm };
  }
  if (options.cursor !== undefined) {
    const checks = { cursor: FUNCTION, columns: NAMES, ...ROW_WRITERS };
    return { kind: "cursor", form: read(options, checks, isWritable) as CursorTableForm };
  }
  if (typeof options.rows !== "function") {
    throw new InputError("expected an array of rows, a function, or an object with rows or cursor");
  }
  const checks = { rows: FUNCTION, maxAge: COUNT, ...ROW_WRITERS };
  return { kind: "listed", form: read(options, checks, isWritable) as ListedTableForm };
}
