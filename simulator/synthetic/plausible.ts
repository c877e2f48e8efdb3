// A value for an object that obeys its MIB, and looks like one that a healthy device would have.
import { Tag } from "../../agent/ber/tag.js";
import type { NumberTag, Value } from "../../agent/ber/value.js";
import type { Bounds } from "../../agent/base/descriptor.js";
import { isWithin } from "../../agent/handlers/values/codec.js";
import { rangesOf } from "../../agent/handlers/values/numbers.js";
import { between, pick } from "../base/random.js";
import { ADDRESS_LENGTHS } from "./address-types.js";
import { plausibleOctets } from "./plausible-octets.js";
import type { ValueRequest } from "./value-request.js";
import { wordsOf } from "./words.js";

/** The enterprise number that is kept for examples (RFC 5612). */
const EXAMPLE_ENTERPRISE = [1, 3, 6, 1, 4, 1, 32473];

export function plausibleValue(request: ValueRequest): Value {
  const { object, rowNumber, random, types } = request;
  const { tag } = object.codec;
  const { type, form, labels } = object.descriptor;
  if (form === "arcs") return { tag: Tag.Oid, data: [rowNumber + 1] };
  if (form === "float" || form === "double")
    return object.codec.encode(between(random, 0, 400) / 4);
  if (type === "ObjectIdentifier") {
    const isPointer = !request.isIndex && types.some((name) => name.endsWith("Pointer"));
    return { tag: Tag.Oid, data: isPointer ? [0, 0] : [...EXAMPLE_ENTERPRISE, rowNumber + 1] };
  }
  if (type === "Counter64") {
    const count = request.isIndex
      ? rowNumber + 1
      : between(random, 0, countCeiling(object.name) * 1000);
    return { tag: Tag.Counter64, data: BigInt(count) };
  }
  if (object.codec.sizes) return { tag, data: plausibleOctets(request) } as Value;
  return {
    tag: tag as NumberTag,
    data: labels ? plausibleLabel(request, labels) : plausibleNumber(request),
  };
}

const ROLE_LABELS = { RowStatus: 1, EntryStatus: 1, StorageType: 3, TestAndIncr: undefined };
const HEALTHY =
  /^(?:ipv4|ethernetCsmacd|up|ok|okay|normal|good|active|valid|running|online|operational|present|ready|established|success|no-?(?:error|alarm|fault)s?)$/i;
const UNLIKELY =
  /other|unknown|invalid|destroy|delete|create|reset|reboot|fail|error|fault|critical|^not|^un/i;

export const isAddressType = (labels: Readonly<Record<string, number>> | undefined): boolean =>
  labels?.ipv4 === 1 || labels?.ipv6 === 2;

function plausibleLabel(
  { object, rowNumber, isIndex, random, addressTypes = [...ADDRESS_LENGTHS.keys()] }: ValueRequest,
  labels: Readonly<Record<string, number>>,
): number {
  const { role } = object.descriptor;
  const typical = role && ROLE_LABELS[role];
  if (typical && Object.values(labels).includes(typical)) return typical;
  if (isAddressType(labels)) {
    const suitable = [...addressTypes, "dns", "unknown"].find((label) => label in labels);
    if (suitable) return labels[suitable]!;
  }
  const all = Object.keys(labels).filter((label) => !isIndex || labels[label]! >= 0);
  const choices = [
    isIndex ? [] : all.filter((label) => HEALTHY.test(label)).slice(0, 1),
    all.filter((label) => !UNLIKELY.test(label)),
    all,
  ].find(({ length }) => length > 0);
  if (!choices) return 0;
  return labels[isIndex ? choices[rowNumber % choices.length]! : pick(random, choices)]!;
}

/** Typical ranges, by words in an object's name, types or units. The first match wins. */
const TYPICAL_RANGES: readonly (readonly [RegExp, Bounds])[] = [
  [/mtu\b/, [1500, 1500]],
  [/\bif speed\b/, [1e9, 1e9]],
  [/\bhigh speed\b/, [1000, 1000]],
  [/\b(?:percent|percentage|pct|util|utilization|usage|load|humidity)\b|%/, [5, 60]],
  [/\b(?:temp|temperature|celsius|centigrade)\b/, [20, 45]],
  [/\b(?:volt|volts|voltage)\b/, [220, 240]],
  [/\b(?:rpm)\b/, [2000, 6000]],
  [/\b(?:errors?|discards?|drops?|failures?)\b/, [0, 5]],
  [/\binet port number\b|\b(?:udp|tcp) .*port\b/, [1024, 49151]],
  [/\bprefix length\b/, [24, 24]],
  [/\b(?:bytes|kbytes|octets|memory|size)\b/, [1024, 1_048_576]],
];
const REFERENCE = /\b(?:index|idx)(?: or zero)?(?: \||$)/;
const TICKS_A_DAY = 8_640_000;

const countCeiling = (name: string): number =>
  /err|discard|drop|fail|unknown|bad/i.test(name) ? 5 : 10_000_000;

function plausibleNumber({
  object,
  rowNumber,
  isIndex,
  random,
  types,
  units,
}: ValueRequest): number {
  const { name, descriptor } = object;
  const ranges = rangesOf(descriptor).filter(([min, max]) => min <= max);
  const words = [name, ...types, units ?? ""].map(wordsOf).join(" | ");
  if (isIndex || REFERENCE.test(words)) return nthOf(ranges, rowNumber);
  let typical = TYPICAL_RANGES.find(([pattern]) => pattern.test(words))?.[1] ?? [1, 100];
  if (descriptor.type === "Counter32") typical = [0, countCeiling(name)];
  if (descriptor.type === "TimeTicks") {
    // A time stamp must not lie ahead of the uptime.
    typical = /\bup ?time\b/.test(words) ? [TICKS_A_DAY, 30 * TICKS_A_DAY] : [0, TICKS_A_DAY];
  }
  const wanted = between(random, ...typical);
  if (isWithin(ranges, wanted) || ranges.length === 0) return wanted;
  const [min, max] = pick(random, ranges);
  const low = max < 0 ? Math.max(min, max - 100) : Math.max(min, 0);
  return between(random, low, Math.min(max, low + 100));
}

/** Counts through the values from 1 up, or from 0 if there are none, and then starts again. */
function nthOf(ranges: readonly Bounds[], rowNumber: number): number {
  for (const least of [1, 0, -Infinity]) {
    const usable = ranges
      .filter(([, max]) => max >= least)
      .map(([min, max]) => [Math.max(min, least), max] as const);
    let left = rowNumber % usable.reduce((sum, [min, max]) => sum + max - min + 1, 0);
    for (const [min, max] of usable) {
      if (min + left <= max) return min + left;
      left -= max - min + 1;
    }
  }
  return 0;
}
