// Labels, TimeTicks, BITS and the numbers in an Opaque, as text and back.
import type { Value } from "../../agent/ber/value.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { opaqueDouble, opaqueFloat, opaqueValue } from "../../agent/handlers/values/opaque.js";
import { didYouMean } from "../../support/suggest.js";
import { bitsOf, within } from "../model/base-types.js";
import type { Label, MibType } from "../model/model.js";
import { parseInteger } from "./hints.js";
import { parseHex } from "./octets.js";

/** The label of that name. Case is ignored if only one label matches then. */
export function findLabel(type: MibType | undefined, name: string): Label | undefined {
  const labels = type?.labels ?? [];
  const exact = labels.find((label) => label.name === name);
  if (exact) return exact;
  const [only, other] = labels.filter((label) => label.name.toLowerCase() === name.toLowerCase());
  return other ? undefined : only;
}

/** The end of a message about a name that is not a label of the type. */
export function labelAdvice(type: MibType | undefined, name: string): string {
  const names = type?.labels?.map((label) => label.name) ?? [];
  return didYouMean(name, names);
}

/** Reads `up`, `Up` or `up(1)`. */
function parseLabel(text: string, type: MibType | undefined): number | undefined {
  const [, name = text, number] = /^([\w.-]*) ?\((-?\d+)\)$/.exec(text) ?? [];
  const label = findLabel(type, name);
  if (number === undefined) return label?.value;
  const isListed = type?.labels?.some((each) => each.name === name && each.value === +number);
  if (!label || isListed || label.value === +number) return +number;
  throw new RangeError(`${excerpt(text)} contradicts the MIB, where ${name} is ${label.value}`);
}

/** Reads a label, a number in the form of the type's hint, or `0x1f`. */
export function parseNumber(text: string, type: MibType | undefined): bigint | undefined {
  const labelled = parseLabel(text, type);
  if (labelled !== undefined) return BigInt(labelled);
  if (/^0x[\da-f]{1,16}$/i.test(text)) return BigInt(text);
  const number = parseInteger(type?.hint ?? "d", text);
  if (number === undefined || type?.base !== "Integer32" || !/^[xob]$/.test(type.hint ?? ""))
    return number;
  // Under these hints, net-snmp prints a negative number in two's complement.
  const signed = BigInt.asIntN(number < 2 ** 32 ? 32 : 64, number);
  return signed < 0 && number < 2n ** 64n && !within(number, type.ranges ?? []) ? signed : number;
}

const TICKS_PER_DAY = 8_640_000;
const CLOCK = /^(?:(\d+)(?::|d | days?, ))?(\d\d?):(\d\d):(\d\d)(?:\.(\d\d))?(?: |$)/;

const twoDigits = (number: number): string => String(Math.floor(number)).padStart(2, "0");

/** TimeTicks as `3d 04:05:06.07`. */
export function formatTicks(ticks: number): string {
  const days = Math.floor(ticks / TICKS_PER_DAY);
  const hours = twoDigits((ticks / 360_000) % 24);
  const minutes = twoDigits((ticks / 6000) % 60);
  const seconds = `${twoDigits((ticks / 100) % 60)}.${twoDigits(ticks % 100)}`;
  return `${days > 0 ? `${days}d ` : ""}${hours}:${minutes}:${seconds}`;
}

/** Reads `3d 04:05:06.07`, and net-snmp's `3 days, 4:05:06.07` and `3:4:05:06.07`. */
export function parseTicks(text: string): number | undefined {
  const [, ...fields] = CLOCK.exec(text) ?? [];
  if (fields.length === 0) return undefined;
  return [1, 24, 60, 60, 100].reduce((sum, by, at) => sum * by + (Number(fields[at]) || 0), 0);
}

/** The bits that are set, as `cash(0) 2 voucher(9)`. */
export function formatBits(octets: Uint8Array, labels: readonly Label[] = []): string {
  const names = new Map(labels.map(({ name, value }) => [value, `${name}(${value})`]));
  return bitsOf(octets)
    .map((bit) => names.get(bit) ?? bit)
    .join(" ");
}

