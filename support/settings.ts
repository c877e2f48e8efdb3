// Checks settings against a zod schema. Messages name the key and never show a value.
import * as z from "zod";
import { InputError } from "./errors.js";
import { oneLine } from "./one-line.js";
import { didYouMean } from "./suggest.js";

export type Path = readonly PropertyKey[];

/** One thing that is wrong with the settings. */
export interface SettingsIssue {
  readonly path: Path;
  readonly message: string;
  /** Set if the value has the wrong type. */
  readonly expected?: string;
}

const MAX_ISSUES_SHOWN = 20;
/** Starts the message of an issue whose key must not be shown. */
const UNNAMED_KEY = "unknown key, not shown as it may hold a secret";
/** A mapping that has one of these keys holds a secret. */
const NEAR_SECRETS = ["password", "community", "auth", "securityName"];

/** The schemas that `deferred` was given. */
export const deferredSchemas = new WeakMap<z.core.$ZodType, z.core.$ZodType>();

/** Accepts any value, to be checked against `schema` later. A file's value is still read as that type. */
export function deferred(schema: z.core.$ZodType): z.ZodType {
  const anything = z.unknown().optional();
  deferredSchemas.set(anything, schema);
  return anything;
}

/** Returns the parsed value, or all the issues. */
export function checkSettings<Schema extends z.ZodType>(
  schema: Schema,
  given: unknown,
): { value: z.output<Schema> } | { issues: SettingsIssue[] } {
  // Settings are checked once or twice, so it does not pay to compile a parser for them.
  const result = schema.safeParse(given, { error: errorMessage, jitless: true });
  return result.success
    ? { value: result.data }
    : { issues: flattenIssues(result.error.issues, []) };
}

/** Throws an InputError whose lines each start with `subject`. */
export function parseSettings<Schema extends z.ZodType>(
  schema: Schema,
  given: unknown,
  subject: string,
): z.output<Schema> {
  const result = checkSettings(schema, given);
  if ("value" in result) return result.value;
  throw settingsError(result.issues, () => subject);
}

/** An error with a line for each issue. `hintOf` returns text to add to a line. */
export function settingsError(
  issues: readonly SettingsIssue[],
  placeOf: (path: Path) => string,
  hintOf: (path: Path) => string = () => "",
): InputError {
  const lines = issues.slice(0, MAX_ISSUES_SHOWN).map(({ path, message }) => {
    const key = (message.startsWith(UNNAMED_KEY) ? path.slice(0, -1) : path)
      .map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`))
      .join("");
    const parts = [placeOf(path), key.replace(/^\./, ""), message].filter(Boolean);
    return oneLine(parts.join(": ") + hintOf(path));
  });
  if (issues.length > MAX_ISSUES_SHOWN) lines.push(`and ${issues.length - MAX_ISSUES_SHOWN} more`);
  return new InputError(lines.join("\n"));
}

/** Reads a boolean as YAML 1.1 or a shell script would write it. */
export function flagOf(text: string): boolean | undefined {
  if (/^(true|yes|y|on|1)$/i.test(text)) return true;
  return /^(false|no|n|off|0)$/i.test(text) ? false : undefined;
}

/** A typing mistake can turn a password, or a part of one, into a key. */
function unknownKey(key: string, value: unknown, known: readonly string[]): string {
  const expected = `; expected one of ${known.join(", ")}`;
  if (value === null) {
    const advice = 'a ": " may be missing, or a value that has a comma may need quotes';
    return `${UNNAMED_KEY}: ${advice}${expected}`;
  }
  const meant = didYouMean(key, known);
  const isHarmless = meant !== "" || !known.some((other) => NEAR_SECRETS.includes(other));
  if (isHarmless && /^[a-z$_-]{1,40}$/i.test(key)) return `unknown key${meant || expected}`;
  return UNNAMED_KEY + (meant || expected);
}

const TYPE_NAMES: Record<string, string> = {
  array: "a list",
  object: "a set of keys and values",
  record: "a set of keys and values",
  int: "a whole number",
  boolean: "true or false",
};

function errorMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys") {
    const known = Object.keys((issue.inst as Partial<z.ZodObject>).shape ?? {});
    return issue.keys.map((key) => unknownKey(key, issue.input?.[key], known)).join("\n");
  }
  if (issue.code === "invalid_value")
    return `expected one of ${issue.values.map(String).join(", ")}`;
  if (issue.code !== "invalid_type") return undefined;
  const expected = `expected ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
  if (issue.input === null) return `has no value; ${expected}`;
  return issue.input === undefined ? `missing; ${expected}` : expected;
}

function flattenIssues(issues: readonly z.core.$ZodIssue[], outer: Path): SettingsIssue[] {
  return issues.flatMap((issue): SettingsIssue[] => {
    const path = [...outer, ...issue.path];
    if (issue.code === "unrecognized_keys") {
      const messages = issue.message.split("\n");
      return issue.keys.map((key, at) => ({
        path: [...path, key],
        message: messages[at] ?? "unknown key",
      }));
    }
    if (issue.code === "invalid_union" && issue.errors.length > 0) {
      return unionIssues(
        issue.errors.map((option) => flattenIssues(option, path)),
        path,
      );
    }
    return [
      {
        path,
        message: issue.message,
        ...(issue.code === "invalid_type" && { expected: issue.expected }),
      },
    ];
  });
}

/** The issues of the option that has the value's type; if none has, what each option expected. */
function unionIssues(options: readonly SettingsIssue[][], path: Path): SettingsIssue[] {
  const isOtherType = (issue: SettingsIssue): boolean =>
    issue.path.length === path.length && !!issue.expected;
  const near = options.filter((issues) => !issues.some(isOtherType));
  if (near.length > 0)
    return near.reduce((best, next) => (next.length < best.length ? next : best));
  const issues = options.flat().filter(isOtherType);
  const message = issues.map((issue, at) =>
    at === 0 ? issue.message : issue.message.replace(/^.*expected /, ""),
  );
  return [{ ...issues[0]!, message: [...new Set(message)].join(" or ") }];
}
