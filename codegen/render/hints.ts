// DISPLAY-HINT in both directions (RFC 2579 section 3.1).
import { isUtf8 } from "node:buffer";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import { derivesFrom } from "../model/base-types.js";
import type { MibType, ExactInteger } from "../model/model.js";

export const MAC_HINT = "1x:";
export const DATE_HINT = "2d-1d-1d,1d:1d:1d.1d,1a1d:1d";
export const TEXT_HINT = "255t";

const INTEGER_HINT = /^(?:[xob]|d(?:-(\d{1,3}))?)$/;
const OCTET_SPEC = /(\*)?(\d+)([xdoat])([^\d*])?((?<=\*\d+\w.)[^\d*])?/guy;
const RADIXES: Record<string, number> = { x: 16, d: 10, o: 8, b: 2 };
const PREFIXES: Record<string, string> = { x: "0x", d: "", o: "0o", b: "0b" };
const DIGITS: Record<string, RegExp> = {
  x: /[\da-f]{1,128}/iy,
  d: /\d{1,160}/y,
  o: /[0-7]{1,176}/y,
  b: /[01]{1,64}/y,
};

/** One octet-format specification. */
interface Spec {
  /** Whether the next octet is a repeat count. */
  readonly repeats: boolean;
  readonly length: number;
  readonly format: string;
  readonly separator: string;
  readonly terminator: string;
}

/** A type's hint. SMIv1 has no DISPLAY-HINT, so its well-known types get that of their SMIv2 form. */
export function hintOf(type: MibType | undefined): string | undefined {
  if (type?.hint !== undefined || type?.base !== "OctetString") return type?.hint;
  if (derivesFrom(type, "MacAddress", "PhysAddress")) return MAC_HINT;
  return derivesFrom(type, "DisplayString") ? TEXT_HINT : undefined;
}

/** Whether a hint shows all octets as plain text. */
export const isTextHint = (hint: string | undefined): boolean => /^\d+[at]$/.test(hint ?? "");

/** The number of decimal places that an integer hint such as `d-2` implies. */
export const decimalsOf = (hint: string | undefined): number =>
  Number(INTEGER_HINT.exec(hint ?? "")?.[1] ?? 0);

