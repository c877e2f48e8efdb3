// Whole definitions that are plainly sound. A part that repeats must match a text in one way only:
// if it had two, a definition that fails further on would be tried in every combination of them.
import { ANY_CLAUSE, ANY_MACRO } from "./keywords.js";

/** A comment with a second `--` may have code after it, unless only dashes follow. */
const COMMENT = String.raw`--[^\n-]*(?:-[^\n-]+){0,60}(?:-|--[- \t]*)?\n`;
const GAP = String.raw`\s*(?:${COMMENT}\s*){0,500}`;
const SPACE = String.raw`(?=\s)${GAP}`;
const REST_OF_WORD = String.raw`\w*(?:-\w+){0,9}`;
const NAME = `[a-z]${REST_OF_WORD}`;
const TYPE = `[A-Z]${REST_OF_WORD}`;
const WORD = `[A-Za-z]${REST_OF_WORD}`;
const LIST = String.raw`\{[\w\s,()]*(?:(?:-(?!-)|--[^\n{}]*\n)[\w\s,()]*){0,2000}\}${GAP}`;
const BOUNDS = String.raw`\((?:\s*SIZE\s*\([\d\s.|]*\)\s*|[\w\s.|']*(?:-\d[\d\s.|]*){0,9})\)${GAP}`;
const RESTRICTION = String.raw`(?![\w-])${GAP}(?:${LIST}|${BOUNDS})?`;
const TEXT = String.raw`${GAP}"[^"]*"${GAP}`;
const STATUS = String.raw`STATUS\s+[a-z]+${SPACE}`;
const PROSE = String.raw`DESCRIPTION${TEXT}(?:REFERENCE${TEXT})?`;
const OID = String.raw`::=\s*\{\s*(${WORD})\s+(\d{1,9})\s*\}${GAP}`;

/** Something sound must follow too, or the parser would take it for the end of an earlier definition. */
const NEXT = String.raw`(?=[\w-]+\s+${ANY_MACRO}\s|${TYPE}\s*::=\s*[A-Z]|END\s*$)`;
const whole = (...parts: string[]): RegExp => new RegExp(parts.join("") + NEXT, "y");

export const BETWEEN_DEFINITIONS = new RegExp(GAP, "y");

const OBJECT_TYPE =
  String.raw`SYNTAX\s+(OCTET STRING|OBJECT IDENTIFIER|SEQUENCE OF|(?!SEQUENCE|CHOICE)${TYPE})` +
  String.raw`(?:(?<= OF)\s+${TYPE}${SPACE}|(?<! OF)${RESTRICTION})(?:UNITS${TEXT})?` +
  String.raw`(MAX-)?ACCESS\s+${NAME}${SPACE}${STATUS}(?:${PROSE})?` +
  String.raw`(?:(INDEX|AUGMENTS)\s*${LIST})?(?:DEFVAL\s*\{\s*(?:-?[\w']+(?:-\w+){0,9}|"[^"\n]*"|\{[\w\s,]*\})\s*\}${GAP})?`;
const OTHER_MACRO = String.raw`(?:(?:OBJECTS|NOTIFICATIONS)\s*${LIST})?${STATUS}${PROSE}`;

/** Gives its name; an object's type, `MAX-` and INDEX keyword; another macro; its parent and arc. */
export const NODE = whole(
  String.raw`(${NAME})\s+(?:OBJECT-TYPE${SPACE}${OBJECT_TYPE}|OBJECT[ \t]+IDENTIFIER${GAP}|`,
  String.raw`(NOTIFICATION-TYPE|OBJECT-GROUP|NOTIFICATION-GROUP|OBJECT-IDENTITY)${SPACE}${OTHER_MACRO})`,
  OID,
);

const CONVENTION = String.raw`TEXTUAL-CONVENTION${SPACE}(?:DISPLAY-HINT${TEXT})?${STATUS}${PROSE}SYNTAX\s+`;
/** Before a brace, any other word may be a misspelt SEQUENCE. */
const BASE_TYPE = String.raw`INTEGER|BITS|OCTET STRING|OBJECT IDENTIFIER|[A-Z][a-z]\w*(?!\w|${GAP}\{)`;

/** Gives its name, a convention's clauses, and its base unless that is a SEQUENCE. */
export const NAMED_TYPE = whole(
  String.raw`(?!${ANY_CLAUSE})(${TYPE})\s*::=\s*`,
  String.raw`(?:SEQUENCE${GAP}(?!\{\s*[\w-]+\s+\d)${LIST}|(${CONVENTION})?(${BASE_TYPE})${RESTRICTION})`,
);

/** Gives its name, enterprise and number. */
export const TRAP = whole(
  String.raw`(${NAME})\s+TRAP-TYPE${SPACE}ENTERPRISE\s+(${NAME})${SPACE}(?:VARIABLES\s*${LIST})?`,
  String.raw`(?:${PROSE})?::=\s*(\d{1,9})${SPACE}`,
);

/** Gives its name, date, parent and arc. */
export const IDENTITY = whole(
  String.raw`(${NAME})\s+MODULE-IDENTITY${SPACE}LAST-UPDATED\s*"(\w*)"${GAP}`,
  String.raw`ORGANIZATION${TEXT}CONTACT-INFO${TEXT}DESCRIPTION${TEXT}`,
  String.raw`(?:REVISION${TEXT}DESCRIPTION${TEXT}){0,2000}${OID}`,
);

const PART_CLAUSE =
  String.raw`(?:MANDATORY-GROUPS|INCLUDES|CREATION-REQUIRES)\s*${LIST}|` +
  String.raw`(?:(?:WRITE-)?SYNTAX|(?:MIN-)?ACCESS)\s+(?:OCTET STRING|${WORD})${RESTRICTION}`;
const PART =
  String.raw`(?:MODULE|GROUP|OBJECT|SUPPORTS|VARIATION)${SPACE}(?:(?!${ANY_CLAUSE})${WORD}${SPACE})?` +
  String.raw`(?:${PART_CLAUSE}){0,4}(?:DESCRIPTION${TEXT})?`;

/** Of compliance or of capabilities. Gives its name, the former's macro, its parent and arc. */
export const STATEMENT = whole(
  String.raw`(${NAME})\s+(?:(MODULE-COMPLIANCE)${SPACE}|AGENT-CAPABILITIES${SPACE}PRODUCT-RELEASE${TEXT})`,
  String.raw`${STATUS}${PROSE}(?:${PART}){0,2000}${OID}`,
);
