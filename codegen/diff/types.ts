// Compares two versions of a type, or of an object's SYNTAX.
import {
  effectiveRanges,
  mergeRanges,
  namedType,
  ownRestriction,
  servedRanges,
} from "../model/base-types.js";
import type { Label, MibType, Range } from "../model/model.js";
import { rangesText } from "../print/syntax.js";
import { decimalsOf } from "../render/hints.js";
import {
  ALLOWED,
  BREAKING,
  compareClause,
  type Difference,
  NOT_ALLOWED,
  quoted,
} from "./change.js";

export function compareSyntax(old: MibType, now: MibType): Difference[] {
  const found = [...compareTypes(old, now, [namedType(old).name, namedType(now).name])];
  // Only one of the two restricts the type in place, and to the values that it has anyway.
  if (found.length === 0 && old.name !== now.name)
    found.push(["type", ALLOWED, "the type is written differently, with the same values"]);
  return found;
}

export function* compareTypeDefinitions(old: MibType, now: MibType): Iterable<Difference> {
  if (old.convention && !now.convention)
    yield ["kind", NOT_ALLOWED, "it is no longer a TEXTUAL-CONVENTION"];
  if (!old.convention && now.convention) yield ["kind", ALLOWED, "it is now a TEXTUAL-CONVENTION"];
  yield* compareTypes(old, now, [old.parent?.name, now.parent?.name]);
}

/** Gauge32 and Unsigned32 have the same tag. */
const onTheWire = ({ base }: MibType) => (base === "Gauge32" ? "Unsigned32" : base);

function* compareTypes(
  old: MibType,
  now: MibType,
  [oldName, newName]: readonly (string | undefined)[],
): Iterable<Difference> {
  if (onTheWire(old) !== onTheWire(now)) {
    const [from, to] = oldName === newName ? [old.base, now.base] : [oldName, newName];
    yield ["type", BREAKING, `the type changed from ${from ?? "unknown"} to ${to ?? "unknown"}`];
    return;
  }
  const values = [...compareValues(old, now), ...compareHints(old, now, oldName === newName)];
  if (oldName !== newName) {
    // RFC 2578 10.2 (2): another type may stand in if it has the same values and meaning.
    const isSame = old.base === now.base && values.every(([, { allowed }]) => allowed);
    const message = `the type changed from ${oldName ?? "unknown"} to ${newName ?? "unknown"}`;
    yield ["type", isSame ? ALLOWED : NOT_ALLOWED, message];
  }
  yield* values;
}

function* compareValues(old: MibType, now: MibType): Iterable<Difference> {
  if (old.labels) {
    if (now.labels) yield* compareLabels(old.labels, now.labels);
    else yield ["enumeration", BREAKING, "the enumeration was removed"];
    return;
  }
  if (now.labels) yield ["enumeration", ALLOWED, "the numbers now have labels"];
  const [aspect, key] =
    (old.ranges ?? now.ranges ?? now.labels)
      ? (["range", "ranges"] as const)
      : (["size", "sizes"] as const);
  const [from, to] = [valuesOf(old), valuesOf(now)];
  if (from !== to) yield [aspect, BREAKING, `the ${aspect} changed from ${from} to ${to}`];
  else if (
    rangesText(ownRestriction(old, key) ?? []) !== rangesText(ownRestriction(now, key) ?? [])
  )
    yield [aspect, ALLOWED, `the ${aspect} is written differently, with the same values`];
}

/** The numbers or sizes that a type allows. Ranges that touch are joined, so equal sets read the same. */
function valuesOf(type: MibType): string {
  const numbers = type.labels?.map(({ value }): Range => [value, value]);
  const ranges = numbers ?? servedRanges(type) ?? effectiveRanges(type, "sizes") ?? [];
  const joined = mergeRanges(ranges.map(([min, max]): Range => [BigInt(min), BigInt(max) + 1n]));
  return rangesText(joined.map(([min, end]): Range => [min, BigInt(end) - 1n]));
}

/** RFC 2578 10.2 (1): labels may be added and renamed. A number keeps its meaning. */
function* compareLabels(old: readonly Label[], now: readonly Label[]): Iterable<Difference> {
  const oldNames = new Set(old.map(({ name }) => name));
  const oldNumbers = new Set(old.map(({ value }) => value));
  const newNumbers = new Map(now.map(({ name, value }) => [name, value]));
  const newNames = new Map(now.map(({ name, value }) => [value, name]));
  for (const { name, value } of old) {
    const [number, label] = [newNumbers.get(name), newNames.get(value)];
    if (number === value) continue;
    if (number !== undefined)
      yield ["enumeration", BREAKING, `${name} changed its number from ${value} to ${number}`];
    else if (label === undefined || oldNames.has(label))
      yield ["enumeration", BREAKING, `${name}(${value}) was removed`];
    else yield ["enumeration", ALLOWED, `${name}(${value}) was renamed to ${label}`];
  }
  for (const { name, value } of now) {
    if (!oldNames.has(name) && !oldNumbers.has(value))
      yield ["enumeration", ALLOWED, `${name}(${value}) was added`];
  }
}

/** RFC 2579 5 (4) lets a convention's hint change, but a new scale changes every graph. */
function* compareHints(old: MibType, now: MibType, isSameType: boolean): Iterable<Difference> {
  const breaking = decimalsOf(old.hint) !== decimalsOf(now.hint);
  yield* compareClause("display-hint", "DISPLAY-HINT", [quoted(old.hint), quoted(now.hint)], {
    added: { allowed: isSameType || !breaking, breaking },
    changed: { allowed: isSameType, breaking },
    removed: { allowed: false, breaking },
  });
}
