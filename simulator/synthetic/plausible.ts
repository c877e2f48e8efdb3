// A value for an object that obeys its MIB, and looks like one that a healthy device would have.
import { Tag } from "../../agent/ber/tag.js";
import type { NumberTag, Value } from "../../agent/ber/value.js";
import type { Bounds } from "../../agent/base/descriptor.js";
import { isWithin } from "../../agent/handlers/values/codec.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import { rangesOf } from "../../agent/handlers/values/numbers.js";
import { between, pick } from "../base/random.js";
import { ADDRESS_LENGTHS } from "./address-types.js";
import { Health, healthiest } from "./healthy-labels.js";
import { plausibleOctets } from "./plausible-octets.js";
import { countsErrors, isStatus, showsProblem } from "./problem-words.js";
import { healthyBounds } from "./quantities.js";
import { CAPACITY } from "./relations.js";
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
/** An index takes these labels only if it has no others. */
const UNLIKELY_INDEX =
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
  if (!isIndex) {
    const best = healthiest(object.name, Object.keys(labels));
    const isFree = best.health === Health.Neutral && !isStatus(wordsOf(object.name));
    return labels[isFree ? pick(random, best.labels) : best.labels[0]!] ?? 0;
  }
  const all = Object.keys(labels).filter((label) => labels[label]! >= 0);
  const likely = all.filter((label) => !UNLIKELY_INDEX.test(label));
  const choices = likely.length > 0 ? likely : all;
  return labels[choices[rowNumber % choices.length]!] ?? 0;
}

/** Typical ranges, by words in an object's name, types or units. The first match wins. */
const TYPICAL_RANGES: readonly (readonly [RegExp, Bounds])[] = [
  [/mtu\b/, [1500, 1500]],
  [/\bif speed\b/, [1e9, 1e9]],
  [/\bhigh speed\b/, [1000, 1000]],
  [/\binet port number\b|\b(?:udp|tcp) .*port\b/, [1024, 49151]],
  [/\bprefix length\b/, [24, 24]],
  [/\b(?:bytes|kbytes|octets|memory|size)\b/, [1024, 1_048_576]],
  [CAPACITY, [100, 1000]],
];
const REFERENCE = /\b(?:index|idx)(?: or zero)?(?: \||$)/;
const TICKS_A_DAY = 8_640_000;

/** A setting whose range starts at -1 uses that for "no countdown". */
const COUNTDOWN = /\b(?:shutdown|startup|reboot|restart|sleep|countdown)\b/;

const countCeiling = (name: string): number => (countsErrors(wordsOf(name)) ? 0 : 10_000_000);

function plausibleNumber(request: ValueRequest): number {
  const { object, rowNumber, isIndex, random, types, units } = request;
  const { name, descriptor } = object;
  const ranges = rangesOf(descriptor).filter(([min, max]) => min <= max);
  const words = [name, ...types, units ?? ""].map(wordsOf).join(" | ");
  if (isIndex || REFERENCE.test(words)) return nthOf(ranges, rowNumber);
  if (COUNTDOWN.test(words) && ranges[0]?.[0] === -1) return -1;
  const measured = descriptor.type === "Counter32" ? undefined : healthyBounds(object, request);
  const wanted = between(random, ...(measured ?? typicalBounds(object, words)));
  if (isWithin(ranges, wanted) || ranges.length === 0) return wanted;
  // A range may show a scale that the units do not.
  const rescaled = measured && [10, 100, 1000].find((scale) => isWithin(ranges, scale * wanted));
  if (rescaled) return rescaled * wanted;
  const [min, max] = pick(random, ranges);
  const low = max < 0 ? Math.max(min, max - 100) : Math.max(min, 0);
  return between(random, low, Math.min(max, low + 100));
}

function typicalBounds({ name, descriptor, isWritable }: MibObject, words: string): Bounds {
  if (descriptor.type === "Counter32") return [0, countCeiling(name)];
  const own = wordsOf(name);
  // Without labels, 0 is the usual code for "no problem".
  if (!isWritable && (showsProblem(own) || /\b(?:status|state)$/.test(own))) return [0, 0];
  // A time stamp must not lie ahead of the uptime.
  if (descriptor.type === "TimeTicks")
    return /\bup ?time\b/.test(words) ? [TICKS_A_DAY, 30 * TICKS_A_DAY] : [0, TICKS_A_DAY];
  return TYPICAL_RANGES.find(([pattern]) => pattern.test(words))?.[1] ?? [1, 100];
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
