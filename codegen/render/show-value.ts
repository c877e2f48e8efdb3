// From a value to text that `parse-value.ts` reads back.
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { inetToText } from "../../agent/handlers/values/addresses.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import { numberInOpaque } from "../../agent/handlers/values/opaque.js";
import { bitsOf, derivesFrom, within } from "../model/base-types.js";
import type { Label, MibType } from "../model/model.js";
import { formatInteger, formatOctets, hintOf, isTextHint, MAC_HINT } from "./hints.js";
import { findLabel, formatBits, formatTicks } from "./numbers.js";
import { formatHex, printableText, utf8Text } from "./octets.js";
import { parseValue, type Syntax, syntaxFor } from "./parse-value.js";
import { TYPE_NAMES } from "./type-names.js";

/** A value in the forms that programs and people want. */
export interface DisplayedValue {
  /** The type on the wire, such as `Integer32`. */
  readonly type: string;
  /** A number; the digits of a 64-bit number; a dotted OID; a string's characters; or else `text`. */
  readonly value: number | string | null;
  /** The label of an enumeration's number. */
  readonly label?: string | undefined;
  /** The short form, with the label or the display hint applied: `up`, `21.5`, `00:00:01.00`. */
  readonly text: string;
  /** The long form, with the number and the units too: `up(1)`, `21.5 C`, `100 (00:00:01.00)`. */
  readonly fullText: string;
  /** The object's UNITS, if they apply to this value. */
  readonly units?: string | undefined;
}

/** `nameOf` gives the text of a value that is an OID. */
export function showValue(
  value: Value,
  syntax: Syntax | undefined,
  nameOf: (oid: Oid) => string,
): DisplayedValue {
  const { tag, data } = value;
  const { type, units } = syntaxFor(tag, syntax);
  if (typeof data === "number" || typeof data === "bigint")
    return showNumber(tag, asDeclared(data, type), type, units);
  const [text, plain = text] = showOther(value, type, nameOf);
  return { type: TYPE_NAMES[tag], value: plain, text, fullText: text, units };
}

/** The `fullText` of `showValue` alone, which is all that a listing of many values needs. */
export function fullTextOf(
  value: Value,
  syntax: Syntax | undefined,
  nameOf: (oid: Oid) => string,
): string {
  const { tag, data } = value;
  const { type, units } = syntaxFor(tag, syntax);
  return typeof data === "number" || typeof data === "bigint"
    ? fullNumber(tag, asDeclared(data, type), type, units)
    : showOther(value, type, nameOf)[0];
}

/** The text of anything but a number, and its `value` if that differs. */
function showOther(
  { tag, data }: Value,
  type: MibType | undefined,
  nameOf: (oid: Oid) => string,
): [text: string, plain?: DisplayedValue["value"] | undefined] {
  if (data === null) return [tag === Tag.Null ? "NULL" : TYPE_NAMES[tag], null];
  if (!(data instanceof Uint8Array)) return [nameOf(data as Oid), formatOid(data as Oid)];
  if (tag === Tag.IpAddress) return [data.join(".")];
  if (tag === Tag.OctetString) return showString(asBuffer(data), type);
  const number = tag === Tag.Opaque ? numberInOpaque(data) : undefined;
  if (number === undefined) return [plainHex(data)];
  return [String(number), Number.isFinite(number) ? (number as number) : undefined];
}

/** Sent in four octets, the upper half of a vendor's `INTEGER (0..4294967295)` looks negative. */
function asDeclared(sent: number | bigint, type: MibType | undefined): number | bigint {
  if (sent >= 0 || !type?.ranges || within(sent, type.ranges)) return sent;
  return within(Number(sent) >>> 0, type.ranges) ? Number(sent) >>> 0 : sent;
}

function showNumber(
  tag: Value["tag"],
  number: number | bigint,
  type: MibType | undefined,
  units: string | undefined,
): DisplayedValue {
  // A double would lose the last digits of a Counter64.
  const value = typeof number === "bigint" ? String(number) : number;
  const fullText = fullNumber(tag, number, type, units);
  if (tag === Tag.TimeTicks)
    return { type: TYPE_NAMES[tag], value, text: formatTicks(Number(number)), fullText };
  const withoutUnits = units ? fullNumber(tag, number, type, undefined) : fullText;
  const label = labelOf(number, type);
  const isUnique = label && findLabel(type, label.name) === label;
  const text = isUnique ? label.name : withoutUnits;
  return { type: TYPE_NAMES[tag], value, label: label?.name, text, fullText, units };
}

