// Values as net-snmp prints them.
import { Tag } from "../../ber/tag.js";
import { NULL, type Value } from "../../ber/value.js";
import {
  excerpt,
  hasOctets,
  isNumeric,
  opaqueFloat,
  opaqueValue,
  TAG_OF_TYPE,
  valueFromOctets,
  valueFromText,
} from "../values.js";
import { octetsByHint, octetsByShape } from "./hinted-octets.js";
import { readWalkOid, type WalkMibs, type WalkType } from "./walk-names.js";

export interface Reading {
  readonly value: Value;
  /** How many of the lines belong to the value. */
  readonly lineCount: number;
  readonly isGuess?: boolean;
}

const TAGS = new Map<string, number>([
  ["INTEGER", Tag.Integer],
  ["Counter32", Tag.Counter32],
  ["Counter", Tag.Counter32],
  ["Counter64", Tag.Counter64],
  ["Gauge32", Tag.Gauge32],
  ["Gauge", Tag.Gauge32],
  ["Unsigned32", Tag.Gauge32],
  ["UInteger32", Tag.Gauge32],
  ["Timeticks", Tag.TimeTicks],
  ["OID", Tag.Oid],
  ["IpAddress", Tag.IpAddress],
  ["STRING", Tag.OctetString],
]);

/** The types whose values are printed in hex. */
const HEX_TAGS = new Map<string, number>([
  ["Hex-STRING", Tag.OctetString],
  ["Hex", Tag.OctetString],
  ["BITS", Tag.OctetString],
  ["OPAQUE", Tag.Opaque],
  ["Network Address", Tag.IpAddress],
]);

const PREFIX = /^(Wrong Type \([^)]*\): )?(?:([A-Za-z][\w -]{0,20}):(?: |(?=\r*$)))?/;
const HEX_PAIRS = /^ *(?:[\dA-Fa-f]{2}(?:[ :\r]|$))*/;

export function readWalkValue(
  given: readonly string[],
  mibType: WalkType | undefined,
  mibs: WalkMibs | undefined,
): Reading {
  const [prefix, wrongType, word = ""] = PREFIX.exec(given[0]!)!;
  const type = wrongType ? undefined : mibType;
  const lines = given.with(0, given[0]!.slice(prefix.length));
  const hexTag = HEX_TAGS.get(word);
  if (hexTag) return readHex(hexTag, lines);
  if (word === "Opaque") return { value: readOpaque(lines[0]!.trim()), lineCount: 1 };
  const tag = TAGS.get(word);
  if (tag) return readAs(tag, lines, type, mibs);
  return readUntyped(given.with(0, given[0]!.slice(wrongType?.length)), type, mibs);
}

function readAs(tag: number, lines: readonly string[], type?: WalkType, mibs?: WalkMibs): Reading {
  if (tag === Tag.OctetString) return readString(lines, type);
  const text = lines[0]!.trim();
  const value: Value =
    tag === Tag.Oid
      ? { tag, data: readWalkOid(text, mibs) }
      : valueFromText(tag, isNumeric(tag) ? digitsOf(text, type) : text, "latin1");
  return { value, lineCount: 1 };
}

const CLOCK = /^(\d+):(\d\d?):(\d\d):(\d\d)\.(\d\d)(?: |$)/;
const RADIX_PREFIXES: Record<string, string> = { x: "0x", o: "0o", b: "0b" };

/** The number in `up(1)`, `(100) 0:00:01.00`, `12.50 volts` and the like. */
function digitsOf(text: string, type: WalkType | undefined): string {
  const bracketed = /^[\w.-]*\((-?\d+)\)/.exec(text)?.[1];
  if (bracketed) return bracketed;
  const clock = CLOCK.exec(text)?.slice(1).map(Number);
  if (clock)
    return String([24, 60, 60, 100].reduce((sum, by, at) => sum * by + clock[at + 1]!, clock[0]!));
  const [word = ""] = text.split(" ", 1);
  const label = type?.labels?.find(({ name }) => name === word);
  if (label) return String(label.value);
  const radix = RADIX_PREFIXES[type?.hint ?? ""];
  if (radix && /^[\da-f]{1,32}$/.test(word)) return BigInt(radix + word).toString();
  // The hint `d-2` only puts a point into the number.
  return /^-?\d*\.\d+$/.test(word) ? word.replace(".", "") : word;
}

