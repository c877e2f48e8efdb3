// An outline needs few of a definition's words. Where the text is plainly sound, one pattern passes
// over the rest, several times faster than making tokens of it. All else is read in the usual way.
import { CLAUSES } from "./keywords.js";
import { Kind, type Tokens } from "./tokens.js";

const WORD = String.raw`[A-Za-z]\w*(?:-\w+){0,9}`;
const LIST = String.raw`\{[\w\s,()]*(?:(?:-(?!-)|--[^\n{}]*\n)[\w\s,()]*){0,2000}\}`;
const BOUNDS = String.raw`\((?:\s*SIZE\s*\([\d\s.|]*\)\s*|[\d\s.|-]*)\)`;
const TEXT = String.raw`\s*"[^"]*"\s*`;

const OBJECT_CLAUSES = new RegExp(
  String.raw`\s+SYNTAX\s+(OCTET STRING|OBJECT IDENTIFIER|SEQUENCE OF|(?!SEQUENCE|CHOICE)${WORD})` +
    String.raw`(?:(?<= OF) ${WORD}|\s*${LIST}|\s*${BOUNDS})?\s+(?:UNITS${TEXT})?` +
    String.raw`(MAX-)?ACCESS\s+${WORD}\s+STATUS\s+[a-z]+\s+DESCRIPTION${TEXT}(?:REFERENCE${TEXT})?` +
    String.raw`(?:DEFVAL\s*\{[\w\s']*\}\s*)?(?=::=|INDEX\s|AUGMENTS\s)`,
  "y",
);
const MEMBERS = new RegExp(String.raw`\s*(?!\{\s*[\w-]+\s+\d)${LIST}`, "y");

/** Called after a keyword's token, with the offset after it. Tells where to go on. */
export function abridge(keyword: string, text: string, at: number, tokens: Tokens): number {
  if (keyword === "OBJECT-TYPE") {
    // Without a name it may run on from the definition before, which only all its clauses show.
    const name = tokens.count - 2;
    if (tokens.kind(name) !== Kind.Word || CLAUSES.has(tokens.text(name))) return at;
    OBJECT_CLAUSES.lastIndex = at;
    const match = OBJECT_CLAUSES.exec(text);
    if (!match) return at;
    const type = match[1]!;
    tokens.push(Kind.Word, "SYNTAX", at);
    tokens.push(Kind.Word, type, at);
    tokens.push(Kind.Word, match[2] ? "MAX-ACCESS" : "ACCESS", at);
    tokens.push(Kind.Word, "read-only", at);
    return OBJECT_CLAUSES.lastIndex;
  }
  if (keyword !== "SEQUENCE" && keyword !== "OBJECTS") return at;
  MEMBERS.lastIndex = at;
  if (!MEMBERS.test(text)) return at;
  tokens.push(Kind.Symbol, "{", at);
  tokens.push(Kind.Symbol, "}", at);
  return MEMBERS.lastIndex;
}
