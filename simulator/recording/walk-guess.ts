// Guesses what a value is where neither the walk nor a MIB gives its type.
import { isIPv4 } from "node:net";
import { isEncodable, parseArcs } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { MAX_COUNTER64 } from "../../agent/handlers/values/base-values.js";
import type { MibType } from "../../codegen/model/model.js";
import { DATE_HINT, isTextHint, MAC_HINT, parseOctets } from "../../codegen/render/hints.js";
import { parseTicks } from "../../codegen/render/numbers.js";
import { parseHex } from "../../codegen/render/octets.js";
import type { Octets } from "./walk-hex.js";

const KNOWN_SHAPES = [
  { shape: /^[\da-f]{1,2}(?::[\da-f]{1,2}){5}$/, hint: MAC_HINT },
  { shape: /^\d+-\d+-\d+,\d+:\d+:\d+\.\d+(?:,[+.-]\d+:\d+)?$/, hint: DATE_HINT },
];

/** A MacAddress and a DateAndTime can be recognized without their MIB. */
export function guessHintedOctets(text: string): Buffer | undefined {
  const known = KNOWN_SHAPES.find(({ shape }) => shape.test(text));
  return known && parseOctets(known.hint, text);
}

/** The guessed value must print as the same text, so `007` is a string. */
export function guessTag(text: string): number {
  if (/^(?:0|-?[1-9]\d{0,19})$/.test(text)) {
    const number = BigInt(text);
    if (BigInt.asIntN(32, number) === number) return Tag.Integer;
    if (number < 0 || number > MAX_COUNTER64) return Tag.OctetString;
    return number < 2 ** 32 ? Tag.Gauge32 : Tag.Counter64;
  }
  if (/^[a-z][\w-]*\(-?\d+\)$/.test(text)) return Tag.Integer;
  if (/\.\d\d$/.test(text) && parseTicks(text) !== undefined) return Tag.TimeTicks;
  if (isIPv4(text)) return Tag.IpAddress;
  if (/^(?:\.|1\.3\.6\.1\.)/.test(text) && isEncodable(parseArcs(text) ?? [])) return Tag.Oid;
  return /^\.?(?:iso|ccitt)\.\w|^[A-Z][\w-]*::[a-z]/.test(text) ? Tag.Oid : Tag.OctetString;
}

/** net-snmp and Checkmk put hex in quotes, with a space after every pair. JunOS has no quotes. */
export function guessHex(lines: readonly string[], type?: MibType): Octets | undefined {
  const [, quoted] = /^"([\dA-F]{2} [\dA-F \n]*)"[ \t\r]*$/m.exec(lines.join("\n")) ?? [];
  if (lines[0]!.startsWith('"')) {
    const isPairs = quoted !== undefined && quoted.replace(/\w\w \n?/g, "") === "";
    if (!isPairs) return undefined;
    return { octets: parseHex(quoted)!, lineCount: quoted.split("\n").length };
  }
  const text = lines[0]!.replace(/\r$/, "");
  const isPairs = /^[\da-f]{2}(?: |$)/.test(text) && text.replace(/[\da-f]{2}(?: +|$)/g, "") === "";
  return isPairs && isMeantAsHex(text, type)
    ? { octets: parseHex(text)!, lineCount: 1 }
    : undefined;
}

function isMeantAsHex(pairs: string, type: MibType | undefined): boolean {
  if (type?.base === "Bits" || type?.base === "Opaque") return true;
  if (type?.base && type.base !== "OctetString") return false;
  if (type?.hint !== undefined && !isTextHint(type.hint)) return !/[dot] /.test(type.hint);
  // Text would have been printed as text, and `10 20` may well be that.
  const octets = parseHex(pairs)!;
  if (type?.base && type.hint === undefined && pairs.endsWith(" ")) return true;
  const isBinary = octets.some((octet) => octet < 0x20 || octet > 0x7e);
  return isBinary && (octets.length > 3 || (octets.length > 1 && /[a-f]|^0| $/.test(pairs)));
}
