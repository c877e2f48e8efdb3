// Octets in hex, as net-snmp prints them and as people respell them.
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { isBlank, isComment } from "./walk-lines.js";

export interface Octets {
  readonly octets: Buffer;
  /** How many of the lines belong to the value. */
  readonly lineCount: number;
}

/** `00 1B 2C`, `0:1b:2c`, `00-1B-2C`, `001B2C`, `001b.2c03` or `0x001b`. Nothing for other text. */
export function octetsOfHex(text: string): Buffer | undefined {
  const groups = text
    .split(/[\s:.,-]/)
    .filter(Boolean)
    .map((group) => group.replace(/^0x(?=.)/i, ""));
  if (groups.some((group) => /[^\da-f]/i.test(group)) || /[:.,-]{2}/.test(text)) return undefined;
  if (groups.every(({ length }) => length % 2 === 0)) return Buffer.from(groups.join(""), "hex");
  // With dots it is rather a decimal address. Among pairs, a last digit alone is a line cut short.
  const dropsZeros =
    !text.includes(".") &&
    groups.every(({ length }) => length <= 2) &&
    (/[:-]/.test(text) || groups.slice(0, -1).some(({ length }) => length === 1));
  return dropsZeros ? Buffer.from(groups.map((group) => parseInt(group, 16))) : undefined;
}

/** After the octets may come their text in brackets with -OT, a comment, or units after two spaces. */
const AFTER_HEX = /(?<=\s)(?:[[#]|(?<=\w {2})(?![\da-f]+\b|x+\b)[a-z%][a-z /-]{0,255}\r?$)/i;
const STARTS_AS_HEX = /^[ \t]*(?:[\dA-F]{2}(?:[ :]\w\w?\b|\s*$)|[\dA-F]\s*$|\w\w [\dA-F]{2}\b)/i;

export function readHex(lines: readonly string[]): Octets {
  const parts: Buffer[] = [];
  let lineCount = 0;
  let stray: string | undefined;
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at]!;
    if (at > 0 && (isBlank(line) || isComment(line))) continue;
    const end = line.search(AFTER_HEX);
    const octets = octetsOfHex((end < 0 ? line : line.slice(0, end)).replace(/^ *"|" *\r?$/g, ""));
    // A word on a later line may consist of the letters a to f.
    if (at > 0 && !STARTS_AS_HEX.test(line) && !(octets && /\d|^[A-F\s]+$/.test(line))) {
      stray ??= line;
      continue;
    }
    if (!octets || stray !== undefined) {
      throw new RangeError(`${excerpt(stray ?? line)} is not pairs of hex digits`);
    }
    parts.push(octets);
    // That text has a line end for each one among the octets.
    if (line[end] === "[") at += octets.filter((octet) => octet === 0x0a).length;
    lineCount = at + 1;
  }
  return { octets: Buffer.concat(parts), lineCount };
}

const BITS_LINE = /^(?:[\dA-F]{2}|\d+|[\w-]+\(\d+\))(?:\s|$)/;

/** After the octets come the bits that are set: by name, or as numbers that look like more octets. */
export function readBits(lines: readonly string[]): Octets {
  const lineCount = 1 + lines.findLastIndex((line, at) => at === 0 || BITS_LINE.test(line));
  const text = lines
    .slice(0, lineCount)
    .map((line) => line.replace(/\s#.*/s, ""))
    .join(" ");
  const words = text.split(/\s+/).filter(Boolean);
  const octets: number[] = [];
  const setBits: string[] = [];
  const onlyBitsFollow = (): boolean =>
    octets.length + setBits.length === words.length &&
    setBits.every((bit, at) =>
      [bit, undefined].includes(/^\w+$/.exec(words[octets.length + at]!)?.[0]),
    );
  for (const word of words) {
    if (onlyBitsFollow() || !/^[\dA-F]{2}$/i.test(word)) break;
    const octet = parseInt(word, 16);
    for (let bit = 0; bit < 8; bit++) {
      if (octet & (0x80 >> bit)) setBits.push(String(8 * octets.length + bit));
    }
    octets.push(octet);
  }
  if (octets.length === 0 && words.length > 0) return readHex(lines);
  const isBit = (word: string): boolean => setBits.includes(word) || /^[\w-]+\(\d+\)$/.test(word);
  const stray = words.slice(octets.length).find((word) => !isBit(word));
  // With -OT the octets' text comes next, in brackets.
  if (stray !== undefined && !stray.startsWith("["))
    throw new RangeError(`${excerpt(stray)} is no octet and no set bit`);
  return { octets: Buffer.from(octets), lineCount };
}