/** Returns undefined if the hint is not an integer hint. */
export function formatInteger(hint: string, value: ExactInteger): string | undefined {
  if (!INTEGER_HINT.test(hint)) return undefined;
  const places = decimalsOf(hint);
  const digits = value
    .toString(RADIXES[hint[0]!])
    .replace("-", "")
    .padStart(places + 1, "0");
  const sign = value < 0 ? "-" : "";
  return sign + (places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}` : digits);
}

/** The inverse of `formatInteger`. A hint that is not an integer hint counts as `d`. */
export function parseInteger(hint: string, text: string): bigint | undefined {
  const format = INTEGER_HINT.test(hint) ? hint[0]! : "d";
  const places = decimalsOf(hint);
  // net-snmp prints 0.05 as ".05".
  const [, sign, whole = "", fraction = ""] = /^([+-]?)(\w*)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole + fraction === "" || /[^0]/.test(fraction.slice(places))) return undefined;
  const digits = whole + fraction.slice(0, places).padEnd(places, "0");
  if (digitsAt(format, digits, 0) !== digits) return undefined;
  return BigInt(PREFIXES[format]! + (digits || "0")) * (sign === "-" ? -1n : 1n);
}

function digitsAt(format: string, text: string, start: number): string {
  const pattern = DIGITS[format]!;
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0] ?? "";
}

function specsOf(hint: string): Spec[] | undefined {
  const matches = [...hint.matchAll(OCTET_SPEC)];
  if (matches.map(([whole]) => whole).join("") !== hint) return undefined;
  const specs = matches.map(([, star, length, format = "", separator = "", terminator = ""]) => ({
    repeats: star !== undefined,
    length: Number(length),
    format,
    separator,
    terminator,
  }));
  // The last one is applied until no octet is left, so it must consume one.
  const last = specs.at(-1);
  return last && (last.length > 0 || last.repeats) ? specs : undefined;
}

/** Returns undefined if the hint is not an octet-string hint. */
export function formatOctets(hint: string, octets: Uint8Array): string | undefined {
  const specs = specsOf(hint);
  if (!specs) return undefined;
  let text = "";
  // A separator or terminator is held back, since none is written at the end.
  let pending = "";
  for (let at = 0, turn = 0; at < octets.length; turn++) {
    const { repeats, length, format, separator, terminator } =
      specs[Math.min(turn, specs.length - 1)]!;
    const count = repeats ? octets[at++]! : 1;
    for (let done = 0; done < count && at < octets.length; done++, at += length) {
      text += pending + formatField(format, asBuffer(octets.subarray(at, at + length)));
      pending = terminator && done === count - 1 ? "" : separator;
    }
    pending += terminator;
  }
  return text;
}

function formatField(format: string, octets: Buffer): string {
  // Decoding as a stream drops a character that is cut off at the end.
  if (format === "t") return new TextDecoder().decode(octets, { stream: true });
  if (format === "a") return octets.toString(isUtf8(octets) ? "utf8" : "latin1");
  if (format === "x" || octets.length === 0) return octets.toString("hex");
  return BigInt(`0x${octets.toString("hex")}`).toString(RADIXES[format]);
}

/**
 * The inverse of `formatOctets`. Returns undefined if the hint cannot have produced this text.
 * `encoding` is how the characters of the text stand for octets.
 */
export function parseOctets(
  hint: string,
  given: string,
  encoding: BufferEncoding = "utf8",
): Buffer | undefined {
  const bytes = Buffer.from(given, encoding);
  if (isTextHint(hint)) return bytes;
  // In a malformed hint such as `d` or `0x:`, net-snmp takes the length to be one.
  const specs = specsOf(hint) ?? specsOf(hint.replace(/^0?(?=[xdo])/, "1")) ?? [];
  const text = bytes.toString("latin1");
  const octets: number[] = [];
  let at = 0;
  const skip = (mark: string): boolean => text[at] === mark && ++at > 0;

  for (let turn = 0; at < text.length; turn++) {
    const spec = specs[Math.min(turn, specs.length - 1)];
    if (!spec || (spec.length === 0 && turn >= specs.length)) return undefined;
    const countAt = spec.repeats ? octets.push(0) - 1 : -1;
    do {
      if (spec.repeats && skip(spec.terminator)) break;
      const field = parseField(spec, text, at);
      if (!field || (spec.repeats && ++octets[countAt]! > 0xff)) return undefined;
      for (const octet of field.octets) octets.push(octet);
      at += field.width;
      skip(spec.separator);
    } while (spec.repeats && spec.length > 0 && at < text.length);
  }
  return Buffer.from(octets);
}

/** No real hint has a wider number, and each would cost its width in memory. */
const MAX_NUMBER_OCTETS = 64;

function parseField(
  { length, format, separator }: Spec,
  text: string,
  start: number,
): { octets: Uint8Array; width: number } | undefined {
  if (!(format in DIGITS) || length === 0) {
    const field = text.slice(start, start + length);
    // An unset date has a zero octet for the sign of its zone, which net-snmp prints as a dot.
    const octets = Buffer.from(length === 1 && field === "." ? "\0" : field, "latin1");
    return { octets, width: field.length };
  }
  let digits = digitsAt(format, text, start);
  if (digits === "" || length > MAX_NUMBER_OCTETS) return undefined;
  // Without a separator, hex fields have a fixed width, and other numbers run together.
  if (!separator) digits = digits.slice(0, (format === "x" ? 2 : 3) * length);
  const hex = (): string => BigInt(PREFIXES[format]! + digits).toString(16);
  while (!separator && hex().length > 2 * length) digits = digits.slice(0, -1);
  const field = hex().padStart(2 * length, "0");
  if (field.length > 2 * length) return undefined;
  return { octets: Buffer.from(field, "hex"), width: digits.length };
}