function fullNumber(
  tag: Value["tag"],
  number: number | bigint,
  type: MibType | undefined,
  units: string | undefined,
): string {
  if (tag === Tag.TimeTicks) return `${number} (${formatTicks(Number(number))})`;
  const label = labelOf(number, type);
  const text = label
    ? `${label.name}(${number})`
    : ((type?.hint === undefined ? undefined : formatInteger(type.hint, number)) ?? `${number}`);
  return units ? `${text} ${units}` : text;
}

const labelOf = (number: number | bigint, type: MibType | undefined): Label | undefined =>
  type?.labels?.find((each) => each.value === number);

/** One octet alone would look like a number. */
const plainHex = (octets: Uint8Array): string =>
  (octets.length === 1 ? "0x" : "") + formatHex(octets);

/** Text that cannot be mistaken for hex, a quoted string or net-snmp's type prefix. */
const UNMISTAKABLE = /^(?!"|0x|[\da-f]{2}\s|[\w -]+[:(])/i;

/** The text of an OCTET STRING, and its characters if those differ from the text. */
function showString(octets: Buffer, type: MibType | undefined): [text: string, plain?: string] {
  if (octets.length === 0) return [""];
  const hint = hintOf(type);
  if (hint === MAC_HINT && !derivesFrom(type, "InetAddress")) return [formatHex(octets, ":")];
  const readsBack = (text: string, expected: Uint8Array = octets): boolean => {
    try {
      const context = { syntax: { type }, tag: Tag.OctetString, parseOid: () => [] };
      const parsed = parseValue(text, context).data as Uint8Array;
      if (type?.base === "Bits") return bitsOf(parsed).join() === bitsOf(expected).join();
      return Buffer.compare(parsed, expected) === 0;
    } catch {
      return false;
    }
  };

  const isText = isTextHint(hint);
  const formatted = isText ? undefined : formatByType(octets, type, hint);
  if (formatted !== undefined && !/\p{C}/u.test(formatted) && readsBack(formatted))
    return [formatted];
  const text = formatted === undefined ? legibleText(octets, isText) : undefined;
  if (text !== undefined) {
    const isSafe = (isText || !type) && UNMISTAKABLE.test(text);
    if (isSafe || readsBack(text, Buffer.from(text))) return [text];
    return [`STRING: "${text.replace(/["\\]/g, "\\$&")}"`, text];
  }
  const hex = plainHex(octets);
  // Only a type with a format of its own can take hex for something else.
  const isPlain =
    !type || (hint === undefined && formatted === undefined && !derivesFrom(type, "DateAndTime"));
  return [isText || isPlain || readsBack(hex) ? hex : `Hex-STRING: ${formatHex(octets)}`];
}

/** Returns undefined for a type that has no format of its own. */
function formatByType(
  octets: Buffer,
  type: MibType | undefined,
  hint: string | undefined,
): string | undefined {
  if (type?.base === "Bits") return formatBits(octets, type.labels);
  if (derivesFrom(type, "InetAddress")) {
    const name = printableText(octets);
    const isName = name !== undefined && octets.length > 4 && /^[\w.-]+$/.test(name);
    return !isName && [4, 8, 16, 20].includes(octets.length) ? inetToText(octets, "") : name;
  }
  // An unset date has a zero octet for the sign of its zone. net-snmp prints a dot for it too.
  return hint === undefined ? undefined : formatOctets(hint, octets)?.replaceAll("\0", ".");
}

/** `isText` is whether the MIB says that the octets are text. */
function legibleText(octets: Buffer, isText: boolean): string | undefined {
  const text = utf8Text(octets);
  if (text === undefined || !/\p{C}/u.test(text)) return text;
  if (!isText) return /^\P{C}{4}[\P{C}\t\r\n]*\0?$/u.test(text) ? text : undefined;
  // Many devices end their strings with a zero, as C does.
  return /^[\P{Cc}\t\r\n]+(?=\0*$)/u.exec(text)?.[0] ?? /^\P{C}{4}.*/su.exec(text)?.[0];
}
