// From a name to its node, up to where an index begins.
import { formatOid, MAX_ARCS, type Oid, startsWith } from "../../agent/ber/oid.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { ROOTS } from "../model/oid.js";
import { type Definition, definitionOf, type NameLibrary } from "./definitions.js";
import { findLabel } from "./numbers.js";

/**
 * The libraries to search, in order, for a name that is qualified by `module` or by none. The first
 * library that has the name decides, so later ones may be loaded on demand.
 */
export type Libraries = (module?: string) => Iterable<NameLibrary>;

/** No library defines a name. */
export class UnknownName extends RangeError {
  constructor(
    readonly identifier: string,
    readonly module?: string,
  ) {
    super(`${module ? `${module} does not define` : "no loaded module defines"} ${identifier}`);
  }
}

/** A name that is resolved as far as its index. */
export interface ResolvedName {
  readonly oid: Oid;
  /** The node at `oid`, if the text gave it by name. */
  readonly definition?: Definition | undefined;
  /** The rest of the text. */
  readonly index: string;
}

/** Picks one of several nodes that have the same name and different OIDs. */
export type Choose = (candidates: readonly Definition[]) => Definition;

/** Says which nodes share a name. */
export function describeAmbiguity(candidates: readonly Definition[]): string {
  const all = candidates.map(({ module, name, oid }) => `${module}::${name} (${formatOid(oid)})`);
  return `${candidates[0]!.name} is ambiguous: it may be ${all.join(" or ")}`;
}

const refuse: Choose = (candidates) => {
  throw new RangeError(describeAmbiguity(candidates));
};

const netSnmpName = (name: string, oid: Oid, type?: Definition["type"]): [string, Definition] => [
  name,
  { name, module: "", kind: "node", oid, type, index: [], uniqueBy: "name" },
];
const NET_SNMP_AGENTS = [1, 3, 6, 1, 4, 1, 8072, 3, 2];
const TICKS = { base: "TimeTicks", module: "", line: 0, column: 0 } as const;
/** Names that net-snmp prints for nearly every host, from modules that do not ship. */
const NET_SNMP_NAMES = new Map([
  netSnmpName("sysUpTimeInstance", [1, 3, 6, 1, 2, 1, 1, 3, 0], TICKS),
  netSnmpName("netSnmpAgentOIDs", NET_SNMP_AGENTS),
  netSnmpName("linux", [...NET_SNMP_AGENTS, 10]),
]);
const NET_SNMP_MODULE = /^(?:DISMAN-|NET-SNMP-|SNMPv2-MIB$|EXPRESSION-MIB$)/;

const QUALIFIED = /^([\w-]+)::([\w-]*)/;
const STEP = /\.?([\w-]+)/y;

/** The module that must be loaded to resolve a name such as `IF-MIB::ifDescr`. */
export function moduleNeededFor(text: string): string | undefined {
  const [, module, name = ""] = QUALIFIED.exec(text.trim()) ?? [];
  return NET_SNMP_MODULE.test(module ?? "") && NET_SNMP_NAMES.has(name) ? undefined : module;
}

/** Resolves `1.3.6`, `iso.3.6`, `ifDescr.3`, `IF-MIB::ifDescr.3` or `system.sysDescr.0`. */
export function resolveName(text: string, libraries: Libraries, choose = refuse): ResolvedName {
  const dotted = text.replace(/^\.?iso(?=\.)/, "1").replace(/^\.|\.$/g, "");
  if (/^\d[\d.]*$/.test(dotted) && !dotted.includes("..")) {
    const oid: number[] = [];
    for (const arc of dotted.split(".")) oid.push(Number(arc));
    return { oid, index: "" };
  }
  const module = QUALIFIED.exec(text)?.[1];
  const start = module === undefined ? 0 : module.length + 2;
  const [step, first] = stepAt(text, start);
  if (first === undefined) throw new RangeError(`${excerpt(text)} is not a name or an OID`);
  const rest = text.slice(start + step.length);
  const root = /^\d+$/.test(first) ? first : ROOTS.get(first);
  if (root) return descend({ oid: [Number(root)], index: rest }, libraries);

  const candidates = firstNodes(first, module, libraries);
  // A longer path may settle which one is meant, as in `system.sysDescr`.
  const [, next = ""] = candidates.length > 1 ? stepAt(rest, 0) : [];
  const parents = /^\D/.test(next)
    ? candidates.filter(({ oid }) => childNamed(next, oid, 0, libraries))
    : [];
  const [only, other] = parents.length === 1 ? parents : candidates;
  const definition = other ? choose(candidates) : only!;
  return descend({ oid: definition.oid, definition, index: rest }, libraries);
}

