// Values as net-snmp prints them.
import { Tag } from "../../agent/ber/tag.js";
import { NULL, type Value } from "../../agent/ber/value.js";
import {
  excerpt,
  isNumeric,
  opaqueFloat,
  TAG_OF_TYPE,
  valueFromOctets,
  valueFromText,
} from "../ground/values.js";
import { readWalkOid } from "./walk-index.js";
import type { WalkMibs, WalkType } from "./walk-mibs.js";
import { digitsOf, readOpaque, ticksOfClock } from "./walk-numbers.js";
import { type Octets, readBits, readHex, readString } from "./walk-octets.js";

export interface Reading {
  readonly value: Value;
  /** How many of the lines belong to the value. */
  readonly lineCount: number;
  readonly isGuess?: boolean;
}

/** What is known of a value beside its text. */
export interface Clues {
  readonly type?: WalkType | undefined;
  readonly mibs: WalkMibs | undefined;
  /** Whether the walk prints types, which with -Oq and -OQ it does not. */
  readonly isTyped: boolean;
  /** Whether the strings of this column are printed by a hint, and so without quotes. */
  readonly isHinted?: boolean;
}

/** In lower case, since releases and ports differ in theirs. */
const TAGS = new Map<string, number>([
  ["integer", Tag.Integer],
  ["integer32", Tag.Integer],
  ["counter32", Tag.Counter32],
  ["counter", Tag.Counter32],
  ["counter64", Tag.Counter64],
  ["gauge32", Tag.Gauge32],
  ["gauge", Tag.Gauge32],
  ["unsigned32", Tag.Gauge32],
  ["uinteger32", Tag.Gauge32],
  ["timeticks", Tag.TimeTicks],
  ["oid", Tag.Oid],
  ["object identifier", Tag.Oid],
  ["ipaddress", Tag.IpAddress],
  ["string", Tag.OctetString],
  ["octet string", Tag.OctetString],
]);

/** The types whose values are printed in hex. */
const HEX_TAGS = new Map<string, number>([
  ["hex-string", Tag.OctetString],
  ["hex", Tag.OctetString],
  ["opaque", Tag.Opaque],
  ["network address", Tag.IpAddress],
]);

const COMPLAINT = /^(?:Wrong Type \([^)]*\):|\(Bad hint ignored: .{0,80}?\)) /;
const TYPE_WORD = /^ ?([A-Za-z][\w -]{0,20}):(?: |(?=\r*$))/;

export function readWalkValue(given: readonly string[], clues: Clues): Reading {
  const [complaint] = COMPLAINT.exec(given[0]!) ?? [];
  if (!complaint) return readTyped(given, clues);
  const { mibs, isTyped } = clues;
  return readTyped(given.with(0, given[0]!.slice(complaint.length)), { mibs, isTyped });
}

function readTyped(given: readonly string[], clues: Clues): Reading {
  const [prefix = "", spelt = ""] = TYPE_WORD.exec(given[0]!) ?? [];
  const word = spelt.toLowerCase();
  const lines = given.with(0, given[0]!.slice(prefix.length));
  if (word === "opaque" && lines[0]!.includes(": ")) {
    return { value: readOpaque(lines[0]!.trim()), lineCount: 1 };
  }
  if (word === "bits") return octetsAs(Tag.OctetString, readBits(lines));
  const hexTag = HEX_TAGS.get(word);
  if (hexTag) return octetsAs(hexTag, readHex(lines));
  const tag = TAGS.get(word);
  return tag ? readAs(tag, lines, clues) : readUntyped(given, clues);
}

function octetsAs(tag: number, { octets, lineCount }: Octets): Reading {
  return { value: valueFromOctets(tag, octets), lineCount };
}

function readAs(tag: number, lines: readonly string[], { type, mibs, isHinted }: Clues): Reading {
  if (tag === Tag.OctetString) return octetsAs(tag, readString(lines, type, isHinted));
  const text = lines[0]!.trim();
  if (tag === Tag.Oid) return { value: { tag, data: readWalkOid(text, mibs) }, lineCount: 1 };
  const digits = isNumeric(tag) ? digitsOf(text, type) : text;
  // Devices send an unsigned number as an INTEGER, and net-snmp shows it as it came.
  const isWide = tag === Tag.Integer && /^\d{10}$/.test(digits) && Number(digits) < 2 ** 32;
  const value = isWide ? { tag, data: Number(digits) } : valueFromText(tag, digits, "latin1");
  return { value, lineCount: 1 };
}

/** With -OQ and -Oq no type is printed, nor with -Ot for ticks, nor ever for an empty string. */
function readUntyped(lines: readonly string[], clues: Clues): Reading {
  const text = lines[0]!.trim();
  if (text === "NULL") return { value: NULL, lineCount: 1 };
  if (clues.isTyped && /^\d+(?: |$)/.test(text)) return readAs(Tag.TimeTicks, lines, clues);
  const tag = clues.type?.base && TAG_OF_TYPE[clues.type.base];
  const hex = /^"([\dA-F]{2} [\dA-F \n]*)"/.exec(lines.join("\n"))?.[1]?.split("\n");
  if (hex?.every((line) => /^(?:\w\w ){0,16}$/.test(line))) {
    return octetsAs(Tag.OctetString, { ...readHex(hex), lineCount: hex.length });
  }
  if (text.startsWith('"')) return readAs(Tag.OctetString, lines, clues);
  if (tag === Tag.Opaque && /^-?\d+\.\d+(?: |$)/.test(text)) {
    return { value: opaqueFloat(parseFloat(text)), lineCount: 1 };
  }
  if (tag === Tag.Opaque || (tag === Tag.IpAddress && text.includes(":"))) {
    return octetsAs(tag, readHex(lines));
  }
  if (tag) return readAs(tag, lines, clues);
  const guess = guessedTag(text);
  if (clues.isTyped && guess === Tag.OctetString) {
    throw new RangeError(`${excerpt(text)} has no type that snmpwalk prints`);
  }
  return { ...readAs(guess, lines, clues), isGuess: true };
}

function guessedTag(text: string): number {
  if (/^-?\d{1,20}$/.test(text)) {
    if (Number(text) < 2 ** 31) return Tag.Integer;
    return Number(text) < 2 ** 32 ? Tag.Gauge32 : Tag.Counter64;
  }
  if (/^[a-z][\w-]*\(-?\d+\)$/.test(text)) return Tag.Integer;
  if (ticksOfClock(text) !== undefined) return Tag.TimeTicks;
  if (/^\d+(?:\.\d+){3}$/.test(text)) return Tag.IpAddress;
  return /^\.?(?:iso|ccitt)\.|^\.[012]\.|^[A-Z][\w-]*::[a-z]/.test(text)
    ? Tag.Oid
    : Tag.OctetString;
}
