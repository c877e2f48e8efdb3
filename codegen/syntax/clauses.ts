// The clauses of all macros. They are taken in any order, and checked against the grammar.
import { closest } from "../../support/suggest.js";
import { quoted } from "../model/diagnostics.js";
import { MAX_LIST_LENGTH } from "../model/limits.js";
import type { MibAccess, Status } from "../model/model.js";
import {
  blankDefinition,
  type Clauses,
  type Definition,
  type Name,
  type Part,
  type TypeSyntax,
} from "./ast.js";
import type { Cursor } from "./cursor.js";
import { dedent } from "./free-text.js";
import { CLAUSES, MACROS, PARTS, SYNONYMS } from "./keywords.js";
import { Kind } from "./tokens.js";
import { readType } from "./types.js";
import { readDefault, readOid } from "./values.js";

const ACCESSES: readonly MibAccess[] = [
  "read-only",
  "read-write",
  "read-create",
  "not-accessible",
  "accessible-for-notify",
  "write-only",
  "not-implemented",
];
const OTHER_ACCESSES: ReadonlyMap<string, MibAccess> = new Map([
  ["read", "read-only"],
  ["ro", "read-only"],
  ["rw", "read-write"],
  ["write", "write-only"],
  ["write-read", "read-write"],
  ["no-access", "not-accessible"],
  ["none", "not-accessible"],
]);
const STATUSES: readonly Status[] = ["current", "mandatory", "deprecated", "obsolete", "optional"];

/** How many tokens are searched for the brace that closes a value. */
const LONGEST_VALUE = 64;

/** With this many repeated clauses, a definition has lost its end and run into the next one. */
const REPEATS_OF_TWO_DEFINITIONS = 3;

/**
 * Reads a macro's clauses, up to its `::=` or the next definition. Returns whether they all belong to
 * one definition, so that the OID which follows is its own.
 */
export function readClauses(cursor: Cursor, definition: Definition): boolean {
  const { macro, name, at } = definition;
  const { ranks, required } = MACROS.get(macro)!;
  let seen = 0;
  let repeats = 0;
  let part: Part | undefined;
  for (let keyword; (keyword = nextKeyword(cursor));) {
    const start = cursor.at(-1);
    if (atStrayMark(cursor, keyword)) cursor.skipUntil(() => true, `the value of ${keyword}`);
    const clause = SYNONYMS.get(keyword) ?? keyword;
    const rank = ranks.get(clause);
    if (PARTS.get(keyword) === macro) {
      const named = readPartName(cursor, keyword, start);
      part = blankDefinition(named.name, named.at);
      part.keyword = keyword;
      (definition.parts ??= []).push(part);
      if (rank !== undefined) seen |= 1 << rank;
    } else if (part && belongsToPart(part, clause)) {
      readClause(cursor, keyword, clause, part);
    } else if (clause === "ENTERPRISE" && macro === "NOTIFICATION-TYPE") {
      cursor.report(
        "syntax",
        start,
        `${macro} has no ENTERPRISE; it is used only with a trap's number`,
      );
      readClause(cursor, keyword, clause, definition);
    } else if (rank === undefined || seen & (1 << rank)) {
      if (rank === undefined)
        cursor.report("syntax", start, `${macro} has no ${keyword} clause; it is ignored`);
      else
        cursor.report("clause-repeated", start, `${name} has ${keyword} twice; the first is kept`);
      if (rank !== undefined) repeats++;
      readClause(cursor, keyword, clause, {});
    } else {
      if (seen >> rank)
        cursor.report("clause-order", start, `${keyword} belongs earlier in ${name}`);
      seen |= 1 << rank;
      readClause(cursor, keyword, clause, definition);
    }
    const isLast = macro === "TEXTUAL-CONVENTION" && definition.syntax;
    if (isLast && !CLAUSES.has(cursor.text())) break;
  }
  for (const clause of required) {
    if (seen & (1 << ranks.get(clause)!)) continue;
    const code = clause === "DESCRIPTION" ? "description-missing" : "clause-missing";
    cursor.report(code, at, `${name} has no ${clause} clause`);
  }
  return repeats < REPEATS_OF_TWO_DEFINITIONS;
}

