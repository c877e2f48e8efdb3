// What a value is, by its looks, where the walk prints no types.
import { isIPv4 } from "node:net";
import { isEncodable, parseArcs } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { MAX_COUNTER64 } from "../../agent/handlers/values/base-values.js";
import { isTextHint } from "./hinted-octets.js";
import { type Octets, octetsOfHex } from "./walk-hex.js";
import type { WalkType } from "./walk-mibs.js";
import { ticksOfClock } from "./walk-numbers.js";

/** A guess must print as the text did, so `007` is a string. */
export function guessedTag(text: string): number {
  if (/^(?:0|-?[1-9]\d{0,19})$/.test(text)) {
    const number = BigInt(text);
    if (BigInt.asIntN(32, number) === number) return Tag.Integer;
    if (number < 0 || number > MAX_COUNTER64) return Tag.OctetString;
    return number < 2 ** 32 ? Tag.Gauge32 : Tag.Counter64;
  }
  if (/^[a-z][\w-]*\(-?\d+\)$/.test(text)) return Tag.Integer;
  if (/\.\d\d$/.test(text) && ticksOfClock(text) !== undefined) return Tag.TimeTicks;
  if (isIPv4(text)) return Tag.IpAddress;
  if (/^(?:\.|1\.3\.6\.1\.)/.test(text) && isEncodable(parseArcs(text) ?? [])) return Tag.Oid;
  return /^\.?(?:iso|ccitt)\.\w|^[A-Z][\w-]*::[a-z]/.test(text) ? Tag.Oid : Tag.OctetString;
}

/** net-snmp and Checkmk put hex in quotes, with a space after every pair. JunOS has no quotes. */
export function hexByLooks(lines: readonly string[], type?: WalkType): Octets | undefined {
  const [, quoted] = /^"([\dA-F]{2} [\dA-F \n]*)"[ \t\r]*$/m.exec(lines.join("\n")) ?? [];
  if (lines[0]!.startsWith('"')) {
    const isPairs = quoted !== undefined && quoted.replace(/\w\w \n?/g, "") === "";
    if (!isPairs) return undefined;
    return { octets: octetsOfHex(quoted)!, lineCount: quoted.split("\n").length };
  }
  const text = lines[0]!.replace(/\r$/, "");
  const isPairs = /^[\da-f]{2}(?: |$)/.test(text) && text.replace(/[\da-f]{2}(?: +|$)/g, "") === "";
  return isPairs && isMeantAsHex(text, type)
    ? { octets: octetsOfHex(text)!, lineCount: 1 }
    : undefined;
}

function isMeantAsHex(pairs: string, type: WalkType | undefined): boolean {
  if (type?.base === "Bits" || type?.base === "Opaque") return true;
  if (type?.base && type.base !== "OctetString") return false;
  if (type?.hint !== undefined && !isTextHint(type.hint)) return !/[dot] /.test(type.hint);
  // Text would have been printed as text, and `10 20` may well be that.
  const octets = octetsOfHex(pairs)!;
  if (type?.base && type.hint === undefined && pairs.endsWith(" ")) return true;
  const isBinary = octets.some((octet) => octet < 0x20 || octet > 0x7e);
  return isBinary && (octets.length > 3 || (octets.length > 1 && /[a-f]|^0| $/.test(pairs)));
}
