// An index as net-snmp spells it: `.ipv4."192.0.2.1"`, or with -OX `[ipv4]["192.0.2.1"]`.
import { isEncodable, MAX_ARCS, type Oid, parseArcs } from "../../agent/ber/oid.js";
import { ipv4ToOctets } from "../../agent/handlers/values/addresses.js";
import { excerpt, hexOctets, notAnOid } from "../../agent/handlers/values/base-values.js";
import { isTextHint, octetsByHint } from "./hinted-octets.js";
import type { IndexPart, WalkMibs, WalkNode } from "./walk-mibs.js";
import { readWalkName } from "./walk-names.js";
import { ticksOfClock } from "./walk-numbers.js";

/** Gives the octets for a string with dots in it. `before` is the OID up to that string. */
export type Restore = (shown: string, before: Oid) => Iterable<number>;

const octetsOf = (shown: string): Buffer => Buffer.from(shown, "latin1");

/** Strings have no escapes, so a quote ends one only if a part can follow it. */
const PART = /\.(?:(["']).*?\1(?=\.[\w"']|$)|[\w-]+)|\[.*?\](?=\[|\.\d|$)/sy;
const ADDRESS = /^(?:(\d+(?:\.\d+){3})|((?:[\da-f]{2}:){15}[\da-f]{2}))(?:%(\d+))?$/;

/** The OID of a name with its index. */
export function readWalkOid(text: string, mibs: WalkMibs | undefined): Oid {
  const arcs = readInstance(...readWalkName(text, mibs), mibs);
  // net-snmp sends an OID of one arc as if a zero followed.
  return checked(arcs.length === 1 ? [...arcs, 0] : arcs, text);
}

export function checked(oid: Oid, text: string): Oid {
  if (isEncodable(oid)) return oid;
  throw notAnOid(text, oid.length);
}

export function readInstance(
  { oid, index = [] }: WalkNode,
  given: string,
  mibs: WalkMibs | undefined,
  restore: Restore = octetsOf,
): Oid {
  if (given === "") return oid;
  // -OE puts a backslash before each quote.
  const text = /^[^"']*[.[]\\["']/.test(given) ? given.replace(/\\(["'\\])/g, "$1") : given;
  const arcs = [...oid];
  for (let at = 0; at < text.length && arcs.length <= MAX_ARCS;) {
    const part = partAt(index, arcs, oid.length);
    const spelt = fixedString(text, at, part) ?? matchAt(text, at);
    if (spelt === undefined) throw new RangeError(`${excerpt(given)} is not an index`);
    at += spelt.length;
    if (spelt.startsWith(".")) addPlain(arcs, spelt.slice(1), part, restore);
    else addBracketed(arcs, spelt.slice(1, -1), part, mibs, restore);
  }
  return arcs;
}

function matchAt(text: string, at: number): string | undefined {
  PART.lastIndex = at;
  return PART.exec(text)?.[0];
}

/** A string of a known length may hold anything. */
function fixedString(text: string, at: number, part: IndexPart | undefined): string | undefined {
  if (typeof part?.length !== "number" || !text.startsWith(".'", at)) return undefined;
  const end = at + part.length + 2;
  return text[end] === "'" ? text.slice(at, end + 1) : undefined;
}

/** The part that begins where `arcs` end, if one does. */
function partAt(index: readonly IndexPart[], arcs: Oid, start: number): IndexPart | undefined {
  let at = start;
  for (const part of index) {
    if (at === arcs.length) return part;
    if (at > arcs.length || part.length === "implied") return undefined;
    at += part.length === "counted" ? arcs[at]! + 1 : part.length;
  }
  return undefined;
}

function addPlain(
  arcs: number[],
  word: string,
  part: IndexPart | undefined,
  restore: Restore,
): void {
  if (/^["']/.test(word)) return addQuoted(arcs, word, part, restore);
  const label = part?.labels?.find(({ name }) => name === word);
  const numbers = label ? [label.value] : parseArcs(word);
  if (!numbers) throw new RangeError(`${excerpt(word)} is no value of this index`);
  arcs.push(...numbers);
}

function addQuoted(
  arcs: number[],
  word: string,
  part: IndexPart | undefined,
  restore: Restore,
): void {
  const shown = word.slice(1, -1);
  const [, ipv4, ipv6, zone] = (part?.isInetAddress && ADDRESS.exec(shown)) || [];
  const family = (ipv4 ? 1 : 2) + (zone ? 2 : 0);
  if ((ipv4 ?? ipv6) && arcs.at(-1) === family) {
    const scope = zone ? hexOctets(Number(zone).toString(16).padStart(8, "0")) : [];
    const octets = [...(ipv4 ? ipv4ToOctets(ipv4) : hexOctets(ipv6!)), ...scope];
    arcs.push(octets.length, ...octets);
    return;
  }
  // JunOS has double quotes also for a string that comes without its length.
  if (word.startsWith('"') && (part?.length ?? "counted") === "counted") arcs.push(shown.length);
  const isExact = !shown.includes(".") || isTextHint(part?.hint);
  arcs.push(...(isExact ? octetsOf(shown) : restore(shown, arcs)));
}

function addBracketed(
  arcs: number[],
  word: string,
  part: IndexPart | undefined,
  mibs: WalkMibs | undefined,
  restore: Restore,
): void {
  let content: Oid | Buffer | undefined;
  if (part?.base === "ObjectIdentifier") {
    content = word === "" ? [] : readInstance(...readWalkName(word, mibs), mibs);
  } else if (part?.base === "TimeTicks") {
    content = [ticksOfClock(word) ?? Number(word)];
  } else if (word.startsWith("STRING: ") || (part?.base === "OctetString" && !/^["']/.test(word))) {
    content = octetsByHint(part?.hint ?? "255a", word.replace(/^STRING: /, ""));
  }
  if (!content) return addPlain(arcs, word, part, restore);
  if (part?.length === "counted") arcs.push(content.length);
  arcs.push(...content);
}