/** Whether something stands between a keyword and its value, as in `INDEX ::= { a }`. */
function atStrayMark(cursor: Cursor, keyword: string): boolean {
  const text = cursor.text();
  if (text !== "::=") return text === ":" || (text === keyword && !PARTS.has(keyword));
  // It is the definition's own if no more of the definition follows its value.
  let ahead = 2;
  if (cursor.text(1) === "{") while (ahead < LONGEST_VALUE && cursor.text(ahead++) !== "}");
  return cursor.text(ahead) === "::=" || CLAUSES.has(cursor.text(ahead));
}

function belongsToPart(part: Part, clause: string): boolean {
  if (clause === "DESCRIPTION") return part.description === undefined;
  return part.keyword !== "REVISION" && clause !== "STATUS" && clause !== "REFERENCE";
}

/** Whether `{ parent 1 }` stands here with no `::=` before it. */
export function atBareOid(cursor: Cursor): boolean {
  if (cursor.text() !== "{" || cursor.kind(1) !== Kind.Word) return false;
  let end = 2;
  while (end < LONGEST_VALUE && cursor.kind(end) === Kind.Number) end++;
  const after = cursor.text(end + 1);
  return end > 2 && cursor.text(end) === "}" && after !== "::=" && !CLAUSES.has(after);
}

/** Takes the next clause's keyword, skipping anything else before it. */
function nextKeyword(cursor: Cursor): string | undefined {
  for (;;) {
    if (CLAUSES.has(cursor.text())) return cursor.next();
    if (cursor.atBoundary() || atBareOid(cursor)) return undefined;
    const written = cursor.text();
    const isUpperCase = /^[A-Z][A-Z_-]{4,}$/.test(written);
    const meant = isUpperCase ? closest(written, CLAUSES) : written.toUpperCase();
    if (meant && CLAUSES.has(meant) && !PARTS.has(meant) && cursor.startsLine()) {
      cursor.report("keyword-spelling", cursor.at(), `${quoted(written)} is taken as ${meant}`);
      cursor.next();
      return meant;
    }
    cursor.skipUntil(() => cursor.atBoundary() || atBareOid(cursor), 'a clause or "::="');
  }
}

function readPartName(cursor: Cursor, keyword: string, at: number): Name {
  if (keyword === "REVISION") return { name: readText(cursor), at };
  const isNamed = cursor.kind() === Kind.Word && !cursor.atBoundary();
  const isLastName =
    cursor.kind() === Kind.Word && cursor.text(1) === "::=" && !CLAUSES.has(cursor.text());
  if (!isNamed && !isLastName) {
    if (keyword !== "MODULE") cursor.expected("a name");
    return { name: "", at };
  }
  const name = cursor.name();
  if (cursor.text() === "{" && (keyword === "MODULE" || keyword === "SUPPORTS")) readOid(cursor);
  return name;
}

function readClause(cursor: Cursor, keyword: string, clause: string, into: Clauses): void {
  switch (clause) {
    case "SYNTAX":
      into.syntax = readType(cursor);
      break;
    case "MAX-ACCESS":
      into.accessKeyword = { name: keyword, at: cursor.at(-1) };
      into.access = readChoice(cursor, ACCESSES);
      break;
    case "STATUS":
      into.statusAt = cursor.at();
      into.status = readChoice(cursor, STATUSES);
      break;
    case "DESCRIPTION":
      into.description = readProse(cursor);
      break;
    case "OBJECTS":
      readElements(cursor, into);
      break;
    case "INDEX":
      if (readElements(cursor, into).length <= MAX_LIST_LENGTH) break;
      cursor.report(
        "list-too-long",
        cursor.at(-1),
        `an INDEX of more than ${MAX_LIST_LENGTH} is ignored`,
      );
      into.elements = [];
      break;
    case "DEFVAL":
      into.defval = readDefault(cursor);
      break;
    default:
      readRareClause(cursor, clause, into);
  }
}

