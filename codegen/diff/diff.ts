// Compares two versions of a module: pairs their definitions, and judges what came and went.
import { fullDate } from "../model/dates.js";
import type { MibModule, MibNode } from "../model/model.js";
import { compareOids, parentOid } from "../model/oid.js";
import {
  ALLOWED,
  BREAKING,
  compareProse,
  type Difference,
  type MibChange,
  NOT_ALLOWED,
} from "./change.js";
import { compareDocumentation, compareNodes, isConformance } from "./nodes.js";
import { compareTypeDefinitions } from "./types.js";

interface Definition {
  readonly name: string;
  readonly line: number;
}

/** Every difference between two versions of a module, with whether it is allowed and breaks managers. */
export function diffModules(old: MibModule, now: MibModule): MibChange[] {
  const changes: MibChange[] = [];
  function report(version: MibModule, { name, line }: Definition, found: Iterable<Difference>) {
    for (const [aspect, verdict, message] of found)
      changes.push({
        module: now.name,
        name,
        aspect,
        message,
        ...verdict,
        file: version.path,
        line,
      });
  }

  const newTypes = new Map(now.types.map((type) => [type.name!, type]));
  for (const type of old.types) {
    const [name, successor] = [type.name!, newTypes.get(type.name!)];
    newTypes.delete(name);
    if (!successor)
      report(old, { name, line: type.line }, [["removed", BREAKING, "the type was removed"]]);
    else {
      report(now, { name, line: successor.line }, compareTypeDefinitions(type, successor));
      report(now, { name, line: successor.line }, compareDocumentation(type, successor));
    }
  }
  for (const [name, { line }] of newTypes)
    report(now, { name, line }, [["added", ALLOWED, "the type was added"]]);

  const successors = pairNodes(old.nodes, now.nodes);
  for (const node of old.nodes) {
    const successor = successors.get(node);
    if (successor)
      report(now, { name: node.name, line: successor.line }, compareNodes(node, successor));
    else report(old, node, [removalOf(node)]);
  }
  const paired = new Set(successors.values());
  const oldNodes = new Map(old.nodes.map((node) => [node.oid, node]));
  for (const node of now.nodes)
    if (!paired.has(node)) report(now, node, [additionOf(node, oldNodes)]);

  const header = { name: old.name, line: now.identity?.line ?? now.line };
  report(now, header, compareHeaders(old, now));
  if (
    changes.length > 0 &&
    old.lastUpdated &&
    now.lastUpdated &&
    fullDate(now.lastUpdated) <= fullDate(old.lastUpdated)
  )
    report(now, header, [
      ["revision", NOT_ALLOWED, "the module changed, but LAST-UPDATED is not later"],
    ]);
  return changes;
}

/** Pairs by name, and what is left by OID, which finds the renamed ones. */
function pairNodes(old: readonly MibNode[], now: readonly MibNode[]): Map<MibNode, MibNode> {
  const successors = new Map<MibNode, MibNode>();
  const free = new Set(now);
  for (const key of ["name", "oid"] as const) {
    const candidates = new Map([...free].map((node) => [node[key], node]));
    for (const node of old) {
      const successor = candidates.get(node[key]);
      if (successor && !successors.has(node) && free.delete(successor))
        successors.set(node, successor);
    }
  }
  return successors;
}

function removalOf(node: MibNode): Difference {
  const isUnused = isConformance(node) || node.status === "obsolete";
  return ["removed", isUnused ? NOT_ALLOWED : BREAKING, `the ${node.kind} was removed`];
}

/** RFC 2578 10.2 (7) and (9): a new column comes last, and a new OID was never used before. */
function additionOf({ kind, oid }: MibNode, oldNodes: ReadonlyMap<string, MibNode>): Difference {
  const added = `the ${kind} was added at ${oid}`;
  const previous = oldNodes.get(oid);
  if (previous)
    return [
      "added",
      isConformance(previous) ? NOT_ALLOWED : BREAKING,
      `${added}, which was the OID of ${previous.name}`,
    ];
  const lastColumn = oldNodes.get(parentOid(oid))?.columns?.at(-1);
  if (lastColumn && compareOids(oid, lastColumn.oid) < 0)
    return ["added", NOT_ALLOWED, `${added}, which is not the end of the row`];
  return ["added", ALLOWED, added];
}

function* compareHeaders(old: MibModule, now: MibModule): Iterable<Difference> {
  if (old.name !== now.name) yield ["name", BREAKING, `the module was renamed to ${now.name}`];
  if (old.language !== now.language) {
    const verdict = now.language === "SMIv2" ? ALLOWED : NOT_ALLOWED;
    yield ["header", verdict, `the module changed from ${old.language} to ${now.language}`];
  }
  yield* compareProse("header", "ORGANIZATION", old.organization, now.organization);
  yield* compareProse("header", "CONTACT-INFO", old.contactInfo, now.contactInfo);
  const revisionsOf = ({ revisions }: MibModule) =>
    new Map(revisions.map(({ date, description = "" }) => [fullDate(date), description]));
  const [before, after] = [revisionsOf(old), revisionsOf(now)];
  for (const date of new Set([...before.keys(), ...after.keys()]))
    yield* compareProse("revision", `REVISION ${date}`, before.get(date), after.get(date));
  const [from, to] = [old.lastUpdated, now.lastUpdated];
  if (from && to && fullDate(to) > fullDate(from) && !after.has(fullDate(to)))
    yield ["revision", NOT_ALLOWED, `LAST-UPDATED is now ${to}, with no REVISION of that date`];
}

/** Compares two sets of modules by name. Two single modules are compared whatever their names. */
export function diffModuleSets(old: readonly MibModule[], now: readonly MibModule[]): MibChange[] {
  if (old.length === 1 && now.length === 1) return diffModules(old[0]!, now[0]!);
  const whole = ({ name, path, line }: MibModule, aspect: "added" | "removed"): MibChange => {
    const verdict = aspect === "added" ? ALLOWED : BREAKING;
    return {
      module: name,
      name,
      aspect,
      message: `the module was ${aspect}`,
      ...verdict,
      file: path,
      line,
    };
  };
  const left = new Map(now.map((module) => [module.name, module]));
  const changes = old.flatMap((module) => {
    const successor = left.get(module.name);
    left.delete(module.name);
    return successor ? diffModules(module, successor) : whole(module, "removed");
  });
  return [...changes, ...Array.from(left.values(), (module) => whole(module, "added"))];
}
