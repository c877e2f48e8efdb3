// Values as net-snmp prints them.
import { isIPv4 } from "node:net";
import { Tag } from "../../agent/ber/tag.js";
import { NULL, type Value } from "../../agent/ber/value.js";
import {
  excerpt,
  TAG_OF_TYPE,
  valueFromOctets,
  valueFromText,
} from "../../agent/handlers/values/base-values.js";
import { opaqueFloat } from "../../agent/handlers/values/opaque.js";
import { guessedTag, hexByLooks } from "./walk-guess.js";
import { type Octets, octetsOfHex, readBits, readHex } from "./walk-hex.js";
import { readWalkOid } from "./walk-index.js";
import { isBlank, isComment } from "./walk-lines.js";
import type { WalkMibs, WalkType } from "./walk-mibs.js";
import { digitsOf, readOpaque } from "./walk-numbers.js";
import { readString } from "./walk-octets.js";
import { typeNamed } from "./walk-tags.js";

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
  /** Whether the walk names the object, which shows that the tool knew its type. */
  readonly isNamed?: boolean;
}

const COMPLAINT = /^(?:Wrong Type \([^)]*\):|\(Bad hint ignored: .{0,80}?\)) /;
const TYPE_WORD = /^[ \t]{0,40}([A-Za-z][\w -]{0,20})::?[ \t]?/;
/** Where no types are printed, `Counter: 5` is somebody's text. */
const EVERYDAY_WORD = /^(?:[Cc]ounter|[Gg]auge|[Ii]nt|[Hh]ex|[Bb]its|[Ss]tring|I[Pp] [Aa]ddress)$/;

export function readWalkValue(given: readonly string[], clues: Clues): Reading {
  const [complaint] = COMPLAINT.exec(given[0]!) ?? [];
  if (!complaint) return readTyped(given, clues);
  const { mibs, isTyped } = clues;
  return readTyped(given.with(0, given[0]!.slice(complaint.length)), { mibs, isTyped });
}

function readTyped(given: readonly string[], clues: Clues): Reading {
  const [prefix = "", word = ""] = TYPE_WORD.exec(given[0]!) ?? [];
  const named = clues.isTyped || !EVERYDAY_WORD.test(word) ? typeNamed(word) : undefined;
  if (!named) return readUntyped(given, clues);
  const lines = given.with(0, given[0]!.slice(prefix.length));
  if (named.form) return octetsAs(named.tag, (named.form === "hex" ? readHex : readBits)(lines));
  return readAs(named.tag, lines, clues);
}

function octetsAs(tag: number, { octets, lineCount }: Octets): Reading {
  return { value: valueFromOctets(tag, octets), lineCount };
}

function readAs(tag: number, lines: readonly string[], clues: Clues): Reading {
  if (tag === Tag.OctetString) return octetsAs(tag, readString(lines, clues.type, clues.isHinted));
  if (tag === Tag.Opaque && !lines[0]!.includes(": ")) return octetsAs(tag, readHex(lines));
  const text = lines[0]!.trim();
  const mayGoOn = tag === Tag.Oid || /^-?[\d.]+$/.test(text);
  if (mayGoOn && /^\.?\d[\d.]*\s*$/.test(lines[1] ?? ""))
    throw new RangeError(`${excerpt(text)} seems to go on in the next line`);
  const bare = /["#]/.test(text)
    ? text
        .replace(/\s#(?: .*)?$/, "")
        .trimEnd()
        .replace(/^"(.*)"$/, "$1")
    : text;
  return { value: readLine(tag, bare, clues), lineCount: 1 };
}

/** The types whose values take one line. */
function readLine(tag: number, text: string, { type, mibs }: Clues): Value {
  if (tag === Tag.Null) return NULL;
  if (text === "") throw new RangeError("it has no value");
  if (tag === Tag.Opaque) return readOpaque(text);
  if (tag === Tag.Oid) return { tag, data: readWalkOid(text, mibs) };
  if (tag === Tag.IpAddress) return { tag, data: readAddress(text) };
  const digits = digitsOf(text, tag, type);
  // Devices send an unsigned number as an INTEGER, and net-snmp shows it as it came.
  const isWide = tag === Tag.Integer && /^\d{10}$/.test(digits) && Number(digits) < 2 ** 32;
  return isWide ? { tag, data: Number(digits) } : valueFromText(tag, digits, "latin1");
}

/** Zeros in front are padding, and never mean octal. */
function readAddress(text: string): Uint8Array {
  const dotted = text.replace(/\b0{1,2}(?=\d)/g, "");
  if (isIPv4(dotted)) return Uint8Array.from(dotted.split("."), Number);
  const octets = text.includes(".") ? undefined : octetsOfHex(text);
  if (octets?.length !== 4) throw new RangeError(`${excerpt(text)} is not an IPv4 address`);
  return octets;
}

/** With -OQ and -Oq no type is printed, nor with -Ot for ticks, nor ever for an empty string. */
function readUntyped(lines: readonly string[], clues: Clues): Reading {
  const { type, isTyped } = clues;
  const text = lines[0]!.trim();
  if (text === "NULL") return { value: NULL, lineCount: 1 };
  const tag = type?.base && TAG_OF_TYPE[type.base];
  // UCD-SNMP printed no type for an INTEGER either.
  if (isTyped && /^\d+(?: |$)/.test(text) && !/^\w\w \w\w\b/.test(text))
    return readAs((clues.isNamed ? tag : undefined) ?? Tag.TimeTicks, lines, clues);
  const hex = hexByLooks(lines, type);
  if (hex) {
    const fits = tag === Tag.Opaque || (tag === Tag.IpAddress && hex.octets.length === 4);
    return { ...octetsAs(fits ? tag : Tag.OctetString, hex), isGuess: !tag && text[0] !== '"' };
  }
  if (text.startsWith('"')) return readAs(Tag.OctetString, lines, clues);
  if (tag === Tag.Opaque && /^-?\d+\.\d+(?: |$)/.test(text)) {
    return { value: opaqueFloat(parseFloat(text)), lineCount: 1 };
  }
  const chosen = tag ?? guessedTag(text);
  const isMisspelt =
    /^[\w -]{1,20}:(?: |$)/.test(text) ||
    (text === "" && !lines.every((line) => isBlank(line) || isComment(line)));
  if (isTyped && chosen === Tag.OctetString && (!tag || isMisspelt)) {
    throw new RangeError(
      text === "" ? "it has no value" : `${excerpt(text)} has no type that snmpwalk prints`,
    );
  }
  return { ...readAs(chosen, lines, clues), isGuess: !tag };
}
