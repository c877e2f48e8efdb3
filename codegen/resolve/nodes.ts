// The first pass over a module: its nodes, with their OIDs, kinds and types.
import type { Position } from "../model/diagnostics.js";
import type { Macro, MibNode, NodeKind, Omission } from "../model/model.js";
import { compareOids, isBeneath } from "../model/oid.js";
import type { Definition } from "../syntax/ast.js";
import { placeOf } from "./oids.js";
import type { MibSymbol, Mutable, KnownPlace, Scope } from "./scope.js";
import { isPrimitive, typeOf } from "./types.js";

export type Placed = MibSymbol & { node: Mutable<MibNode>; place: KnownPlace };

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
  for (const symbol of scope.nodes) {
    const place = placeOf(symbol);
    if (place.oid === undefined)
      unplaced.push({ name: symbol.definition.name, reason: place.reason });
    else if (!repeatsFirst(symbol, place.oid)) {
      const position = scope.syntax.source.locate(symbol.definition.at);
      symbol.node = bareNode(symbol, place.oid, position);
      placed.push(symbol as Placed);
    }
  }
  placed.sort(byOid);

  const above: Placed[] = [];
  for (const symbol of placed) {
    const { node } = symbol;
    if (node.macro !== "OBJECT-TYPE") continue;
    // In OID order, the objects above this one are all on the stack.
    while (above.length > 0 && !isBelow(symbol, above[above.length - 1]!)) above.pop();
    const nearest = above.at(-1);
    const isParent = nearest?.place.depth === symbol.place.depth - 1;
    classify(symbol, isParent ? nearest : undefined);
    above.push(symbol);
    if (isParent) symbol.parent = nearest;
  }
  for (const { node, definition } of placed) {
    const hasValue = node.kind === "scalar" || node.kind === "column";
    if (hasValue && definition.syntax) node.type = typeOf(scope, definition.syntax);
  }
  return { placed, unplaced };
}

/** Siblings, and a child and its parent, are compared without reading their OIDs. */
function byOid({ place: a }: Placed, { place: b }: Placed): number {
  if (a.anchor?.place === b && a.depth > b.depth) return 1;
  const areSiblings = a.anchor === b.anchor && a.arc !== undefined && b.arc !== undefined;
  return areSiblings ? a.arc - b.arc : compareOids(a.oid, b.oid);
}

const isBelow = ({ place }: Placed, above: Placed): boolean =>
  place.depth > above.place.depth &&
  (place.anchor === above || isBeneath(place.oid, above.place.oid));

/** Whether a definition only repeats the first definition of its name. */
function repeatsFirst({ definition, firstOfName: first }: MibSymbol, oid: string): boolean {
  if (!first) return false;
  const addsNothing =
    first.definition.macro === definition.macro || definition.macro === "OBJECT IDENTIFIER";
  return addsNothing && first.place?.oid === oid;
}

function bareNode(
  { definition, scope }: MibSymbol,
  oid: string,
  { line, column }: Position,
): Mutable<MibNode> {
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
    // Nearly every node gets these later, and a field that is added then costs more memory.
    type: undefined,
    anchor: undefined,
  };
}

const hasIndex = ({ elements, augments }: Definition) =>
  elements !== undefined || augments !== undefined;

/** Tells tables, rows, columns and scalars apart. Parents come first, so their kind is known. */
function classify(symbol: Placed, parent: Placed | undefined): void {
  const { node, definition } = symbol;
  if (parent?.node.kind === "row" && definition.syntax?.name !== "SEQUENCE OF") {
    node.kind = "column";
    (parent.node.columns as MibNode[]).push(node);
  } else if (looksLikeRow(symbol, parent)) {
    node.kind = "row";
    node.columns = [];
    if (parent && parent.node.kind === "scalar") parent.node.kind = "table";
  } else if (definition.syntax?.name === "SEQUENCE OF" || namesStructure(symbol)) {
    node.kind = "table";
  } else if (isForeignColumn(symbol)) {
    node.kind = "column";
  }
}

function looksLikeRow(symbol: Placed, parent: Placed | undefined): boolean {
  const { definition, scope } = symbol;
  const { syntax } = definition;
  const isUnderTable = parent?.node.kind === "table";
  if (isUnderTable && hasIndex(definition)) return true;
  if ((!isUnderTable && !hasIndex(definition)) || syntax?.name === "SEQUENCE OF") return false;
  if (!syntax || namesStructure(symbol)) return true;
  return !isPrimitive(syntax.name) && !scope.find("types", syntax);
}

function namesStructure({ definition: { syntax }, scope }: MibSymbol): boolean {
  if (!syntax) return false;
  const named = isPrimitive(syntax.name) ? syntax : scope.find("types", syntax)?.definition.syntax;
  return named?.name === "SEQUENCE" || named?.name === "SEQUENCE OF";
}

/** Whether an object adds a column to a row of another module. */
function isForeignColumn({ place, scope, definition }: MibSymbol): boolean {
  const anchor = place?.oid === undefined ? undefined : place.anchor;
  if (!anchor || anchor.scope === scope || definition.oid?.arcs.length !== 1) return false;
  return anchor.definition.macro === "OBJECT-TYPE" && hasIndex(anchor.definition);
}
