// The REVISION that a change adds to the module.
import type { Revision } from "./catalogue.js";

/** Older ones are dropped, so that help that keeps changing cannot grow the file for ever. */
const MAX_REVISIONS = 200;
const NAMES_SHOWN = 10;
const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/** The names of what has changed, by the verb for the change. */
export type Changes = Record<"Added" | "Changed" | "Obsoleted", Set<string>>;

export const noChanges = (): Changes => ({
  Added: new Set(),
  Changed: new Set(),
  Obsoleted: new Set(),
});

/** Such as `a, b, 7 more`. */
export function listOf(all: Iterable<string>): string {
  const names = [...all];
  const rest = names.length > NAMES_SHOWN ? [`${names.length - NAMES_SHOWN} more`] : [];
  return [...names.slice(0, NAMES_SHOWN), ...rest].join(", ");
}

export function withRevision(earlier: readonly Revision[], changes: Changes): Revision[] {
  const sentences = Object.entries(changes)
    .filter(([, names]) => names.size > 0)
    .map(([verb, names]) => `${verb} ${listOf([...names].sort())}.`);
  const description = earlier.length > 0 ? sentences.join(" ") : "The first version.";
  return [{ date: dateAfter(earlier[0]?.date), description }, ...earlier].slice(0, MAX_REVISIONS);
}

/**
 * Today's date without the time, so that replicas write the same bytes. Revisions must be in strict
 * order, so a second one on the same day is a minute after the first.
 */
function dateAfter(last = ""): string {
  const iso = last.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)Z$/, "$1-$2-$3T$4:$5Z");
  const time = Math.max(Math.floor(Date.now() / DAY) * DAY, (Date.parse(iso) || 0) + MINUTE);
  return `${new Date(time).toISOString().slice(0, 16).replace(/\D/g, "")}Z`;
}
