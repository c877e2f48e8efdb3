import type { NodeName } from "../model/model.js";
import { lastArc, MAX_ARC, MAX_ARCS, ROOTS, SNMP_TRAPS } from "../model/oid.js";
import type { Name, OidSyntax } from "../syntax/ast.js";
import type { MibSymbol, Place } from "./scope.js";

const SNMP = "1.3.6.1.2.1.11";
const LAST_GENERIC_TRAP = 5;

/** Works out a definition's OID. It uses a loop and not recursion, since a chain of names may be of any length. */
export function placeOf(start: MibSymbol): Place {
  if (start.place) return start.place;
  const first = anchorOf(start);
  if (first?.place) return (start.place = placeOfChild(start, first) ?? place(start, first));
  const chain = new Set<MibSymbol>();
  for (let next: MibSymbol | undefined = start; next && !next.place; next = anchorOf(next)) {
    if (!chain.has(next)) chain.add(next);
    else {
      const { name, at } = next.definition;
      next.scope.syntax.report(
        "oid-recursive",
        at,
        `the OID of ${name} is defined in terms of itself`,
      );
      next.place = { reason: `the OID of ${name} is defined in terms of itself` };
    }
  }
  for (const symbol of [...chain].reverse()) symbol.place ??= place(symbol, anchorOf(symbol));
  return start.place!;
}

/** A definition's name and OID, if it has one. */
export function nameOf(symbol: MibSymbol | undefined): NodeName | undefined {
  if (!symbol) return undefined;
  const { oid } = placeOf(symbol);
  if (oid === undefined) return undefined;
  return (symbol.name ??= { name: symbol.definition.name, module: symbol.scope.syntax.name, oid });
}

function anchorOf({ definition, scope }: MibSymbol): MibSymbol | undefined {
  const anchor = definition.oid?.anchor;
  if (!anchor) return undefined;
  if (ROOTS.has(anchor.name) && !scope.own.nodes.has(anchor.name)) return undefined;
  return scope.anchorOf(definition, anchor);
}

/** The fast path for the usual `{ parent 1 }`. */
function placeOfChild({ definition }: MibSymbol, anchor: MibSymbol): Place | undefined {
  const above = anchor.place!;
  const { arcs, anchorArc } = definition.oid!;
  const arc = arcs[0];
  const isPlain = arcs.length === 1 && anchorArc === undefined && definition.macro !== "TRAP-TYPE";
  if (!isPlain || typeof arc !== "number" || arc < 0 || arc > MAX_ARC) return undefined;
  if (!above.oid || above.depth === MAX_ARCS) return undefined;
  return { oid: [above.oid, arc].join("."), depth: above.depth + 1, anchor, arc };
}

function place(symbol: MibSymbol, anchor: MibSymbol | undefined): Place {
  const { definition, scope } = symbol;
  const written = definition.oid;
  if (!written) return { reason: "its OID cannot be read" };
  const above = anchor ? anchor.place! : rootOf(symbol);
  if (above.oid === undefined) {
    if (anchor && anchor.scope !== scope) {
      const message = `${anchor.definition.name} has no OID in ${anchor.scope.syntax.name}: ${above.reason}`;
      scope.reportOnce("object-identifier-unknown", written.anchor!, message);
    }
    return above;
  }
  let oid = above.oid;
  let last = 0;
  let reached = anchor;
  const arcs =
    written.anchorArc === undefined ? written.arcs : arcsAfterNumberedParent(symbol, oid);
  if (oid === "" && Number(arcs[0]) > 2) {
    const reason = "its OID starts with neither a name nor 0, 1 or 2";
    scope.syntax.report("oid-illegal", definition.at, `${definition.name}: ${reason}`);
    return { reason };
  }
  for (const arc of arcs) {
    const number = typeof arc === "number" ? arc : numberOfName(symbol, arc, reached);
    if (number === undefined)
      return {
        reason: `its OID has "${(arc as Name).name}" in place of a number`,
      };
    reached = typeof arc === "number" ? undefined : scope.find("nodes", arc);
    last = number;
    oid = oid === "" ? String(last) : [oid, last].join(".");
  }
  const depth = above.depth + arcs.length;
  if (depth > MAX_ARCS || last < 0 || last > MAX_ARC) {
    const reason = `its OID is past the limits of ${MAX_ARCS} numbers, each from 0 to ${MAX_ARC}`;
    scope.syntax.report("oid-illegal", definition.at, `${definition.name}: ${reason}`);
    return { reason };
  }
  if (definition.macro === "TRAP-TYPE" && above.oid === SNMP && last <= LAST_GENERIC_TRAP) {
    // RFC 3584 section 3.1
    return { oid: `${SNMP_TRAPS}.${last + 1}`, depth: 10, anchor: undefined, arc: undefined };
  }
  return { oid, depth, anchor, arc: undefined };
}