const MAX_BIT = 8 * 65535 - 1;

/** Reads bits by name or number, or hex. The result covers every named bit (RFC 3417 section 8). */
export function parseBits(text: string, type: MibType | undefined): Uint8Array {
  const words = text.split(/[\s,{}"]+/).filter(Boolean);
  const named = type?.labels?.map(({ value }) => value) ?? [];
  const isPair = (word: string): boolean => /^(?:0x(?:[\da-f]{2})+|[\da-f]{2})$/i.test(word);
  if (words.length > 0 && words.every((word) => isPair(word) && !findLabel(type, word))) {
    if (!words.every((word) => /^[1-9]/.test(word) && named.includes(Number(word))))
      return parseHex(words.join(" "))!;
    throw new RangeError(`${excerpt(text)} may be hex or bit numbers: use 0x or the bits' names`);
  }
  const bits = words.map((word) => {
    const bit = /^\d+$/.test(word) ? Number(word) : parseLabel(word, type);
    if (bit !== undefined && bit >= 0 && bit <= MAX_BIT) return bit;
    throw new RangeError(`${excerpt(word)} is not the name of a bit${labelAdvice(type, word)}`);
  });
  const last = [...named, ...bits].reduce((most, bit) => Math.max(most, bit), -1);
  const octets = new Uint8Array((Math.min(last, MAX_BIT) >> 3) + 1);
  for (const bit of bits) octets[bit >> 3]! |= 0x80 >> (bit & 7);
  return octets;
}

/** Reads what net-snmp prints after `BITS:`: the octets in hex, and then the bits that are set. */
export function parseNetSnmpBits(text: string): Buffer | undefined {
  const words = text.split(/\s+/).filter(Boolean);
  const octets: number[] = [];
  const setBits: string[] = [];
  // A bit without a name is a number, which looks like one more octet.
  const onlyBitsFollow = (): boolean =>
    octets.length + setBits.length === words.length &&
    setBits.every((bit, at) =>
      [bit, undefined].includes(/^\w+$/.exec(words[octets.length + at]!)?.[0]),
    );
  for (const word of words) {
    if (onlyBitsFollow() || !/^[\dA-F]{2}$/i.test(word)) break;
    const octet = parseInt(word, 16);
    for (const bit of bitsOf([octet])) setBits.push(String(8 * octets.length + bit));
    octets.push(octet);
  }
  if (octets.length === 0 && words.length > 0) return undefined;
  const isBit = (word: string): boolean => setBits.includes(word) || /^[\w-]+\(\d+\)$/.test(word);
  const stray = words.slice(octets.length).find((word) => !isBit(word));
  // With -OT, the octets follow as text in brackets.
  if (stray !== undefined && !stray.startsWith("["))
    throw new RangeError(`${excerpt(stray)} is not a hex byte or a bit name`);
  return Buffer.from(octets);
}

/** The inner tags of the integer types that net-snmp wraps in an Opaque. */
const OPAQUE_TAGS = new Map(Object.entries({ Counter64: 0x76, Int64: 0x7a, UInt64: 0x7b }));

/** Reads `Float: 0.5`, `Int64: -7` and the like. */
export function parseOpaque(text: string): Value {
  const [, kind = "", number = ""] = /^(\w+): (\S+)/.exec(text) ?? [];
  const tag = OPAQUE_TAGS.get(kind);
  const real = Number(number.replace(/inf$/, "Infinity"));
  const isReal = !Number.isNaN(real) || /nan$/i.test(number);
  if (kind === "Float" && isReal) return opaqueFloat(real);
  if (kind === "Double" && isReal) return opaqueDouble(real);
  if (tag && /^-?\d{1,20}$/.test(number)) return opaqueValue(tag, shortestOctets(BigInt(number)));
  throw new RangeError(`${excerpt(text)} is not an Opaque that net-snmp prints`);
}

function shortestOctets(number: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(8 * length, number) !== number) length++;
  const digits = BigInt.asUintN(8 * length, number).toString(16);
  return Buffer.from(digits.padStart(2 * length, "0"), "hex");
}
