// One difference between two versions of a module, and how serious it is.

/** The part of a definition that changed. */
export type Aspect =
  | "added"
  | "removed"
  | "name"
  | "oid"
  | "kind"
  | "type"
  | "range"
  | "size"
  | "enumeration"
  | "display-hint"
  | "units"
  | "access"
  | "default"
  | "index"
  | "objects"
  | "members"
  | "requirements"
  | "status"
  | "description"
  | "reference"
  | "header"
  | "revision";

export interface Verdict {
  /** Whether RFC 2578 section 10 allows it, with RFC 2579 section 5 and RFC 2580 section 7. */
  readonly allowed: boolean;
  /** Whether a manager that was set up for the old version can go wrong with the new one. */
  readonly breaking: boolean;
}

export const ALLOWED: Verdict = { allowed: true, breaking: false };
export const NOT_ALLOWED: Verdict = { allowed: false, breaking: false };
export const BREAKING: Verdict = { allowed: false, breaking: true };

/** One difference between two versions of a MIB module. */
export interface MibChange extends Verdict {
  readonly module: string;
  /** The definition's old name, or the module's name for a change in its header. */
  readonly name: string;
  readonly aspect: Aspect;
  readonly message: string;
  /** Where the definition is in the new version, or in the old one if it was removed. */
  readonly file: string;
  readonly line: number;
}

/** A change whose definition the caller knows. */
export type Difference = readonly [aspect: Aspect, verdict: Verdict, message: string];

type Verdicts = Readonly<Record<"added" | "changed" | "removed", Verdict>>;

/** Compares an optional clause, given as the text to show for it. */
export function* compareClause(
  aspect: Aspect,
  clause: string,
  [old, now]: readonly [string | undefined, string | undefined],
  verdicts: Verdicts,
): Iterable<Difference> {
  if (old === now) return;
  if (old === undefined) yield [aspect, verdicts.added, `${clause} ${now!} was added`];
  else if (now === undefined) yield [aspect, verdicts.removed, `${clause} ${old} was removed`];
  else yield [aspect, verdicts.changed, `${clause} changed from ${old} to ${now}`];
}

/** Prose may be added, clarified and wrapped anew. It is too long to show. */
export function* compareProse(
  aspect: Aspect,
  clause: string,
  old: string | undefined,
  now: string | undefined,
): Iterable<Difference> {
  const words = (text: string | undefined) => text?.trim().split(/\s+/).join(" ");
  if (old === now || words(old) === words(now)) return;
  if (now === undefined) yield [aspect, NOT_ALLOWED, `${clause} was removed`];
  else yield [aspect, ALLOWED, `${clause} ${old === undefined ? "was added" : "changed"}`];
}

export const quoted = (text: string | undefined): string | undefined =>
  text === undefined ? undefined : JSON.stringify(text);

/** The items of the first list that the second lacks. */
export function without(items: Iterable<string>, others: Iterable<string>): string[] {
  const known = new Set(others);
  return [...items].filter((item) => !known.has(item));
}