/** In `{ parent(1) }` the number should be the parent's own. Where it is not, it is the child's. */
function arcsAfterNumberedParent(
  { definition, scope }: MibSymbol,
  above: string,
): OidSyntax["arcs"] {
  const { anchor, anchorArc, arcs } = definition.oid!;
  if (anchorArc === lastArc(above)) return arcs;
  const { name, at } = anchor!;
  const outcome =
    arcs.length > 0 ? "the name decides" : `this is taken as { ${name} ${anchorArc!} }`;
  scope.syntax.report("oid-illegal", at, `the number of ${name} is ${lastArc(above)}; ${outcome}`);
  return arcs.length > 0 ? arcs : [anchorArc!];
}

/** The start of an OID that is not written under a definition. */
function rootOf({ definition, scope }: MibSymbol): Place {
  const { anchor, anchorArc = Infinity, arcs } = definition.oid!;
  if (!anchor) return { oid: "", depth: 0, anchor: undefined, arc: undefined };
  const from = scope.imports.get(anchor.name)?.from.name;
  const isNumbered = anchorArc <= 2 && arcs.length > 0 && !from;
  const meant = anchor.name.toLowerCase();
  const root = ROOTS.get(meant) ?? (isNumbered ? String(anchorArc) : undefined);
  if (ROOTS.has(meant) && meant !== anchor.name)
    scope.reportOnce("identifier-misspelt", anchor, `${anchor.name} is taken as ${meant}`);
  if (root !== undefined) return { oid: root, depth: 1, anchor: undefined, arc: undefined };
  scope.reportUnknown("nodes", anchor);
  if (from === undefined) return { reason: `${anchor.name} is not defined` };
  return {
    reason: `${anchor.name} comes from ${from}, which ${scope.source(from) ? "does not define it" : "was not found"}`,
  };
}

/** Repairs a bare name inside an OID: `{ iso org 6 }`, or a draft's `{ mib-2 xxx }`. */
function numberOfName(
  { scope }: MibSymbol,
  arc: Name,
  parent: MibSymbol | undefined,
): number | undefined {
  const { report } = scope.syntax;
  const named = scope.find("nodes", arc)?.definition.oid;
  const [number, ...more] = named?.arcs ?? [];
  const parentName = parent?.definition.name ?? "iso";
  if (typeof number === "number" && more.length === 0 && named?.anchor?.name === parentName) {
    report(
      "oid-illegal",
      arc.at,
      `only an OID's first part can be a bare name; ${arc.name} is taken as ${number}`,
    );
    return number;
  }
  if (named) {
    report("oid-illegal", arc.at, `${arc.name} is not directly under the name before it`);
    return undefined;
  }
  const given = scope.scopes.placeholder;
  const outcome =
    given === undefined
      ? "write the number that was assigned, or give --placeholder"
      : `it is taken as ${given}${given === 0 ? ", which is not a real assignment" : ""}`;
  report("oid-placeholder", arc.at, `"${arc.name}" stands in place of a number; ${outcome}`);
  return given;
}
