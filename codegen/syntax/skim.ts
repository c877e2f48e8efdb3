// An outline needs few of a definition's words. Where the text is plainly sound, one pattern reads a
// whole definition, several times faster than making tokens of it. All else is read in the usual way.
import type { Definition } from "./ast.js";
import { ANY_MACRO, CLAUSES } from "./keywords.js";
import type { Outliner } from "./outline.js";

/** A comment with a second `--` may have code after it, unless only dashes follow. */
const COMMENT = String.raw`--[^\n-]*(?:-[^\n-]+){0,20}(?:-[- \t]*)?\n`;
const GAP = String.raw`\s*(?:${COMMENT}\s*){0,500}`;
const SPACE = String.raw`(?=\s)${GAP}`;
const REST_OF_WORD = String.raw`\w*(?:-\w+){0,9}`;
const [NAME, TYPE, WORD] = ["[a-z]", "[A-Z]", "[A-Za-z]"].map((first) => first + REST_OF_WORD) as [
  string,
  string,
  string,
];
const LIST = String.raw`\{[\w\s,()]*(?:(?:-(?!-)|--[^\n{}]*\n)[\w\s,()]*){0,2000}\}${GAP}`;
const BOUNDS = String.raw`\((?:\s*SIZE\s*\([\d\s.|]*\)\s*|[\w\s.|']*(?:-\d[\d\s.|]*){0,9})\)${GAP}`;
const TEXT = String.raw`${GAP}"[^"]*"${GAP}`;
const STATUS = String.raw`STATUS\s+[a-z]+${SPACE}`;
const PROSE = String.raw`DESCRIPTION${TEXT}(?:REFERENCE${TEXT})?`;

const OBJECT_TYPE =
  String.raw`SYNTAX\s+(OCTET STRING|OBJECT IDENTIFIER|SEQUENCE OF|(?!SEQUENCE|CHOICE)${TYPE})` +
  String.raw`(?:(?<= OF)\s+${TYPE}${SPACE}|(?<! OF)(?![\w-])${GAP}(?:${LIST}|${BOUNDS})?)(?:UNITS${TEXT})?` +
  String.raw`(MAX-)?ACCESS\s+${NAME}${SPACE}${STATUS}(?:${PROSE})?` +
  String.raw`(?:(INDEX|AUGMENTS)\s*${LIST})?(?:DEFVAL\s*\{\s*(?:-?[\w']+(?:-\w+){0,9}|"[^"\n]*"|\{[\w\s,]*\})\s*\}${GAP})?`;
const OTHER_MACRO = String.raw`(?:(?:OBJECTS|NOTIFICATIONS)\s*${LIST})?${STATUS}${PROSE}`;
const NODE =
  String.raw`(${NAME})\s+(?:OBJECT-TYPE${SPACE}${OBJECT_TYPE}|OBJECT[ \t]+IDENTIFIER${GAP}|` +
  String.raw`(NOTIFICATION-TYPE|OBJECT-GROUP|NOTIFICATION-GROUP|OBJECT-IDENTITY)${SPACE}${OTHER_MACRO})` +
  String.raw`::=\s*\{\s*(${WORD})\s+(\d{1,9})\s*\}`;
const SEQUENCE = String.raw`(${TYPE})\s*::=\s*SEQUENCE${GAP}(?!\{\s*[\w-]+\s+\d)${LIST}`;

const SKIP_GAP = new RegExp(GAP, "y");
/** Something sound must follow too, or the parser would take it for the end of an earlier definition. */
const DEFINITION = new RegExp(
  String.raw`(?:${NODE}${GAP}|${SEQUENCE})(?=[\w-]+\s+${ANY_MACRO}\s|${TYPE}\s*::=\s*[A-Z]|END\s*$)`,
  "y",
);

const MACRO_NAMED = new Map(
  (["NOTIFICATION-TYPE", "OBJECT-GROUP", "NOTIFICATION-GROUP", "OBJECT-IDENTITY"] as const).map(
    (macro): [string, Definition["macro"]] => [macro, macro],
  ),
);

/** Shared, as what a load keeps is what the garbage collector must copy. */
const SMALL_ARCS = Array.from({ length: 64 }, (_, arc) => [arc]);
const arcsOf = (arc: number): number[] => SMALL_ARCS[arc] ?? [arc];

/** Adds the sound definitions that follow the end of another. Tells where to go on. */
export function skim(text: string, from: number, outliner: Outliner): number {
  SKIP_GAP.lastIndex = from;
  SKIP_GAP.test(text);
  let goOn = from;
  for (
    let at = (DEFINITION.lastIndex = SKIP_GAP.lastIndex), match;
    (match = DEFINITION.exec(text));
  ) {
    const type = match[2];
    const sequence = match[8];
    if (sequence !== undefined) {
      if (CLAUSES.has(sequence)) break;
      outliner.add(sequence, at, "type", undefined, outliner.name("SEQUENCE", at));
    } else {
      const macro = type ? "OBJECT-TYPE" : (MACRO_NAMED.get(match[5]!) ?? "OBJECT IDENTIFIER");
      const oid = { anchor: outliner.name(match[6]!, at, text), arcs: arcsOf(Number(match[7])) };
      const syntax = type === undefined ? undefined : outliner.name(type, at, text);
      const access = syntax && outliner.name(match[3] ? "MAX-ACCESS" : "ACCESS", at);
      outliner.add(
        match[1]!,
        at,
        macro,
        oid,
        syntax,
        access,
        match[4] === undefined ? undefined : [],
      );
    }
    goOn = at = DEFINITION.lastIndex;
  }
  return goOn;
}
