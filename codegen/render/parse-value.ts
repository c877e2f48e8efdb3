// From text to a value: what `show-value.ts` prints, what net-snmp prints, and what people type.
import { isIPv4 } from "node:net";
import type { Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { NULL, type Value } from "../../agent/ber/value.js";
import { inetToOctets, isIpText } from "../../agent/handlers/values/addresses.js";
import {
  excerpt,
  isNumeric,
  TAG_OF_TYPE,
  valueFromOctets,
  valueFromText,
} from "../../agent/handlers/values/base-values.js";
import { dateFromOctets } from "../../agent/handlers/values/date-and-time.js";
import { integer64Codec } from "../../agent/handlers/values/opaque.js";
import { derivesFrom, effectiveRanges, isSigned64, within } from "../model/base-types.js";
import type { MibType } from "../model/model.js";
import type { Definition } from "./definitions.js";
import { DATE_HINT, decimalsOf, formatOctets, hintOf, isTextHint, parseOctets } from "./hints.js";
import {
  labelAdvice,
  parseBits,
  parseNetSnmpBits,
  parseNumber,
  parseOpaque,
  parseTicks,
} from "./numbers.js";
import { parseHex, unescaped } from "./octets.js";
import { TYPE_NAMES, typeNamed } from "./type-names.js";

/** What the MIB says about an object's values. */
export type Syntax = Pick<Definition, "type" | "units">;

/** The syntax, if it applies to this tag. For another type, its labels, hint and units mean nothing. */
export function syntaxFor(tag: number, syntax: Syntax | undefined): Syntax {
  return syntax?.type?.base && TAG_OF_TYPE[syntax.type.base] === tag ? syntax : NO_SYNTAX;
}

const NO_SYNTAX: Syntax = {};

/** Only net-snmp's exact spellings, since `Counter: 5` may be a string. */
const TYPE_PREFIX =
  /^(?:Wrong Type \([^)]*\): |\(Bad hint ignored: .{0,80}?\) )?(INTEGER|(?:Hex-)?STRING|BITS|OID|IpAddress|Network Address|Counter32|Counter64|Gauge32|Timeticks|Opaque|OPAQUE):(?: |$)/;

/** What is known about a value apart from its text. */
export interface ValueContext {
  readonly syntax: Syntax | undefined;
  /** The type to produce. By default the one that the text names, or else the MIB's. */
  readonly tag: number | undefined;
  readonly parseOid: (text: string) => Oid;
}

/** Throws a RangeError if the text is not a value of the type. The MIB's ranges are not enforced. */
export function parseValue(given: string, { syntax, tag: wanted, parseOid }: ValueContext): Value {
  const [prefix = "", word = ""] = TYPE_PREFIX.exec(given) ?? [];
  const printed = typeNamed(word);
  const tag = wanted ?? printed?.tag ?? (syntax?.type?.base && TAG_OF_TYPE[syntax.type.base]);
  if (tag === undefined)
    throw new RangeError('its type is unknown: put it first, as in "Gauge32: 5"');
  const rest = printed?.tag === tag ? given.slice(prefix.length) : given;
  const { type, units } = syntaxFor(tag, syntax);
  if (tag === Tag.OctetString) {
    const form = rest === given ? undefined : (printed!.form ?? "string");
    return valueFromOctets(tag, parseString(form ? withoutUnits(rest, units) : rest, type, form));
  }
  const text = withoutUnits(rest.trim(), units);
  if (isSigned64(syntax?.type) && tag !== Tag.Integer && /^-?\d+$/.test(text))
    return integer64Codec.encode(text);
  if (isNumeric(tag)) return parseNumeric(tag, text, type);
  if (tag === Tag.Oid) return { tag, data: parseOid(text) };
  if (tag === Tag.IpAddress)
    return { tag, data: parseIpAddress(text, word === "Network Address" || text.includes(" ")) };
  if (tag === Tag.Opaque) return parseOpaqueValue(text, type, word === "OPAQUE");
  if (tag === Tag.Null && /^(?:NULL)?$/.test(text)) return NULL;
  throw new RangeError(`${excerpt(text)} is not a ${TYPE_NAMES[tag as Value["tag"]]}`);
}

/** Removes the object's UNITS from the end of a value. */
export const withoutUnits = (text: string, units: string | undefined): string =>
  units && text.endsWith(` ${units}`) ? text.slice(0, -units.length - 1) : text;

