// The changes that `watch` reports with `current`: the initial data, and what the store restores.
import { isDeepStrictEqual } from "node:util";
import type { Row } from "../values/codec.js";

/** A table's rows by index, or a scalar's value under one key. */
export type Snapshot = ReadonlyMap<string, unknown>;

/** The differences, in the form in which `watch` reports a manager's changes, but without `by`. */
export function* changesBetween(
  before: Snapshot,
  now: Snapshot,
  isTable: boolean,
): Iterable<object> {
  for (const [key, previous] of isTable ? before : []) {
    if (!now.has(key)) yield { action: "destroy", row: previous, previous, changes: {} };
  }
  for (const [key, value] of now) {
    const previous = before.get(key);
    if (isDeepStrictEqual(value, previous)) continue;
    yield isTable ? rowChange(value as Row, previous as Row | undefined) : { value, previous };
  }
}

function rowChange(row: Row, previous: Row | undefined): object {
  if (!previous) return { action: "create", row, changes: row };
  const changed = Object.entries(row).filter(
    ([name, value]) => !isDeepStrictEqual(value, previous[name]),
  );
  return { action: "update", row, previous, changes: Object.fromEntries(changed) };
}
