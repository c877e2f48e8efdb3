// The start of a definition whose macro is misspelt, misplaced or missing. What follows it decides.
import { closest } from "../../support/suggest.js";
import type { Definition } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { CLAUSES, MACROS } from "./keywords.js";
import { Kind } from "./tokens.js";

type Construct = Definition["macro"];

export interface Opening {
  readonly name: string;
  /** `type` is a SEQUENCE. */
  readonly macro: Construct;
  /** How many tokens stand before its first clause or brace. */
  readonly length: number;
}

const MAX_OPENING_TOKENS = 7;

const lettersOf = (text: string) => text.toUpperCase().replace(/[^A-Z]/g, "");

const BY_LETTERS = new Map<string, Construct>([
  ...[...MACROS.keys(), "OBJECT IDENTIFIER"].map(
    (macro) => [lettersOf(macro), macro as Construct] as const,
  ),
  ["SEQUENCE", "type"],
]);

const BY_FIRST_CLAUSE = new Map<string, Construct>([
  ["SYNTAX", "OBJECT-TYPE"],
  ["LAST-UPDATED", "MODULE-IDENTITY"],
  ["ENTERPRISE", "TRAP-TYPE"],
]);

const NO_MACRO = /^(?:|OBJECT|IDENTIFIER|OID)$/;
/** ASN.1 lets a value have a named type: `none AutonomousType ::= { 0 0 }`. */
const TYPE_AND_ASSIGNMENT = /^[A-Z][a-z]\w*::=$/;
const NAME_WITH_MACRO = new RegExp(`^(.*[a-z\\d])(${[...MACROS.keys()].join("|")}|OBJECT)$`);

const isMacro = (text: string) => MACROS.has(text) || text === "OBJECT IDENTIFIER";

/** OBJECT and MODULE are clauses too, but here they are half of a macro's name. */
const isClause = (text: string) => CLAUSES.has(text) && text !== "OBJECT" && text !== "MODULE";

/** Whether the definition here starts as the grammar says, by a quick check. */
export function atValidOpening(cursor: Cursor): boolean {
  if (!cursor.atDefinition()) return false;
  const third = cursor.text(2);
  if (cursor.text(1) === "::=") return third === "SEQUENCE" || third === "TEXTUAL-CONVENTION";
  return third !== "::=" || !isClause(cursor.text(3));
}

export function damagedOpening(cursor: Cursor): Opening | undefined {
  const first = cursor.text();
  if (cursor.kind() !== Kind.Word || CLAUSES.has(first) || isMacro(first) || !cursor.startsLine())
    return undefined;
  let between = "";
  let length = 1;
  for (let text; (text = cursor.text(length)) !== "{" && !isClause(text); length++) {
    const kind = cursor.kind(length);
    const isFiller = kind === Kind.Word || (kind === Kind.Symbol && /^[-:=;,]/.test(text));
    const startsAnother = length > 1 && isMacro(text) && cursor.kind(length - 1) === Kind.Word;
    if (!isFiller || startsAnother || length === MAX_OPENING_TOKENS) return undefined;
    between += text;
  }
  const glued = /^(?:|IDENTIFIER)$/.test(lettersOf(between)) ? NAME_WITH_MACRO.exec(first) : null;
  const [, name = first, tail = ""] = glued ?? [];
  const macro = intendedMacro(cursor, length, name, tail + between);
  return macro && { name, macro, length };
}

function intendedMacro(
  cursor: Cursor,
  length: number,
  name: string,
  between: string,
): Construct | undefined {
  const letters = lettersOf(between);
  const isMissing = NO_MACRO.test(letters);
  const written = BY_LETTERS.get(isMissing ? "" : (closest(letters, BY_LETTERS.keys()) ?? ""));
  const isAssigned = between === "::=";
  const isTypeName = /^[A-Z]/.test(name);
  const next = cursor.text(length);
  if (next === "{") {
    const hasMembers = isTypeName && /^[A-Z].*[A-Za-z]{3}/.test(cursor.text(length + 2));
    if (written === "type" || (isAssigned && hasMembers)) return "type";
    // A name that ends a line may be any stray word before another definition's `::=`.
    const isValue = !isTypeName && !written && TYPE_AND_ASSIGNMENT.test(between);
    const isNode =
      ((isMissing && between !== "") || (isValue && !cursor.startsLine(2))) &&
      !cursor.startsLine(1);
    return isNode || written === "OBJECT IDENTIFIER" ? "OBJECT IDENTIFIER" : written;
  }
  if (written === "type") return undefined;
  if (written === "OBJECT IDENTIFIER")
    return isTypeName ? undefined : (BY_FIRST_CLAUSE.get(next) ?? "OBJECT-IDENTITY");
  if (!isMissing)
    return written ?? (/^[A-Z_-]+$/.test(between) ? BY_FIRST_CLAUSE.get(next) : undefined);
  if (isTypeName) return isAssigned ? "TEXTUAL-CONVENTION" : undefined;
  return BY_FIRST_CLAUSE.get(next);
}
