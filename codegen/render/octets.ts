// Octets as hex and as quoted text.
import { isUtf8 } from "node:buffer";
import { asBuffer } from "../../agent/handlers/values/base-values.js";

const HEX_PAIRS = Array.from({ length: 256 }, (_, octet) => octet.toString(16).padStart(2, "0"));

/** Pairs of hex digits with a separator between them. */
export function formatHex(octets: Uint8Array, separator = " "): string {
  let text = "";
  for (const octet of octets) text += (text && separator) + HEX_PAIRS[octet]!;
  return text;
}

/** Reads `00 1B 2C`, `0:1b:2c`, `00-1B-2C`, `001B2C`, `001b.2c03` or `0x001b`. */
export function parseHex(text: string): Buffer | undefined {
  const groups = text
    .split(/[\s:.,-]/)
    .filter(Boolean)
    .map((group) => group.replace(/^0x(?=.)/i, ""));
  if (groups.some((group) => /[^\da-f]/i.test(group)) || /[:.,-]{2}/.test(text)) return undefined;
  if (groups.every(({ length }) => length % 2 === 0)) return Buffer.from(groups.join(""), "hex");
  // Dots suggest a decimal address, and a single digit at the end suggests a truncated line.
  const omitsZeros =
    !text.includes(".") &&
    groups.every(({ length }) => length <= 2) &&
    (/[:-]/.test(text) || groups.slice(0, -1).some(({ length }) => length === 1));
  return omitsZeros ? Buffer.from(groups.map((group) => parseInt(group, 16))) : undefined;
}

/** The octets as text, if they are valid UTF-8. */
export const utf8Text = (octets: Uint8Array): string | undefined =>
  isUtf8(octets) ? asBuffer(octets).toString() : undefined;

/** The octets as text, if they are valid UTF-8 without control characters. */
export function printableText(octets: Uint8Array): string | undefined {
  const text = utf8Text(octets);
  return text === undefined || /\p{C}/u.test(text) ? undefined : text;
}

/** Puts a backslash before each quote and backslash. */
export const escaped = (text: string): string => text.replace(/["'\\]/g, "\\$&");

/** The inverse of `escaped`. A backslash that escapes nothing shows that the text has no escapes. */
export function unescaped(text: string): string {
  const hasEscapes = !text.replace(/\\["'\\]/g, "").includes("\\");
  return hasEscapes ? text.replace(/\\(["'\\])/g, "$1") : text;
}
