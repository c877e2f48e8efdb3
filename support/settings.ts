// Checks settings against a zod schema, in words that name the key and never show a value.
import type { z } from "zod";
import { InputError } from "./errors.js";
import { didYouMean } from "./suggest.js";

export type Path = readonly PropertyKey[];

export interface Fault {
  readonly path: Path;
  readonly message: string;
  /** The type that was wanted, where the fault is that of a wrong type. */
  readonly expected?: string;
}

const FAULTS_SHOWN = 20;

export function checkSettings<Schema extends z.ZodType>(
  schema: Schema,
  given: unknown,
): { value: z.output<Schema> } | { faults: Fault[] } {
  const result = schema.safeParse(given, { error: wording });
  return result.success ? { value: result.data } : { faults: faultsOf(result.error.issues, []) };
}

/** Throws an InputError whose lines each start with `subject`. */
export function parseSettings<Schema extends z.ZodType>(
  schema: Schema,
  given: unknown,
  subject: string,
): z.output<Schema> {
  const result = checkSettings(schema, given);
  if ("value" in result) return result.value;
  throw faultsError(result.faults, () => subject);
}

export function faultsError(faults: readonly Fault[], placeOf: (path: Path) => string): InputError {
  const lines = faults.slice(0, FAULTS_SHOWN).map(({ path, message }) => {
    const key = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
    return [placeOf(path), key.join("").replace(/^\./, ""), message].filter(Boolean).join(": ");
  });
  if (faults.length > FAULTS_SHOWN) lines.push(`and ${faults.length - FAULTS_SHOWN} more`);
  return new InputError(lines.join("\n"));
}

const TYPE_NAMES: Record<string, string> = {
  array: "a list",
  object: "a set of keys and values",
  record: "a set of keys and values",
  int: "a whole number",
  boolean: "true or false",
};

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys") {
    const known = Object.keys((issue.inst as Partial<z.ZodObject>).shape ?? {});
    const advice = (key: string): string =>
      didYouMean(key, known) || `; expected one of ${known.join(", ")}`;
    return issue.keys.map((key) => `unknown key${advice(key)}`).join("\n");
  }
  if (issue.code === "invalid_value")
    return `expected one of ${issue.values.map(String).join(", ")}`;
  if (issue.code !== "invalid_type") return undefined;
  const expected = `expected ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
  return issue.input === undefined ? `missing; ${expected}` : expected;
}

function faultsOf(issues: readonly z.core.$ZodIssue[], outer: Path): Fault[] {
  return issues.flatMap((issue): Fault[] => {
    const path = [...outer, ...issue.path];
    if (issue.code === "unrecognized_keys") {
      const messages = issue.message.split("\n");
      return issue.keys.map((key, at) => ({
        path: [...path, key],
        message: messages[at] ?? "unknown key",
      }));
    }
    if (issue.code === "invalid_union" && issue.errors.length > 0) {
      return unionFaults(
        issue.errors.map((option) => faultsOf(option, path)),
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

/** The faults of the option that has the value's type; if none has, what each option expected. */
function unionFaults(options: readonly Fault[][], path: Path): Fault[] {
  const isOtherType = (fault: Fault): boolean =>
    fault.path.length === path.length && !!fault.expected;
  const near = options.filter((faults) => !faults.some(isOtherType));
  if (near.length > 0)
    return near.reduce((best, next) => (next.length < best.length ? next : best));
  const faults = options.flat().filter(isOtherType);
  const message = faults.map((fault, at) =>
    at === 0 ? fault.message : fault.message.replace(/^.*expected /, ""),
  );
  return [{ ...faults[0]!, message: [...new Set(message)].join(" or ") }];
}
