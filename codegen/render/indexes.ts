// The index part of an OID in both directions (RFC 2578 section 7.7):
// `.ipv4."192.0.2.1"`, and also `[ipv4]["192.0.2.1"]` as net-snmp prints it with -OX.
import { dotted, MAX_ARCS, type Oid } from "../../agent/ber/oid.js";
import {
  inetToOctets,
  inetToText,
  ipv4ToOctets,
  isIpText,
} from "../../agent/handlers/values/addresses.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { derivesFrom, isInteger, VALUE_LIMITS } from "../model/base-types.js";
import type { IndexPart } from "./definitions.js";
import { hintOf, isTextHint, parseOctets, TEXT_HINT } from "./hints.js";
import { findLabel, labelAdvice, parseTicks } from "./numbers.js";
import { escaped, formatHex, parseHex, printableText, unescaped } from "./octets.js";

/** The InetAddressType values that stand for IP addresses, with their lengths (RFC 4001). */
const INET_LENGTHS = new Map([
  [1, 4],
  [2, 16],
  [3, 8],
  [4, 20],
]);

const isMac = ({ type }: IndexPart): boolean => derivesFrom(type, "MacAddress", "PhysAddress");

/** The length of an InetAddress that is an IP address. Its type is the arc before it. */
const inetLength = ({ type }: IndexPart, previousArc = 0): number | undefined =>
  derivesFrom(type, "InetAddress") ? INET_LENGTHS.get(previousArc) : undefined;

/** The arcs from `start` on, each with a dot before it: labels and strings where they fit the index. */
export function formatIndex(index: readonly IndexPart[], oid: Oid, start: number): string {
  let text = "";
  let at = start;
  for (const part of index) {
    if (at >= oid.length || !part.type?.base) break;
    const { length } = part;
    const from = length === "counted" ? at + 1 : at;
    const end =
      length === "implied" ? oid.length : from + (length === "counted" ? oid[at]! : length);
    if (end > oid.length) break;
    if (end === at) continue;
    const word = PART_FORMATTERS[part.type.base]?.(part, oid, from, end);
    if (word === undefined) while (at < end) text += dotted(oid[at++]!);
    else text += `.${word}`;
    at = end;
  }
  while (at < oid.length) text += dotted(oid[at++]!);
  return text;
}

/** Whether `formatIndex` shows every index of this kind as plain numbers. */
export const isNumericIndex = (index: readonly IndexPart[]): boolean =>
  index.every(({ type }) => !type?.labels && type?.base !== "OctetString");

type PartFormatter = (part: IndexPart, oid: Oid, from: number, end: number) => string | undefined;

/** By base type. Any other part is shown as its arcs. */
const PART_FORMATTERS: Partial<Record<string, PartFormatter>> = {
  ...Object.fromEntries(Object.keys(VALUE_LIMITS).map((base) => [base, formatLabel])),
  OctetString: formatQuoted,
};

function formatLabel({ type }: IndexPart, oid: Oid, from: number): string | undefined {
  const label = type?.labels?.find(({ value }) => value === oid[from]);
  const isUsable = label && /^[A-Za-z][\w-]*$/.test(label.name);
  return isUsable && findLabel(type, label.name) === label ? label.name : undefined;
}

function formatQuoted(part: IndexPart, oid: Oid, from: number, end: number): string | undefined {
  const { length } = part;
  const arcs = oid.slice(from, end);
  if (arcs.some((arc) => arc > 0xff)) return undefined;
  const quote = length === "counted" ? '"' : "'";
  const text = formatString(part, Buffer.from(arcs), oid[from - (length === "counted" ? 2 : 1)]);
  return text === undefined ? undefined : quote + escaped(text) + quote;
}

function formatString(part: IndexPart, octets: Buffer, previousArc?: number): string | undefined {
  if (isMac(part)) return formatHex(octets, ":");
  const length = inetLength(part, previousArc);
  if (length === undefined) return printableText(octets);
  return length === octets.length ? inetToText(octets, "") : undefined;
}

/** Returns the octets of an index string that has dots in it. `before` is the OID up to that string. */
export type Restore = (shown: string, before: Oid) => Iterable<number>;

/** How to read the text of an index. */
export interface IndexOptions {
  /** Resolves an OID that is itself a part of the index. */
  readonly parseOid: (text: string) => Oid;
  /**
   * Given for a saved walk. Its text has a character for each octet and no escapes, and a dot in a
   * string may stand for any unprintable octet.
   */
  readonly restore?: Restore | undefined;
}

