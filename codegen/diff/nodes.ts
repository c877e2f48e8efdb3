// Compares two versions of a definition that has an OID.
import type { Documented, MibAccess, MibNode, Reference, Status } from "../model/model.js";
import { braced, defaultText } from "../print/syntax.js";
import {
  ALLOWED,
  BREAKING,
  compareClause,
  compareProse,
  type Difference,
  NOT_ALLOWED,
  quoted,
  without,
} from "./change.js";
import { compareRequirements } from "./requirements.js";
import { compareSyntax } from "./types.js";

/** Managers never see the OIDs of groups, compliances and capabilities. */
export const isConformance = ({ kind }: MibNode): boolean =>
  kind === "group" || kind === "compliance" || kind === "capabilities";

export function* compareNodes(old: MibNode, now: MibNode): Iterable<Difference> {
  const identity = isConformance(old) ? NOT_ALLOWED : BREAKING;
  if (old.name !== now.name) yield ["name", identity, `it was renamed to ${now.name}`];
  if (old.oid !== now.oid) yield ["oid", identity, `its OID moved from ${old.oid} to ${now.oid}`];
  if (old.kind !== now.kind) {
    yield ["kind", identity, `it was a ${old.kind}, and is now a ${now.kind}`];
    return;
  }
  if (old.macro !== now.macro)
    yield ["kind", ALLOWED, `it is defined by ${now.macro} in place of ${old.macro}`];
  if (old.type && now.type) yield* compareSyntax(old.type, now.type);
  yield* compareAccess(old.access, now.access);
  yield* compareClause("units", "UNITS", [quoted(old.units), quoted(now.units)], {
    added: ALLOWED,
    changed: BREAKING,
    removed: NOT_ALLOWED,
  });
  yield* compareClause("default", "DEFVAL", [defaultOf(old), defaultOf(now)], {
    added: ALLOWED,
    changed: ALLOWED,
    removed: NOT_ALLOWED,
  });
  if (now.kind === "row") yield* compareIndexes(old, now);
  if (now.kind === "notification") yield* compareObjects(namesOf(old), namesOf(now));
  if (now.kind === "group") yield* compareMembers(namesOf(old), namesOf(now));
  yield* compareRequirements(old, now);
  yield* compareDocumentation(old, now);
}

const namesOf = ({ elements = [] }: MibNode) => elements.map(({ name }) => name);

const defaultOf = ({ defval, type }: MibNode) => defval && type && defaultText(defval, type);

const RIGHTS: Record<MibAccess, readonly string[]> = {
  "not-implemented": [],
  "not-accessible": [],
  "accessible-for-notify": ["notify"],
  "write-only": ["write"],
  "read-only": ["notify", "read"],
  "read-write": ["notify", "read", "write"],
  "read-create": ["notify", "read", "write"],
};

function* compareAccess(old?: MibAccess, now?: MibAccess): Iterable<Difference> {
  if (!old || !now || old === now) return;
  const isNarrower = without(RIGHTS[old], RIGHTS[now]).length > 0;
  yield ["access", isNarrower ? BREAKING : NOT_ALLOWED, `access changed from ${old} to ${now}`];
}

function indexOf(row: MibNode): string {
  const names = namesOf(row);
  if (row.implied) names.push(`IMPLIED ${names.pop()!}`);
  return `INDEX ${braced(names)}`;
}

function* compareIndexes(old: MibNode, now: MibNode): Iterable<Difference> {
  const clauseOf = (row: MibNode) =>
    row.augments ? `AUGMENTS { ${row.augments.name} }` : indexOf(row);
  const objectsOf = ({ elements = [], implied }: MibNode) =>
    `${elements.map(({ node, name }: Reference) => node?.oid ?? name).join()} ${implied ? "IMPLIED" : ""}`;
  // An index object that was only renamed or moved is reported by itself.
  const isSameIndex = indexOf(old) === indexOf(now) || objectsOf(old) === objectsOf(now);
  const [from, to] = [clauseOf(old), clauseOf(now)];
  if (from !== to)
    yield ["index", isSameIndex ? NOT_ALLOWED : BREAKING, `${from} changed to ${to}`];
  else if (!isSameIndex)
    yield ["index", BREAKING, `the augmented row's ${indexOf(old)} changed to ${indexOf(now)}`];
}

/** Receivers take varbinds by position, and must accept more at the end (RFC 3416, 4.2.6). */
function* compareObjects(old: readonly string[], now: readonly string[]): Iterable<Difference> {
  const isAppended = old.every((name, at) => name === now[at]);
  if (isAppended && old.length === now.length) return;
  const message = `OBJECTS changed from ${braced(old)} to ${braced(now)}`;
  yield ["objects", isAppended ? NOT_ALLOWED : BREAKING, message];
}

function* compareMembers(old: readonly string[], now: readonly string[]): Iterable<Difference> {
  const [removed, added] = [without(old, now), without(now, old)];
  for (const name of removed) yield ["members", NOT_ALLOWED, `${name} left the group`];
  for (const name of added) yield ["members", NOT_ALLOWED, `${name} joined the group`];
  if (removed.length + added.length === 0 && old.join() !== now.join())
    yield ["members", ALLOWED, "the members are in another order"];
}

/** A status may only move on. SMIv1's mandatory and optional become SMIv2's (RFC 3584, 2.1.1). */
const AGE: Record<Status, number> = {
  mandatory: 0,
  optional: 0,
  current: 1,
  deprecated: 2,
  obsolete: 3,
};

export function* compareDocumentation(old: Documented, now: Documented): Iterable<Difference> {
  const isOlder = old.status && now.status && AGE[now.status] > AGE[old.status];
  yield* compareClause("status", "STATUS", [old.status, now.status], {
    added: ALLOWED,
    changed: isOlder ? ALLOWED : NOT_ALLOWED,
    removed: NOT_ALLOWED,
  });
  yield* compareProse("description", "DESCRIPTION", old.description, now.description);
  yield* compareProse("reference", "REFERENCE", old.reference, now.reference);
}
