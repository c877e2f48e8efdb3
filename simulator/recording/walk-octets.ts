// Octets as net-snmp prints them: in hex, in quotes, or by a DISPLAY-HINT.
import { excerpt } from "../ground/values.js";
import { octetsByHint, octetsByShape } from "./hinted-octets.js";
import type { WalkType } from "./walk-mibs.js";

export interface Octets {
  readonly octets: Buffer;
  /** How many of the lines belong to the value. */
  readonly lineCount: number;
}

const HEX_PAIRS = /^[ \t]*(?:[\dA-Fa-f]{2}(?:[ :\t\r]+|$)){0,65536}/;

export function readHex(lines: readonly string[]): Octets {
  const pairs: string[] = [];
  let lineCount = 0;
  while (lineCount < lines.length) {
    const line = lines[lineCount]!;
    const [run] = HEX_PAIRS.exec(line)!;
    const rest = line.slice(run.length);
    const isEmpty = run.trim() === "";
    // After the pairs may come units, or with -OT their text in brackets.
    const isDamaged = /^[\dA-F]\w?(?:\s|$)|^\w\w(?: [\dA-F]{2}\b|\s*$)/.test(rest);
    if (lineCount > 0 && isEmpty && !isDamaged) break;
    if (isDamaged || (isEmpty && rest.trim() !== "")) {
      throw new RangeError(`${excerpt(line)} is not pairs of hex digits`);
    }
    pairs.push(run.replace(/[\s:]/g, ""));
    lineCount++;
    // That text has a line end for each one among the octets.
    if (rest.startsWith("[")) lineCount += run.match(/0A/g)?.length ?? 0;
  }
  return { octets: Buffer.from(pairs.join(""), "hex"), lineCount };
}

const BITS_LINE = /^(?:[\dA-F]{2}|\d+|[\w-]+\(\d+\))(?:\s|$)/;

/** After the octets come the bits that are set: by name, or as numbers that look like more octets. */
export function readBits(lines: readonly string[]): Octets {
  const lineCount = 1 + lines.findLastIndex((line, at) => at === 0 || BITS_LINE.test(line));
  const words = lines.slice(0, lineCount).join(" ").split(/\s+/).filter(Boolean);
  const octets: number[] = [];
  let setBits = 0;
  for (const word of words) {
    if (octets.length + setBits === words.length || !/^[\dA-F]{2}$/i.test(word)) break;
    octets.push(parseInt(word, 16));
    setBits += octets.at(-1)!.toString(2).replaceAll("0", "").length;
  }
  if (octets.length === 0 && words.length > 0) {
    throw new RangeError(`${excerpt(lines[0]!)} is not pairs of hex digits`);
  }
  return { octets: Buffer.from(octets), lineCount };
}

/** With `isHinted`, the string is known to have been printed without quotes of net-snmp's. */
export function readString(lines: readonly string[], type?: WalkType, isHinted = false): Octets {
  const joined = lines.join("\n").replace(/\r$/, "");
  const units = type?.units === undefined ? undefined : ` ${type.units}`;
  const text = units && joined.endsWith(units) ? joined.slice(0, -units.length) : joined;
  const quoted = isHinted ? undefined : unquoted(text, type?.hint === undefined);
  if (quoted !== undefined) {
    return { octets: Buffer.from(quoted, "latin1"), lineCount: quoted.split("\n").length };
  }
  const octets = type?.hint === undefined ? octetsByShape(text) : octetsByHint(type.hint, text);
  return { octets: octets ?? Buffer.from(text, "latin1"), lineCount: lines.length };
}

/** Old releases put no backslash before a quote within the string. */
function unquoted(text: string, mayLackEscapes: boolean): string | undefined {
  if (!text.startsWith('"')) return undefined;
  let end = 1;
  while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
  if (/^"[ \t\r]*(?:\n|$)/.test(text.slice(end))) {
    return text.slice(1, end).replace(/\\(["\\])/g, "$1");
  }
  return mayLackEscapes && text.length > 1 && text.endsWith('"') ? text.slice(1, -1) : undefined;
}
