// An outline needs few of a definition's words. Where the text is plainly sound, one pattern reads a
// whole definition, several times faster than making tokens of it. All else is read in the usual way.
import type { Definition, Name, OidSyntax } from "./ast.js";
import type { Outliner } from "./outline.js";
import {
  BETWEEN_DEFINITIONS,
  IDENTITY,
  NAMED_TYPE,
  NODE,
  STATEMENT,
  TRAP,
} from "./skim-patterns.js";
import { detached } from "./source.js";

const MACRO_NAMED = new Map(
  (["NOTIFICATION-TYPE", "OBJECT-GROUP", "NOTIFICATION-GROUP", "OBJECT-IDENTITY"] as const).map(
    (macro): [string, Definition["macro"]] => [macro, macro],
  ),
);

/** Shared, as what a load keeps is what the garbage collector must copy. */
const SMALL_ARCS = Array.from({ length: 64 }, (_, arc) => [arc]);

// An outline reports nothing about these words, so they need no place.
const ACCESS: Name = { name: "ACCESS", at: 0 };
const MAX_ACCESS: Name = { name: "MAX-ACCESS", at: 0 };
const SEQUENCE: Name = { name: "SEQUENCE", at: 0 };

/** Adds the sound definitions that follow the imports or another definition. Tells where to go on. */
export function skim(text: string, from: number, outliner: Outliner): number {
  BETWEEN_DEFINITIONS.lastIndex = from;
  BETWEEN_DEFINITIONS.test(text);
  let goOn = from;
  let end = skimOne(text, BETWEEN_DEFINITIONS.lastIndex, outliner);
  while (end !== undefined) {
    goOn = end;
    end = skimOne(text, end, outliner);
  }
  return goOn;
}

/** Tells where the next definition starts, or nothing if this one is not plainly sound. */
function skimOne(text: string, at: number, outliner: Outliner): number | undefined {
  for (const { pattern, add } of FORMS) {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (!match) continue;
    add(match, outliner);
    return pattern.lastIndex;
  }
  return undefined;
}

/** The commonest first. */
const FORMS = [
  { pattern: NODE, add: addNode },
  { pattern: NAMED_TYPE, add: addType },
  { pattern: TRAP, add: addTrap },
  { pattern: IDENTITY, add: addIdentity },
  { pattern: STATEMENT, add: addStatement },
];

function addNode(match: RegExpExecArray, outliner: Outliner): void {
  const name = match[1]!;
  const oid = oidIn(match, outliner);
  if (match[2] === undefined) {
    outliner.add(name, match.index, MACRO_NAMED.get(match[5]!) ?? "OBJECT IDENTIFIER", oid);
  } else {
    const syntax = nameIn(match, 2, outliner);
    const access = match[3] ? MAX_ACCESS : ACCESS;
    outliner.add(name, match.index, "OBJECT-TYPE", oid, syntax, access, match[4] ? [] : undefined);
  }
}

function addType(match: RegExpExecArray, outliner: Outliner): void {
  const syntax = match[3] ? nameIn(match, 3, outliner) : SEQUENCE;
  outliner.add(match[1]!, match.index, match[2] ? "TEXTUAL-CONVENTION" : "type", undefined, syntax);
}

/** RFC 3584 section 2.1.2. */
function addTrap(match: RegExpExecArray, outliner: Outliner): void {
  const oid = { anchor: nameIn(match, 2, outliner), arcs: [0, Number(match[3])] };
  outliner.add(match[1]!, match.index, "TRAP-TYPE", oid);
}

function addIdentity(match: RegExpExecArray, outliner: Outliner): void {
  const added = outliner.add(match[1]!, match.index, "MODULE-IDENTITY", oidIn(match, outliner));
  added.lastUpdated = detached(match[2]!);
}

function addStatement(match: RegExpExecArray, outliner: Outliner): void {
  const macro = match[2] ? "MODULE-COMPLIANCE" : "AGENT-CAPABILITIES";
  outliner.add(match[1]!, match.index, macro, oidIn(match, outliner));
}

/** From the last two groups. */
function oidIn(match: RegExpExecArray, outliner: Outliner): OidSyntax {
  const arc = Number(match[match.length - 1]);
  return { anchor: nameIn(match, match.length - 2, outliner), arcs: SMALL_ARCS[arc] ?? [arc] };
}

function nameIn(match: RegExpExecArray, group: number, outliner: Outliner): Name {
  return outliner.name(match[group]!, match.index, match.input);
}
