import { quoted } from "../model/diagnostics.js";
import { MAX_LIST_LENGTH, MAX_NESTING } from "../model/limits.js";
import type { Bound, Name, TypeSyntax } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { CLAUSES } from "./keywords.js";
import { Kind } from "./tokens.js";
import { atNumber, readNumber, skipModulePrefix } from "./values.js";

/** The most tokens that a damaged label, such as `802.11b/g`, is put together from. */
const LONGEST_LABEL = 12;

/** What may stand before a label's number, and what then follows it. */
const CLOSERS: ReadonlyMap<string, string> = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
  ["=", ")"],
]);

export function readType(cursor: Cursor, depth = 0): TypeSyntax | undefined {
  const tag = cursor.text() === "[" ? readTag(cursor) : undefined;
  const isBareList = cursor.text() === "{" && atLabel(cursor, 1);
  if (isBareList) cursor.report("syntax", cursor.at(), "INTEGER is missing before these labels");
  else if (!atTypeName(cursor)) {
    cursor.expected("a type");
    return undefined;
  }
  skipModulePrefix(cursor);
  const at = cursor.at();
  const type = blankType(isBareList ? "INTEGER" : readTypeName(cursor), at);
  type.tag = tag;
  if (type.name === "BIT STRING") {
    type.name = cursor.text() === "{" || depth > 0 ? "BITS" : "OCTET STRING";
    cursor.report("type-not-allowed", type.at, `BIT STRING is taken as ${type.name}`);
  }
  if (isStructure(cursor, type)) readStructure(cursor, type, depth);
  else readRestrictions(cursor, type);
  return type;
}

const atTypeName = (cursor: Cursor) =>
  cursor.kind() === Kind.Word && !CLAUSES.has(cursor.text()) && !cursor.atCertainDefinition();

/** Reads the members of a SEQUENCE whose keyword was damaged. */
export function readSequence(cursor: Cursor): TypeSyntax {
  const type = blankType("SEQUENCE", cursor.at());
  readStructure(cursor, type, 0);
  return type;
}

function blankType(name: string, at: number): TypeSyntax {
  return {
    name,
    at,
    tag: undefined,
    ranges: undefined,
    sizes: undefined,
    labels: undefined,
    members: undefined,
    of: undefined,
  };
}

function readTypeName(cursor: Cursor): string {
  const name = cursor.next();
  const isSplit = cursor.kind() === Kind.Number && /^(?:32|64)$/.test(cursor.text());
  if (!isSplit || !/^(?:Counter|Gauge|Integer|Unsigned)$/.test(name)) return name;
  cursor.report("syntax", cursor.at(-1), `this is taken as ${name}${cursor.text()}`);
  return name + cursor.next();
}

function readTag(cursor: Cursor): number | undefined {
  cursor.next();
  const isApplication = cursor.kind() === Kind.Word && cursor.next() === "APPLICATION";
  const tag = cursor.kind() === Kind.Number ? Number(cursor.next()) : undefined;
  cursor.close("]");
  if (!cursor.take("IMPLICIT")) cursor.take("EXPLICIT");
  return isApplication ? tag : undefined;
}