function readHex(tag: number, lines: readonly string[]): Reading {
  const pairs: string[] = [];
  let lineCount = 0;
  for (const line of lines) {
    const [run] = HEX_PAIRS.exec(line)!;
    // After the pairs may come their text in brackets, the names of bits, or units.
    const isWhole = /^\s*(?:\[|$|[\w-]+\(\d+\)|\d+ )/.test(line.slice(run.length));
    if (lineCount > 0 && (!isWhole || run.trim() === "")) break;
    if (!isWhole && (run.trim() === "" || /^[\dA-F]\s*$/.test(line.slice(run.length)))) {
      throw new RangeError(`${excerpt(line)} is not pairs of hex digits`);
    }
    pairs.push(run.replace(/[ :\r]/g, ""));
    lineCount++;
  }
  return { value: valueFromOctets(tag, Buffer.from(pairs.join(""), "hex")), lineCount };
}

function readString(lines: readonly string[], type: WalkType | undefined): Reading {
  const joined = lines.join("\n").replace(/\r$/, "");
  const units = type?.units === undefined ? undefined : ` ${type.units}`;
  const text = units && joined.endsWith(units) ? joined.slice(0, -units.length) : joined;
  const quoted = unquoted(text);
  if (quoted !== undefined) {
    const value = valueFromText(Tag.OctetString, quoted.content, "latin1");
    return { value, lineCount: quoted.lineCount };
  }
  // Without quotes, it was printed by a DISPLAY-HINT.
  const octets = type?.hint === undefined ? octetsByShape(text) : octetsByHint(type.hint, text);
  const value = valueFromOctets(Tag.OctetString, octets ?? Buffer.from(text, "latin1"));
  return { value, lineCount: lines.length };
}

function unquoted(text: string): { content: string; lineCount: number } | undefined {
  if (!text.startsWith('"')) return undefined;
  let end = 1;
  while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
  if (end >= text.length || !/^"[ \t\r]*(?:\n|$)/.test(text.slice(end))) return undefined;
  const content = text.slice(1, end).replace(/\\(["\\])/g, "$1");
  return { content, lineCount: content.split("\n").length };
}

const OPAQUE_INTEGERS = new Map(Object.entries({ Counter64: 0x76, Int64: 0x7a, UInt64: 0x7b }));

function readOpaque(text: string): Value {
  const [, kind = "", number = ""] = /^(\w+): (\S+)/.exec(text) ?? [];
  const integerTag = OPAQUE_INTEGERS.get(kind);
  if (integerTag && /^-?\d{1,20}$/.test(number)) {
    return opaqueValue(integerTag, shortestOctets(BigInt(number)));
  }
  const real = Number(number.replace(/inf/, "Infinity"));
  if (kind === "Float" && (!Number.isNaN(real) || number.endsWith("nan"))) return opaqueFloat(real);
  if (kind !== "Double" || Number.isNaN(real)) {
    throw new RangeError(`${excerpt(text)} is not an Opaque that net-snmp prints`);
  }
  const content = Buffer.alloc(8);
  content.writeDoubleBE(real);
  return opaqueValue(0x79, content);
}

function shortestOctets(number: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(8 * length, number) !== number) length++;
  const digits = BigInt.asUintN(8 * length, number).toString(16);
  return Buffer.from(digits.padStart(2 * length, "0"), "hex");
}

/** With -OQ and -Oq no type is printed, nor with -Ot for ticks, nor ever for an empty string. */
function readUntyped(lines: readonly string[], type?: WalkType, mibs?: WalkMibs): Reading {
  const text = lines[0]!.trim();
  if (text === "NULL") return { value: NULL, lineCount: 1 };
  const hex = /^"((?:[\dA-F]{2} \n?)+)"\s*$/.exec(lines.join("\n"))?.[1];
  if (hex) return { ...readHex(Tag.OctetString, hex.split("\n")), lineCount: lines.length };
  if (text.startsWith('"')) return readString(lines, type);
  const tag = type?.base && TAG_OF_TYPE[type.base];
  if (tag === Tag.Opaque && /^-?\d+\.\d+$/.test(text)) {
    return { value: opaqueFloat(Number(text)), lineCount: 1 };
  }
  if (tag && hasOctets(tag) && tag !== Tag.OctetString && /^[\dA-F]{2}[ :]/.test(text)) {
    return readHex(tag, lines);
  }
  if (tag) return readAs(tag, lines, type, mibs);
  return { ...readAs(guessedTag(text), lines, undefined, mibs), isGuess: true };
}

function guessedTag(text: string): number {
  if (/^-?\d{1,20}$/.test(text)) {
    return Number(text) < 2 ** 31
      ? Tag.Integer
      : Number(text) < 2 ** 32
        ? Tag.Gauge32
        : Tag.Counter64;
  }
  if (CLOCK.test(text)) return Tag.TimeTicks;
  if (/^\d+(?:\.\d+){3}$/.test(text)) return Tag.IpAddress;
  return /^(?:iso|ccitt|\.[012])\.|^[\w-]+::\w/.test(text) ? Tag.Oid : Tag.OctetString;
}
