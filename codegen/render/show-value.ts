// From a value to text that `parse-value.ts` reads back.
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { inetToText } from "../../agent/handlers/values/addresses.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import { numberInOpaque } from "../../agent/handlers/values/opaque.js";
import { bitsOf, derivesFrom, within } from "../model/base-types.js";
import type { MibType } from "../model/model.js";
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
    return showNumber(tag, data, type, units);
  const shown = (text: string, plain: DisplayedValue["value"] = text): DisplayedValue => ({
    type: TYPE_NAMES[tag],
    value: plain,
    text,
    fullText: text,
    units,
  });
  if (data === null) return shown(tag === Tag.Null ? "NULL" : TYPE_NAMES[tag], null);
  if (!(data instanceof Uint8Array)) return shown(nameOf(data), formatOid(data));
  if (tag === Tag.IpAddress) return shown(data.join("."));
  if (tag === Tag.OctetString) return shown(...showString(asBuffer(data), type));
  const number = tag === Tag.Opaque ? numberInOpaque(data) : undefined;
  if (number === undefined) return shown(plainHex(data));
  return shown(String(number), Number.isFinite(number) ? (number as number) : undefined);
}

function showNumber(
  tag: Value["tag"],
  sent: number | bigint,
  type: MibType | undefined,
  units: string | undefined,
): DisplayedValue {
  // Sent in four octets, the upper half of a vendor's `INTEGER (0..4294967295)` looks negative.
  const isUnsigned =
    sent < 0 &&
    type?.ranges &&
    !within(sent, type.ranges) &&
    within(Number(sent) >>> 0, type.ranges);
  const number = isUnsigned ? Number(sent) >>> 0 : sent;
  // A double would lose the last digits of a Counter64.
  const value = typeof number === "bigint" ? String(number) : number;
  if (tag === Tag.TimeTicks) {
    const text = formatTicks(Number(number));
    return { type: TYPE_NAMES[tag], value, text, fullText: `${number} (${text})` };
  }
  const label = type?.labels?.find((each) => each.value === number);
  const long = label
    ? `${label.name}(${number})`
    : ((type?.hint === undefined ? undefined : formatInteger(type.hint, number)) ?? String(number));
  return {
    type: TYPE_NAMES[tag],
    value,
    label: label?.name,
    text: label && findLabel(type, label.name) === label ? label.name : long,
    fullText: units ? `${long} ${units}` : long,
    units,
  };
}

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
  return [isText || !type || readsBack(hex) ? hex : `Hex-STRING: ${formatHex(octets)}`];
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
