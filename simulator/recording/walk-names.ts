// OIDs as net-snmp spells them, up to where an index begins.
import { MAX_ARCS, startsWith } from "../../agent/ber/oid.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { SYS_UP_TIME } from "../../agent/message/notification.js";
import type { WalkMibs, WalkNode } from "./walk-mibs.js";

export class UnknownName extends Error {}

const ROOTS = new Map(Object.entries({ ccitt: [0], iso: [1], "joint-iso-ccitt": [2] }));
const NET_SNMP_AGENTS = [1, 3, 6, 1, 4, 1, 8072, 3, 2];
/** What nearly every walk of a host names from modules that do not ship. */
const WELL_KNOWN = new Map<string, WalkNode>([
  ["sysUpTimeInstance", { oid: SYS_UP_TIME, type: { base: "TimeTicks" } }],
  ["netSnmpAgentOIDs", { oid: NET_SNMP_AGENTS }],
  ["linux", { oid: [...NET_SNMP_AGENTS, 10] }],
]);
const WELL_KNOWN_MODULE = /^(?:DISMAN-|NET-SNMP-|SNMPv2-MIB$|EXPRESSION-MIB$)/;

const MODULE = /^([\w-]+)::/;
const STEP = /\.?([\w-]+)/y;

/** The node that the start of a name leads to, and the rest of the name. */
export function readWalkName(text: string, mibs: WalkMibs | undefined): [WalkNode, string] {
  const dotted = text.replace(/^\.?iso(?=\.)/, "1").replace(/^\.|\.$/g, "");
  if (/^\d[\d.]*$/.test(dotted) && !dotted.includes("..")) {
    return [{ oid: dotted.split(".").map(Number) }, ""];
  }
  const [qualifier = "", module] = MODULE.exec(text) ?? [];
  let node: WalkNode | undefined;
  /** With -Of every arc is named, so names that no module here defines can be stepped over. */
  const unknown: string[] = [];
  let at = qualifier.length;
  while (!node?.type && (node?.oid.length ?? 0) <= MAX_ARCS) {
    STEP.lastIndex = at;
    const [step, word] = STEP.exec(text) ?? [];
    if (step === undefined || word === undefined) break;
    at += step.length;
    if (/^\d+$/.test(word)) {
      if (unknown.length > 0) unknown.push(word);
      else node = { oid: [...(node?.oid ?? []), Number(word)] };
    } else if (!node) {
      node = firstNode(word, module, mibs);
    } else {
      const below = nodeBelow(node, word, unknown.length, mibs);
      if (below) unknown.length = 0;
      else unknown.push(word);
      node = below ?? node;
    }
  }
  if (unknown.length > 0) throw new UnknownName(`no module defines ${unknown[0]!}`);
  if (!node) throw new RangeError(`${excerpt(text)} is not a name or an OID`);
  const rest = text.slice(at);
  return rest === ".sysUpTimeInstance" ? [{ ...node, oid: SYS_UP_TIME }, ""] : [node, rest];
}

function firstNode(name: string, module: string | undefined, mibs?: WalkMibs): WalkNode {
  const root = ROOTS.get(name);
  if (root) return { oid: root };
  const known = WELL_KNOWN_MODULE.test(module ?? "NET-SNMP-") ? WELL_KNOWN.get(name) : undefined;
  if (known) return known;
  for (const node of mibs?.nodesNamed(name, module) ?? []) return node;
  if (module === undefined) throw new UnknownName(`no module defines ${name}`);
  // A standard name may have moved to another module. A vendor's may mean anything elsewhere.
  if (/^(?:RFC|SNMPv2)/.test(module) || mibs?.hasModule(module)) {
    return firstNode(name, undefined, mibs);
  }
  throw new UnknownName(`the module ${module} is not on the MIB path`);
}

function nodeBelow(
  { oid }: WalkNode,
  name: string,
  steppedOver: number,
  mibs: WalkMibs | undefined,
): WalkNode | undefined {
  const isBelow = (node: WalkNode): boolean =>
    startsWith(node.oid, oid) && node.oid.length === oid.length + steppedOver + 1;
  const known = WELL_KNOWN.get(name);
  if (known && isBelow(known)) return known;
  for (const node of mibs?.nodesNamed(name) ?? []) {
    if (isBelow(node) && (steppedOver === 0 || node.type)) return node;
  }
  return undefined;
}