function parseNumeric(tag: number, text: string, type: MibType | undefined): Value {
  // We print `100 (00:00:01.00)`, and net-snmp prints `(100) 0:00:01.00`.
  const ticks =
    tag === Tag.TimeTicks
      ? (/^\(?(\d+)(?:\)(?: |$)| \(|$)/.exec(text)?.[1] ??
        (/\d$/.test(text) ? parseTicks(text) : undefined))
      : undefined;
  const number = ticks ?? parseNumber(text, type);
  if (number !== undefined) return integerValue(tag, String(number));
  const places = decimalsOf(type?.hint);
  const wanted = type?.labels
    ? `one of its labels${labelAdvice(type, text)}`
    : places > 0
      ? `a number in steps of ${(10 ** -places).toFixed(Math.min(places, 100))}`
      : "a whole number";
  throw new RangeError(`${excerpt(text)} is not ${wanted}`);
}

/** A numeric value from decimal digits. An INTEGER may reach 2^32 - 1, as on many real devices. */
export function integerValue(tag: number, digits: string): Value {
  const isWide = tag === Tag.Integer && /^\d{10}$/.test(digits) && Number(digits) < 2 ** 32;
  return isWide ? { tag, data: Number(digits) } : valueFromText(tag, digits, "latin1");
}

/** Reads a dotted IPv4 address, in which leading zeros are padding and never mean octal. */
export function parseIpAddress(text: string, mayBeHex: boolean): Uint8Array {
  const dotted = text.replace(/\b0{1,2}(?=\d)/g, "");
  if (isIPv4(dotted)) return Uint8Array.from(dotted.split("."), Number);
  const octets = mayBeHex && !text.includes(".") ? parseHex(text) : undefined;
  if (octets?.length === 4) return octets;
  throw new RangeError(`${excerpt(text)} is not an IPv4 address`);
}

function parseOpaqueValue(text: string, type: MibType | undefined, isHex: boolean): Value {
  if (text.includes(": ")) return parseOpaque(text);
  if (isHex || text === "" || PLAIN_HEX.test(text)) return valueFromOctets(Tag.Opaque, hex(text));
  const sizes = type && effectiveRanges(type, "sizes");
  return parseOpaque(`${sizes && !within(7, sizes) ? "Double" : "Float"}: ${text}`);
}

/** Hex that is not mistaken for a word or a number: two or more pairs, or `0x` first. */
const PLAIN_HEX = /^(?:[\da-f]{2}(?:\s+[\da-f]{2})+|0x(?:[\da-f]{2})+)\s*$/i;

function hex(text: string): Buffer {
  const octets = parseHex(text);
  if (octets) return octets;
  throw new RangeError(`${excerpt(text)} is not pairs of hex digits`);
}

/** `form` is what a prefix such as `Hex-STRING:` said about the text. */
function parseString(
  text: string,
  type: MibType | undefined,
  form: "string" | "hex" | "bits" | undefined,
): Uint8Array {
  if (form === "hex") return hex(text);
  if (form === "bits") return parseNetSnmpBits(text) ?? parseBits(text, type);
  if (type?.base === "Bits" && !form) return parseBits(text, type);
  const hint = hintOf(type);
  const isQuoted = text.length > 1 && text.startsWith('"') && text.endsWith('"');
  if (isQuoted && (form || text === '""' || !isTextHint(hint)))
    return Buffer.from(unescaped(text.slice(1, -1)));
  if (text === "" || isTextHint(hint)) return Buffer.from(text);
  if (hint === DATE_HINT || derivesFrom(type, "DateAndTime")) return parseDate(text.trim(), type!);
  if (derivesFrom(type, "InetAddress") && !PLAIN_HEX.test(text)) return parseInetAddress(text);
  if (hint !== undefined && formatOctets(hint, Buffer.of()) !== undefined)
    return parseHinted(text, hint);
  const hinted = form && hint !== undefined ? parseOctets(hint, text) : undefined;
  if (hinted) return hinted;
  // Text that is too long or too short for the object may be hex, as a BridgeId with colons is.
  const sizes = (type && effectiveRanges(type, "sizes")) ?? [];
  const isHex =
    PLAIN_HEX.test(text) ||
    (!within(Buffer.byteLength(text), sizes) && within(parseHex(text)?.length ?? -1, sizes));
  return isHex && !form ? hex(text) : Buffer.from(text);
}

function parseHinted(text: string, hint: string): Uint8Array {
  const shown = text.trim();
  // IPv6 addresses have hints such as `2x:`, and people leave their zeros out.
  if (hint.startsWith("2x:") && shown.includes("::") && isIpText(shown))
    return inetToOctets(shown, undefined);
  const isCiscoMac = /^\w{4}\.\w{4}\.\w{4}$|^\w{12}$/.test(shown) && hint.startsWith("1x");
  const octets =
    parseOctets(hint, text) ??
    parseOctets(hint, shown) ??
    (isCiscoMac || /^0x|^\w\w[ :-]\w\w\b/.test(shown) ? parseHex(shown) : undefined);
  if (octets) return octets;
  throw new RangeError(`${excerpt(text)} does not match the display hint "${hint}"`);
}

function parseInetAddress(text: string): Uint8Array {
  const address = text.trim();
  if (isIpText(address)) return inetToOctets(address, undefined);
  if (/[a-z]/i.test(address) && /^[\w.-]+$/.test(address)) return Buffer.from(address);
  throw new RangeError(`${excerpt(text)} is not an IP address or a host name`);
}

const ISO_DATE =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?):(\d\d)(?::(\d\d)(?:\.(\d)\d*)?)?)? ?(?:(Z)|([+-])(\d\d):?(\d\d))?$/i;

/** Reads a DateAndTime in ISO 8601, in the form of its hint, or in hex. The zone stays as given. */
function parseDate(text: string, type: MibType): Uint8Array {
  if (PLAIN_HEX.test(text)) return hex(text);
  const iso = ISO_DATE.exec(text);
  if (!iso) {
    const octets = parseOctets(DATE_HINT, text);
    if (octets?.length === 8 || octets?.length === 11) return octets;
    throw new RangeError(`${excerpt(text)} is not a date and time like 2026-10-05 12:30:00`);
  }
  const [year = 0, ...fields] = iso.slice(1, 8).map((digits) => Number(digits) || 0);
  const [utc, sign, hours = 0, minutes = 0] = iso.slice(8);
  const hasZone = utc ?? sign ?? !within(8, effectiveRanges(type, "sizes")!);
  const zone = hasZone ? [(sign ?? "+").charCodeAt(0), Number(hours), Number(minutes)] : [];
  const octets = Uint8Array.of(year >> 8, year & 0xff, ...fields, ...zone);
  // This throws for a day or a time that does not exist.
  dateFromOctets(octets);
  return octets;
}