/** net-snmp does not escape quotes, so a quote ends a string only if another part can follow it. */
const PART = /\.(?:(["']).*?\1(?=\.[\w"']|$)|[\w-]+)|\[.*?\](?=\[|\.\d|$)/sy;
const ESCAPED_PART = /\.(["'])(?:(?!\1)[^\\]|\\["'\\])*\1(?=[.[]|$)/sy;

/** Appends the index `given` to `prefix`. The index begins at the arc `start`. */
export function parseIndex(
  index: readonly IndexPart[],
  prefix: Oid,
  start: number,
  given: string,
  options: IndexOptions,
): Oid {
  // -OE puts a backslash before each quote.
  const text = /^[^"']*[.[]\\["']/.test(given) ? given.replace(/\\(["'\\])/g, "$1") : given;
  const arcs = [...prefix];
  for (let at = 0; at < text.length && arcs.length <= MAX_ARCS;) {
    const part = nextPart(index, arcs, start);
    const piece =
      (options.restore ? fixedString(text, at, part) : matchAt(ESCAPED_PART, text, at)) ??
      matchAt(PART, text, at);
    if (piece === undefined) throw new RangeError(`${excerpt(given)} is not an index`);
    at += piece.length;
    const parsed = piece.startsWith(".")
      ? parsePart(piece.slice(1), part, arcs, options)
      : parseBracketed(piece.slice(1, -1), part, arcs, options);
    for (const arc of parsed) arcs.push(arc);
  }
  return arcs;
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** A string of a known length may contain quotes. */
function fixedString(text: string, at: number, part: IndexPart | undefined): string | undefined {
  if (typeof part?.length !== "number" || !text.startsWith(".'", at)) return undefined;
  const end = at + part.length + 2;
  return text[end] === "'" ? text.slice(at, end + 1) : undefined;
}

/** The part that begins where `arcs` end, if one does. */
function nextPart(index: readonly IndexPart[], arcs: Oid, start: number): IndexPart | undefined {
  let at = start;
  for (const part of index) {
    if (at === arcs.length && part.length !== 0) return part;
    if (at > arcs.length || part.length === "implied") return undefined;
    at += part.length === "counted" ? arcs[at]! + 1 : part.length;
  }
  return undefined;
}

function parsePart(
  word: string,
  part: IndexPart | undefined,
  before: Oid,
  { restore }: IndexOptions,
): Oid {
  if (/^\d+(?:\.\d+)*$/.test(word)) return word.split(".").map(Number);
  const isQuoted = /^["']/.test(word);
  if (isQuoted && restore) return parseWalkString(word, part, before, restore);
  const text = isQuoted ? unescaped(word.slice(1, -1)) : word;
  if (part && isInteger(part.type?.base)) {
    const label = findLabel(part.type, text);
    if (label) return [label.value];
    throw notAValue(word, part, labelAdvice(part.type, text));
  }
  const octets = part && !restore ? parseString(text, part, before.at(-1)) : undefined;
  if (!part || !octets || (typeof part.length === "number" && octets.length !== part.length))
    throw notAValue(word, part);
  return withLength(part, octets);
}

const withLength = (part: IndexPart | undefined, content: Oid | Uint8Array): Oid =>
  part?.length === "counted" ? [content.length, ...content] : [...content];

function parseString(text: string, part: IndexPart, previousArc?: number): Uint8Array | undefined {
  if (part.type?.base === "IpAddress") return ipv4ToOctets(text);
  if (part.type?.base !== "OctetString") return undefined;
  const length = inetLength(part, previousArc);
  if (!isMac(part) && length === undefined) return Buffer.from(text);
  const isHex =
    /^(?:[\da-f]{2}|[\da-f]{1,2}(?:[:-][\da-f]{1,2})+)$/i.test(text) && text.length !== part.length;
  if (isMac(part) && isHex) return parseHex(text);
  // net-snmp may print the octets themselves, but then a dot stands for any that is not printable.
  const isOctets =
    !text.includes(".") && (isMac(part) || [length, part.length].includes(text.length));
  return parseInetAddress(text, length) ?? (isOctets ? Buffer.from(text) : undefined);
}

function parseWalkString(
  word: string,
  part: IndexPart | undefined,
  before: Oid,
  restore: Restore,
): Oid {
  const text = word.slice(1, -1);
  const length = part && inetLength(part, before.at(-1));
  const isMacText = part && isMac(part) && /^[\da-f]{2}(?::[\da-f]{2}){2,}$/.test(text);
  const address = isMacText ? parseHex(text) : parseInetAddress(text, length);
  if (address) return withLength(part, address);
  if (length && /^\d+(?:\.\d+){3}/.test(text) && !isIpText(text)) throw notAValue(word, part);
  // JunOS also uses double quotes for a string that has no length arc.
  const isCounted = word.startsWith('"') && (!part?.type?.base || part.length === "counted");
  const prefix = isCounted ? [text.length] : [];
  const isExact = !text.includes(".") || isTextHint(part?.type?.hint);
  return [
    ...prefix,
    ...(isExact ? Buffer.from(text, "latin1") : restore(text, [...before, ...prefix])),
  ];
}

/** Returns undefined unless the text is an IP address of that many octets. */
function parseInetAddress(text: string, length: number | undefined): Uint8Array | undefined {
  // net-snmp prints an IPv6 address as 16 pairs of hex digits.
  const address = text.replace(/^(?:[\da-f]{2}:){15}[\da-f]{2}/i, (pairs) =>
    pairs.replace(/(..):(..)/g, "$1$2"),
  );
  const octets = length && isIpText(address) ? inetToOctets(address, undefined) : undefined;
  return octets?.length === length ? octets : undefined;
}

function parseBracketed(
  word: string,
  part: IndexPart | undefined,
  before: Oid,
  options: IndexOptions,
): Oid {
  const base = part?.type?.base;
  let content: Oid | Buffer | undefined;
  if (base === "ObjectIdentifier") content = word === "" ? [] : options.parseOid(word);
  else if (base === "TimeTicks") content = [parseTicks(word) ?? Number(word)];
  else if (word.startsWith("STRING: ") || (base === "OctetString" && !/^["']/.test(word))) {
    const hint = hintOf(part?.type) ?? TEXT_HINT;
    content = parseOctets(hint, word.replace(/^STRING: /, ""), options.restore ? "latin1" : "utf8");
  }
  return content ? withLength(part, content) : parsePart(word, part, before, options);
}

function notAValue(word: string, part: IndexPart | undefined, advice = ""): RangeError {
  const shown = word.length > 40 ? `${word.slice(0, 40)}…` : word;
  return new RangeError(
    part
      ? `${shown} is not a value of ${part.name}${advice}`
      : `expected a number in place of ${shown}`,
  );
}
