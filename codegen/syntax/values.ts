// Numbers, OIDs and default values.
import { quoted } from "../model/diagnostics.js";
import type { ExactInteger } from "../model/model.js";
import { MAX_ARC, MAX_ARCS } from "../model/oid.js";
import type { Literal, OidSyntax } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { Kind } from "./tokens.js";

/** Any longer number is out of every range, and slow to convert. */
const LONGEST_NUMBER = 70;
const C_HEX = /^0x[\da-f]+$/i;

function parseInteger(text: string): ExactInteger {
  const number = Number(text);
  // Adding zero turns -0 into 0.
  return Number.isSafeInteger(number) ? number + 0 : BigInt(text.slice(0, LONGEST_NUMBER));
}

export function atNumber(cursor: Cursor, ahead = 0): boolean {
  const kind = cursor.kind(ahead);
  return kind === Kind.Number || kind === Kind.Binary || C_HEX.test(cursor.text(ahead));
}

export function readNumber(cursor: Cursor): ExactInteger {
  if (cursor.kind() === Kind.Number) return parseInteger(cursor.next());
  return readOctets(cursor, true).number;
}

function readOctets(cursor: Cursor, isNumber: boolean): { value: number[]; number: ExactInteger } {
  const at = cursor.at();
  const text = cursor.next();
  const isBinary = /^'[01\s]*'b$/i.test(text);
  const digits = text.replace(/^'?0x|'[hb]?$/gi, "").replace(/[^\da-f]/gi, "");
  const width = isBinary ? 8 : 2;
  if (!isBinary && !/^'[\da-f\s]*'h$/i.test(text)) {
    cursor.report("lexical", at, `${quoted(text)} is taken as ${quoted(`'${digits}'H`)}`);
  } else if (!isNumber && digits.length % width !== 0) {
    const code = isBinary ? "stringlength-binary" : "stringlength-hexadecimal";
    cursor.report(code, at, `${quoted(text)} is not a whole number of octets; zeros are added`);
  }
  const value = [];
  for (let from = 0; from < digits.length; from += width) {
    value.push(parseInt(digits.slice(from, from + width).padEnd(width, "0"), isBinary ? 2 : 16));
  }
  return { value, number: parseInteger(`${isBinary ? "0b0" : "0x0"}${digits}`) };
}

/** Reads `{ parent 1 }`. Returns undefined unless every arc is certain. */
export function readOid(cursor: Cursor): OidSyntax | undefined {
  const start = cursor.at();
  const isUsual =
    cursor.text() === "{" &&
    cursor.kind(1) === Kind.Word &&
    cursor.kind(2) === Kind.Number &&
    cursor.text(3) === "}";
  const oid = isUsual ? readUsualOid(cursor) : readAnyOid(cursor);
  if (!oid) return undefined;
  if (cursor.kind() === Kind.Number && cursor.text(1) === "}")
    cursor.report("oid-illegal", start, "this OID is closed before its last number");
  else if (!oid.anchor && oid.arcs.length === 0)
    cursor.report("oid-illegal", start, "this OID is empty");
  else if (oid.arcs.length > MAX_ARCS || oid.arcs.some(isInvalidArc)) {
    const message = `an OID has at most ${MAX_ARCS} numbers, each from 0 to ${MAX_ARC}`;
    cursor.report("oid-illegal", start, message);
  } else return oid;
  return undefined;
}

const isInvalidArc = (arc: OidSyntax["arcs"][number]) =>
  typeof arc === "number" && (arc < 0 || arc > MAX_ARC);

function readUsualOid(cursor: Cursor): OidSyntax {
  cursor.next();
  const oid = { anchor: cursor.name(), arcs: [Number(cursor.next())] };
  cursor.next();
  return oid;
}

function readAnyOid(cursor: Cursor): OidSyntax | undefined {
  const start = cursor.at();
  let opener = "";
  while (/^[{([]$/.test(cursor.text())) opener += cursor.next();
  if (opener !== "{") cursor.report("syntax", start, 'an OID must start with one "{"');
  const isClosed = () => /^[})\]]$/.test(cursor.text());
  const oid: OidSyntax = { anchor: undefined, arcs: [] };
  while (!isClosed() && !cursor.atBoundary()) {
    // Without its brace, an OID ends with its line.
    const mayEnd = cursor.kind() !== Kind.Number && cursor.text(1) !== "(";
    if ((!opener || mayEnd) && oid.arcs.length > 0 && cursor.startsLine()) break;
    if (!readArc(cursor, oid)) {
      cursor.skipUntil(() => cursor.text() === "}" || cursor.atBoundary(), "a number of an OID");
      cursor.take("}");
      return undefined;
    }
  }
  if (opener === "{" && cursor.text() !== "}") cursor.close("}");
  // The file may have been cut in the middle of a number.
  if (opener && cursor.kind() === Kind.End) return undefined;
  const isBraced = opener === "{" && cursor.text() === "}";
  for (let open = Math.max(1, opener.length); open > 0 && isClosed(); open--) cursor.next();
  // A name alone is an alias only if no misplaced number follows it.
  const isAlias =
    cursor.atDefinition() || cursor.kind() === Kind.End || (isBraced && !atNumber(cursor));
  return oid.arcs.length > 0 || (isAlias && (isBraced || !opener)) ? oid : undefined;
}