function isStructure(cursor: Cursor, type: TypeSyntax): boolean {
  if (type.name === "SEQUENCE" || type.name === "CHOICE") return true;
  if (type.name !== "Sequence" && type.name !== "sequence") return false;
  if (!/^(?:of|\{)$/i.test(cursor.text())) return false;
  cursor.report("keyword-spelling", type.at, `${quoted(type.name)} is taken as SEQUENCE`);
  type.name = "SEQUENCE";
  return true;
}

function readStructure(cursor: Cursor, type: TypeSyntax, depth: number): void {
  if (cursor.text() !== "{" && cursor.kind() === Kind.Word && (depth > 0 || !isMember(cursor))) {
    if (!cursor.take("OF")) {
      cursor.expected("OF");
      if (cursor.text().toUpperCase() === "OF") cursor.next();
    }
    type.name = "SEQUENCE OF";
    if (atTypeName(cursor)) type.of = cursor.next();
    else cursor.expected("the type of a row");
  } else if (depth >= MAX_NESTING) {
    cursor.report("nesting-too-deep", type.at, `types nest more than ${MAX_NESTING} deep`);
    while (!cursor.atBoundary()) cursor.next();
  } else {
    type.members = cursor.list(
      "a name and its type",
      () => isMember(cursor),
      () => {
        const { name, at } = cursor.name();
        const syntax = readType(cursor, depth + 1);
        return syntax && { name, at, syntax };
      },
    );
  }
}

function isMember(cursor: Cursor): boolean {
  if (cursor.kind() !== Kind.Word || (cursor.kind(1) !== Kind.Word && cursor.text(1) !== "[")) {
    return false;
  }
  // A stray word before a member, as from a comment that wrapped, is not a name.
  if (cursor.text(1) >= "a" && cursor.kind(2) === Kind.Word && !cursor.startsLine(2)) return false;
  return !/^of$/i.test(cursor.text()) && !CLAUSES.has(cursor.text(1));
}

function readRestrictions(cursor: Cursor, type: TypeSyntax): void {
  if (type.name === "INTEGER" && atAssignedLabels(cursor)) cursor.skipUntil(() => true, '"{"');
  for (;;) {
    const text = cursor.text();
    if (text !== "(" && text !== "{" && text !== "[" && text !== "SIZE") {
      if (type.name !== "INTEGER" || type.labels || !atLabel(cursor, 0)) return;
      type.labels = readLabels(cursor);
      continue;
    }
    const isRange =
      text === "SIZE" ||
      cursor.text(1) === "SIZE" ||
      (atNumber(cursor, 1) && cursor.text(2) === "..");
    if (isRange || (text === "(" && (type.labels || !atLabel(cursor, 1)))) {
      readBounds(cursor, type);
    } else if (text !== "[" && !type.labels && !isOidValue(cursor)) {
      type.labels = readLabels(cursor);
    } else return;
  }
}

const atLabel = (cursor: Cursor, ahead: number) =>
  cursor.text(ahead + 1) === "(" &&
  cursor.kind(ahead + 2) === Kind.Number &&
  cursor.text(ahead + 3) === ")" &&
  /^(?!size$)[a-z]/i.test(cursor.text(ahead));

const atAssignedLabels = (cursor: Cursor) =>
  cursor.text() === "::=" && cursor.text(1) === "{" && atLabel(cursor, 2) && cursor.text(6) === ",";

const isOidValue = (cursor: Cursor) => cursor.kind(2) === Kind.Number && cursor.text(3) === "}";

/** Reads `(1..5 | 7)` or `(SIZE (4))`. */
function readBounds(cursor: Cursor, type: TypeSyntax): void {
  const start = cursor.at();
  let shape = "";
  let open = 0;
  for (; /^(?:[({[]|size)$/i.test(cursor.text()); shape += cursor.next()) {
    if (cursor.kind() === Kind.Symbol) open++;
  }
  const isSize = /size/i.test(shape);
  const bounds = readAlternatives(cursor);
  const isClosed = () => cursor.text() === ")" || cursor.text() === "}" || cursor.text() === "]";
  const isWhole = bounds.length > 0 && (isClosed() || cursor.atBoundary() || open === 0);
  if (!isWhole && !isClosed() && !cursor.atBoundary()) {
    cursor.skipUntil(() => isClosed() || cursor.atBoundary(), "a range");
  }
  const closer = /[{[]/.test(shape) ? isClosed : () => cursor.text() === ")";
  for (; open > 0 && closer(); open--) shape += cursor.next();
  if (!isWhole) return;
  if (bounds.length > MAX_LIST_LENGTH) {
    cursor.report("list-too-long", start, `more than ${MAX_LIST_LENGTH} ranges are ignored`);
    return;
  }
  if (shape !== "()" && shape !== "(SIZE())") {
    cursor.report(
      "syntax",
      start,
      `this is taken as ${isSize ? "(SIZE (...))" : "a range in ( )"}`,
    );
  }
  type[isSize ? "sizes" : "ranges"] = bounds;
}

function readAlternatives(cursor: Cursor): [Bound, Bound][] {
  const bounds: [Bound, Bound][] = [];
  for (let range; (range = readRange(cursor));) {
    bounds.push(range);
    if (cursor.text() === "," && atNumber(cursor, 1)) {
      cursor.report("comma", cursor.at(), 'a comma between ranges is taken as "|"');
    } else if (cursor.text() !== "|") return bounds;
    cursor.next();
  }
  // Half a list of ranges would forbid values that the author allowed.
  return cursor.text(-1) === "|" && cursor.text() === ")" ? bounds : [];
}

function readRange(cursor: Cursor): [Bound, Bound] | undefined {
  const at = cursor.at();
  const dashed = cursor.kind() === Kind.Word && /^(\d{1,15})-(\d{1,15})$/.exec(cursor.text());
  if (dashed) {
    cursor.report("syntax", at, `${cursor.next()} is taken as ${dashed[1]!}..${dashed[2]!}`);
    return [Number(dashed[1]), Number(dashed[2])];
  }
  const min = readBound(cursor);
  if (min === undefined) return undefined;
  let mark = "";
  while (/^(?:\.\.?|[-~]|to)$/.test(cursor.text())) mark += cursor.next();
  if (mark === "") return [min, min];
  // One dot may be a decimal point.
  const max = mark === "." ? undefined : readBound(cursor);
  if (max === undefined) return undefined;
  if (mark !== "..") cursor.report("syntax", at, `${quoted(mark)} is taken as ".."`);
  return [min, max];
}

function readBound(cursor: Cursor): Bound | undefined {
  if (atNumber(cursor)) return readNumber(cursor);
  const word = cursor.text().toUpperCase();
  if (word !== "MIN" && word !== "MAX") return undefined;
  cursor.next();
  return word;
}

/** How many tokens the label here has, if `(number)` follows it. */
function labelLength(cursor: Cursor): number {
  for (let length = 1; length <= LONGEST_LABEL; length++) {
    const last = cursor.text(length - 1);
    if (last === "," || last === "}" || last === ")" || last === "(") return 0;
    if (cursor.kind(length - 1) === Kind.Text || cursor.kind(length) === Kind.End) return 0;
    if (CLOSERS.has(cursor.text(length))) return atNumber(cursor, length + 1) ? length : 0;
    if (cursor.kind() === Kind.Symbol || cursor.startsLine(length)) return 0;
  }
  return 0;
}

function readLabels(cursor: Cursor): (Name & { value: number })[] {
  return cursor.list(
    "a label and its number",
    () => labelLength(cursor) > 0,
    () => {
      const length = labelLength(cursor);
      const at = cursor.at();
      let name = cursor.next();
      for (let more = 1; more < length; more++) cursor.next();
      if (length > 1) name = cursor.textSince(at);
      const opener = cursor.next();
      const value = Number(readNumber(cursor));
      if (opener === "(") cursor.close(")");
      else {
        cursor.report("syntax", at, `this is taken as ${name}(${value})`);
        cursor.take(CLOSERS.get(opener)!);
      }
      return { name, at, value };
    },
  );
}
