// Numbers as net-snmp prints them.
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { opaqueFloat, opaqueValue } from "../../agent/handlers/values/opaque.js";
import { isCounter } from "../base/values.js";
import type { WalkType } from "./walk-mibs.js";

const CLOCK = /^(?:(\d+)(?::| days?, ))?(\d\d?):(\d\d):(\d\d)(?:\.(\d\d))?(?: |$)/;
const RADIX_PREFIXES = new Map(Object.entries({ x: "0x", o: "0o", b: "0b" }));

/** Days, hours, minutes, seconds and hundredths, as -Oq and -OX print ticks. */
export function ticksOfClock(text: string): number | undefined {
  const [days, ...rest] =
    CLOCK.exec(text)
      ?.slice(1)
      .map((digits) => Number(digits) || 0) ?? [];
  return days === undefined
    ? undefined
    : [24, 60, 60, 100].reduce((sum, by, at) => sum * by + rest[at]!, days);
}

/** What follows a number is its units, unless it is more of the number or of another variable. */
const NO_UNITS = /^[\d ]+$|^\d{3} \d{3}\b|^[\da-f]{2}(?: [\da-f]{2})+$|^\.\d+\.|=/i;
/** Units may start with a round number, as `100 ms` and `512 bytes` do. Other digits are thousands. */
const THOUSANDS = /^-?\d{1,3} (?![125]00|12[58]|25[06]|512)\d{3}\b/;
const PART_OF_A_TIME = /^(?:year|month|week|day|hour|min|sec)|\d:\d/i;

/** The number in `up(1)`, `(100) 0:00:01.00`, `12.50 volts` and the like. */
export function digitsOf(text: string, tag: number, type: WalkType | undefined): string {
  const isTicks = tag === Tag.TimeTicks;
  const [word = ""] = text.split(/\s/, 1);
  const rest = text.slice(word.length).trim();
  if (rest !== type?.units && (NO_UNITS.test(rest) || THOUSANDS.test(text))) return text;
  const inBrackets = isTicks ? /\((\d+)\)/ : /^(?:[\w.-]*|[a-z][\w-]* )\((-?\d+)\)/i;
  const exact = inBrackets.exec(text)?.[1] ?? (isTicks ? ticksOfClock(text) : undefined);
  if (exact !== undefined) return String(exact);
  if (isTicks) return rest !== type?.units && PART_OF_A_TIME.test(rest) ? text : word;
  if (/^0x[\da-f]{1,16}$/i.test(word)) return String(BigInt(word));
  const label = type?.labels?.find(({ name }) => name === word);
  if (label) return String(label.value);
  const radix = RADIX_PREFIXES.get(type?.hint ?? "");
  if (radix && /^[\da-f]{1,32}$/.test(word)) {
    const number = BigInt(radix + word);
    return String(type?.base === "Integer32" ? BigInt.asIntN(32, number) : number);
  }
  // The hint `d-2` only puts a point into the number.
  return !isCounter(tag) && /^-?\d*\.\d+$/.test(word) ? word.replace(".", "") : word;
}

const OPAQUE_INTEGERS = new Map(Object.entries({ Counter64: 0x76, Int64: 0x7a, UInt64: 0x7b }));

/** Reads `Float: 0.5` and the other types that net-snmp carries in an Opaque. */
export function readOpaque(text: string): Value {
  const [, kind = "", number = ""] = /^(\w+): (\S+)/.exec(text) ?? [];
  const integerTag = OPAQUE_INTEGERS.get(kind);
  if (integerTag && /^-?\d{1,20}$/.test(number)) {
    return opaqueValue(integerTag, shortestOctets(BigInt(number)));
  }
  const real = Number(number.replace(/inf/, "Infinity"));
  if (!["Float", "Double"].includes(kind) || (Number.isNaN(real) && !number.endsWith("nan"))) {
    throw new RangeError(`${excerpt(text)} is not an Opaque that net-snmp prints`);
  }
  if (kind === "Float") return opaqueFloat(real);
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