function readArc(cursor: Cursor, oid: OidSyntax): boolean {
  const text = cursor.text();
  if (atNumber(cursor)) {
    oid.arcs.push(Number(readNumber(cursor)));
  } else if (text === "," || text === "." || text === ";") {
    cursor.report(
      "syntax",
      cursor.at(),
      `spaces separate the parts of an OID; "${text}" is taken as one`,
    );
    cursor.next();
  } else if (cursor.kind() !== Kind.Word) {
    return false;
  } else if (cursor.text(1) === "(" && cursor.kind(2) === Kind.Number && cursor.text(3) === ")") {
    readNamedArc(cursor, oid);
  } else if (oid.anchor || oid.arcs.length > 0) {
    oid.arcs.push(cursor.name());
  } else {
    skipModulePrefix(cursor);
    oid.anchor = cursor.name();
  }
  return true;
}

function readNamedArc(cursor: Cursor, oid: OidSyntax): void {
  const name = cursor.name();
  cursor.next();
  const arc = Number(readNumber(cursor));
  cursor.next();
  if (oid.anchor || oid.arcs.length > 0) {
    (oid.named ??= []).push({ ...name, depth: oid.arcs.push(arc) });
  } else {
    [oid.anchor, oid.anchorArc] = [name, arc];
  }
}

/** Skips the first part of `MODULE.name`, or of net-snmp's `MODULE::name`. */
export function skipModulePrefix(cursor: Cursor): void {
  const mark = cursor.text(1);
  if (
    (mark !== "." && mark !== "::") ||
    cursor.kind(2) !== Kind.Word ||
    !/^[A-Z]/.test(cursor.text())
  )
    return;
  if (mark === "::") cursor.report("syntax", cursor.at(1), '"::" is taken as "."');
  cursor.next();
  cursor.next();
}

/** Reads what follows DEFVAL. */
export function readDefault(cursor: Cursor): Literal | undefined {
  const isBraced = cursor.take("{");
  if (!isBraced) cursor.expected('"{"');
  const literal = readLiteral(cursor);
  if (!isBraced || cursor.take("}")) return literal;
  if (cursor.atBoundary()) {
    cursor.close("}");
    return literal;
  }
  cursor.skipUntil(
    () => cursor.text() === "}" || cursor.atBoundary(),
    '"}" after the default value',
  );
  cursor.take("}");
  return undefined;
}

function readLiteral(cursor: Cursor): Literal | undefined {
  const at = cursor.at();
  const kind = cursor.kind();
  if (kind === Kind.Text) return { at, form: "text", value: cursor.next().slice(1) };
  if (kind !== Kind.Number && atNumber(cursor))
    return { at, form: "octets", ...readOctets(cursor, false) };
  if (cursor.take("{")) {
    const value = readItems(cursor);
    cursor.close("}");
    return { at, form: "list", value };
  }
  if (cursor.text(1) !== "}" || (kind !== Kind.Number && kind !== Kind.Word)) {
    if (cursor.text(1) === "(" && kind === Kind.Word) {
      const value = cursor.text();
      readItems(cursor);
      return { at, form: "name", value };
    }
    const value = readItems(cursor);
    if (value.length !== 1) return { at, form: "list", value };
    const [only] = value;
    return typeof only === "string"
      ? { at, form: "name", value: only }
      : { at, form: "number", value: only! };
  }
  return kind === Kind.Word
    ? { at, form: "name", value: cursor.next() }
    : { at, form: "number", value: readNumber(cursor) };
}

/** The labels of BITS, or the parts of an OID or an address. Of `name(1)` it keeps the number. */
function readItems(cursor: Cursor): (string | number)[] {
  const items: (string | number)[] = [];
  while (!cursor.atBoundary()) {
    if (cursor.kind() === Kind.Number) items.push(Number(cursor.next()));
    else if (cursor.kind() === Kind.Word) items.push(cursor.next());
    else if (cursor.take("(")) items.pop();
    else if (!cursor.take(",") && !cursor.take(".") && !cursor.take(")")) break;
  }
  return items;
}