const TEXT_FIELDS = {
  UNITS: "units",
  "DISPLAY-HINT": "hint",
  "LAST-UPDATED": "lastUpdated",
} as const;

const PROSE_FIELDS = {
  REFERENCE: "reference",
  ORGANIZATION: "organization",
  "CONTACT-INFO": "contactInfo",
  "PRODUCT-RELEASE": "productRelease",
} as const;

const isKeyOf = <Table extends object>(table: Table, key: PropertyKey): key is keyof Table =>
  key in table;

function readRareClause(cursor: Cursor, clause: string, into: Clauses): void {
  if (isKeyOf(TEXT_FIELDS, clause)) into[TEXT_FIELDS[clause]] = readText(cursor);
  else if (isKeyOf(PROSE_FIELDS, clause)) into[PROSE_FIELDS[clause]] = readProse(cursor);
  else if (clause === "WRITE-SYNTAX") into.writeSyntax = readType(cursor);
  else if (clause === "AUGMENTS") into.augments = readElements(cursor, {})[0];
  else if (clause === "ENTERPRISE") {
    if (cursor.text() === "{" || cursor.kind() === Kind.Number) into.enterprise = readOid(cursor);
    else if (cursor.kind() === Kind.Word) into.enterprise = { anchor: cursor.name(), arcs: [] };
    else cursor.expected("the name of an OID");
  } else if (cursor.kind() === Kind.Text || !cursor.atBoundary()) cursor.next();
}

function readText(cursor: Cursor): string {
  if (cursor.kind() === Kind.Text) return cursor.next().slice(1);
  if (cursor.atBoundary()) cursor.expected("a string");
  else cursor.skipUntil(() => cursor.atBoundary(), "a string in quotes");
  return "";
}

function readProse(cursor: Cursor): string {
  const text = readText(cursor);
  return cursor.detail === "prose" ? dedent(text) : "";
}

function readChoice<Choice extends string>(
  cursor: Cursor,
  choices: readonly Choice[],
): Choice | undefined {
  const exact = choices[choices.indexOf(cursor.text() as Choice)];
  if (exact) {
    cursor.next();
    return exact;
  }
  const at = cursor.at();
  const isThere =
    (cursor.kind() === Kind.Word || cursor.kind() === Kind.Text) && !cursor.atBoundary();
  // Its words may be split, as in `read - write`.
  const length =
    cursor.text(1) === "-" ? 3 : /^(?:only|write|create|accessible)$/i.test(cursor.text(1)) ? 2 : 1;
  const words = Array.from({ length }, (_, ahead) => cursor.text(ahead).replace(/^["-]/, ""));
  const written = words.filter(Boolean).join("-");
  const meant = closest(OTHER_ACCESSES.get(written.toLowerCase()) ?? written, choices);
  if (meant) cursor.report("keyword-spelling", at, `${quoted(written)} is taken as ${meant}`);
  else cursor.expected(`one of ${choices.join(", ")}`);
  for (let taken = 0; isThere && taken < (meant ? length : 1); taken++) cursor.next();
  return meant as Choice | undefined;
}

/** Reads a list of names. They are read as types, since SMIv1 lets an INDEX hold those. */
function readElements(cursor: Cursor, into: Clauses): TypeSyntax[] {
  let impliedAt: number | undefined;
  into.elements = cursor.list(
    "a name",
    () => cursor.kind() === Kind.Word,
    () => {
      if (impliedAt !== undefined) {
        cursor.report(
          "index-implied-illegal",
          impliedAt,
          "only the last index can be IMPLIED; this is ignored",
        );
      }
      impliedAt = undefined;
      if (/^implied$/i.test(cursor.text()) && cursor.kind(1) === Kind.Word) {
        impliedAt = cursor.at();
        if (cursor.next() !== "IMPLIED")
          cursor.report("keyword-spelling", impliedAt, "this is taken as IMPLIED");
      }
      return cursor.text(1) === "(" || cursor.text(1) === "." || cursor.kind() !== Kind.Word
        ? readType(cursor)
        : cursor.name();
    },
  );
  if (impliedAt !== undefined) into.implied = true;
  return into.elements;
}