function stepAt(text: string, at: number): [step: string, word?: string] {
  STEP.lastIndex = at;
  const [step = "", word] = STEP.exec(text) ?? [];
  return [step, word];
}

/** One node for each OID that has the name. */
function firstNodes(name: string, module: string | undefined, libraries: Libraries): Definition[] {
  const builtIn = NET_SNMP_NAMES.get(name);
  if (builtIn && (name !== "linux" || module) && NET_SNMP_MODULE.test(module ?? "NET-SNMP-"))
    return [builtIn];
  for (const library of libraries(module)) {
    const nodes = library.nodesNamed(name, module);
    const distinct = nodes.filter((node, at) => nodes.findIndex((n) => n.oid === node.oid) === at);
    if (distinct.length > 0) return distinct.map((node) => definitionOf(library, node));
  }
  if (builtIn && module === undefined) return [builtIn];
  throw new UnknownName(name, module);
}

/** Follows names and numbers down the tree, until an index begins. */
function descend(start: ResolvedName, libraries: Libraries): ResolvedName {
  let { oid, definition, index } = start;
  // With -Of net-snmp names every arc, so names that no module here defines can be skipped.
  const skipped: string[] = [];
  while (oid.length + skipped.length <= MAX_ARCS) {
    const [step, word] = stepAt(index, 0);
    if (word === undefined) break;
    const isNumber = /^\d+$/.test(word);
    if (definition?.type && (isNumber || findLabel(definition.index[0]?.type, word))) break;
    if (!isNumber) {
      // Where modules overlap, even an object may have a child.
      const child = childNamed(word, oid, skipped.length, libraries);
      if (!child && skipped.length === 0 && (definition ?? definitionAt(oid, libraries))?.type)
        break;
      if (child) [oid, definition, skipped.length] = [child.oid, child, 0];
      else skipped.push(word);
    } else if (skipped.length > 0) skipped.push(word);
    else [oid, definition] = [[...oid, Number(word)], undefined];
    index = index.slice(step.length);
  }
  if (skipped.length > 0) throw new UnknownName(skipped[0]!);
  return { oid, definition, index };
}

/** The node of that name below `parent`. After skipped names, it must be an object at that depth. */
function childNamed(
  name: string,
  parent: Oid,
  skipped: number,
  libraries: Libraries,
): Definition | undefined {
  const fits = ({ oid, type }: Definition): boolean =>
    startsWith(oid, parent) &&
    (skipped === 0
      ? oid.length > parent.length
      : type !== undefined && oid.length === parent.length + skipped + 1);
  const builtIn = NET_SNMP_NAMES.get(name);
  if (builtIn && fits(builtIn)) return builtIn;
  for (const library of libraries()) {
    const all = library.nodesNamed(name).map((node) => definitionOf(library, node));
    const [nearest] = all.filter(fits).sort((a, b) => a.oid.length - b.oid.length);
    if (nearest) return nearest;
  }
  return undefined;
}

/** The object that an OID lies in, or else the deepest named node above it. */
export function definitionAt(oid: Oid, libraries: Libraries): Definition | undefined {
  let best: Definition | undefined;
  for (const library of libraries()) {
    const node = library.nodeAt(oid);
    const found = node && definitionOf(library, node);
    if (found?.type) return found;
    if (found && found.oid.length > (best?.oid.length ?? 0)) best = found;
  }
  return best;
}
