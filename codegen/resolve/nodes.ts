// The first pass over a module: its nodes, with their OIDs, kinds and types.
import type { Position } from "../model/diagnostics.js";
import type { Macro, MibNode, NodeKind, Omission } from "../model/model.js";
import { compareOids, isBeneath } from "../model/oid.js";
import type { Definition } from "../syntax/ast.js";
import { placeOf } from "./oids.js";
import type { Binding, Draft, KnownPlace, Scope } from "./scope.js";
import { isPrimitive, typeOf } from "./types.js";

export type Placed = Binding & { node: Draft<MibNode>; place: KnownPlace };

export interface Placement {
  /** In OID order. */
  readonly placed: readonly Placed[];
  readonly unplaced: readonly Omission[];
}

const KINDS: Record<Macro, NodeKind> = {
  "OBJECT IDENTIFIER": "node",
  "MODULE-IDENTITY": "node",
  "OBJECT-IDENTITY": "node",
  "OBJECT-TYPE": "scalar",
  "NOTIFICATION-TYPE": "notification",
  "TRAP-TYPE": "notification",
  "OBJECT-GROUP": "group",
  "NOTIFICATION-GROUP": "group",
  "MODULE-COMPLIANCE": "compliance",
  "AGENT-CAPABILITIES": "capabilities",
};

export function placeNodes(scope: Scope): Placement {
  const placed: Placed[] = [];
  const unplaced: Omission[] = [];
  for (const binding of scope.nodes) {
    const place = placeOf(binding);
    if (place.oid === undefined)
      unplaced.push({ name: binding.definition.name, reason: place.reason });
    else if (!repeatsFirst(binding, place.oid)) {
      const position = scope.syntax.source.locate(binding.definition.at);
      binding.node = bareNode(binding, place.oid, position);
      placed.push(binding as Placed);
    }
  }
  placed.sort(byOid);

  const above: Placed[] = [];
  for (const binding of placed) {
    const { node } = binding;
    if (node.macro !== "OBJECT-TYPE") continue;
    // In OID order, the objects above this one are all on the stack.
    while (above.length > 0 && !isBelow(binding, above[above.length - 1]!)) above.pop();
    const nearest = above.at(-1);
    const isParent = nearest?.place.depth === binding.place.depth - 1;
    classify(binding, isParent ? nearest : undefined);
    above.push(binding);
    if (isParent) binding.parent = nearest;
  }
  for (const { node, definition } of placed) {
    const hasValue = node.kind === "scalar" || node.kind === "column";
    if (hasValue && definition.syntax) node.type = typeOf(scope, definition.syntax);
  }
  return { placed, unplaced };
}

/** Most neighbours are written under one name, or under each other, and need no look at their text. */
function byOid({ place: a }: Placed, { place: b }: Placed): number {
  if (a.anchor?.place === b && a.depth > b.depth) return 1;
  const areSiblings = a.anchor === b.anchor && a.arc !== undefined && b.arc !== undefined;
  return areSiblings ? a.arc - b.arc : compareOids(a.oid, b.oid);
}

const isBelow = ({ place }: Placed, above: Placed): boolean =>
  place.depth > above.place.depth &&
  (place.anchor === above || isBeneath(place.oid, above.place.oid));

/** Whether a definition only says again what the first of its name said. */
function repeatsFirst({ definition, namesake: first }: Binding, oid: string): boolean {
  if (!first) return false;
  const addsNothing =
    first.definition.macro === definition.macro || definition.macro === "OBJECT IDENTIFIER";
  return addsNothing && first.place?.oid === oid;
}

function bareNode(
  { definition, scope }: Binding,
  oid: string,
  { line, column }: Position,
): Draft<MibNode> {
  const { name, access, status, description, reference, units } = definition;
  const macro = definition.macro as Macro;
  const module = scope.syntax.name;
  return {
    name,
    module,
    kind: KINDS[macro],
    macro,
    oid,
    line,
    column,
    access,
    status,
    description,
    reference,
    units,
  };
}

const hasIndex = ({ elements, augments }: Definition) =>
  elements !== undefined || augments !== undefined;

/** Tells tables, rows, columns and scalars apart. Parents come first, so theirs is known. */
function classify(binding: Placed, parent: Placed | undefined): void {
  const { node, definition } = binding;
  if (parent?.node.kind === "row" && definition.syntax?.name !== "SEQUENCE OF") {
    node.kind = "column";
    (parent.node.columns as MibNode[]).push(node);
  } else if (looksLikeRow(binding, parent)) {
    node.kind = "row";
    node.columns = [];
    if (parent && parent.node.kind === "scalar") parent.node.kind = "table";
  } else if (definition.syntax?.name === "SEQUENCE OF" || namesStructure(binding)) {
    node.kind = "table";
  } else if (isForeignColumn(binding)) {
    node.kind = "column";
  }
}

function looksLikeRow(binding: Placed, parent: Placed | undefined): boolean {
  const { definition, scope } = binding;
  const { syntax } = definition;
  const isUnderTable = parent?.node.kind === "table";
  if (isUnderTable && hasIndex(definition)) return true;
  if ((!isUnderTable && !hasIndex(definition)) || syntax?.name === "SEQUENCE OF") return false;
  if (!syntax || namesStructure(binding)) return true;
  return !isPrimitive(syntax.name) && !scope.find("types", syntax);
}

function namesStructure({ definition: { syntax }, scope }: Binding): boolean {
  if (!syntax) return false;
  const named = isPrimitive(syntax.name) ? syntax : scope.find("types", syntax)?.definition.syntax;
  return named?.name === "SEQUENCE" || named?.name === "SEQUENCE OF";
}

/** Whether an object adds a column to a row of another module. */
function isForeignColumn({ place, scope, definition }: Binding): boolean {
  const anchor = place?.oid === undefined ? undefined : place.anchor;
  if (!anchor || anchor.scope === scope || definition.oid?.arcs.length !== 1) return false;
  return anchor.definition.macro === "OBJECT-TYPE" && hasIndex(anchor.definition);
}
