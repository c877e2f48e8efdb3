// Octets in hex, as net-snmp prints them and as people edit them.
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { parseNetSnmpBits } from "../../codegen/render/numbers.js";
import { parseHex } from "../../codegen/render/octets.js";
import { isBlank, isComment } from "./walk-lines.js";

export interface Octets {
  readonly octets: Buffer;
  /** How many of the lines belong to the value. */
  readonly lineCount: number;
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
    const octets = parseHex((end < 0 ? line : line.slice(0, end)).replace(/^ *"|" *\r?$/g, ""));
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

/** A value after `BITS:`, which may run over several lines. */
export function readBits(lines: readonly string[]): Octets {
  const lineCount = 1 + lines.findLastIndex((line, at) => at === 0 || BITS_LINE.test(line));
  const text = lines
    .slice(0, lineCount)
    .map((line) => line.replace(/\s#.*/s, ""))
    .join(" ");
  const octets = parseNetSnmpBits(text);
  return octets ? { octets, lineCount } : readHex(lines);
}
