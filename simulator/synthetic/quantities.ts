// Physical quantities: what a healthy device reads, where its thresholds lie, and at which scale.
import type { Bounds } from "../../agent/base/descriptor.js";
import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import type { TypeInfo } from "./value-request.js";
import { wordsOf } from "./words.js";

/** Thresholds for a warning, for a critical state, and for a fatal one. */
type Steps = readonly [number, number, number];

interface Quantity {
  /** Matches a UNITS clause. */
  readonly units: RegExp;
  /** Matches the name or the type of an object that has no UNITS. */
  readonly name: RegExp;
  /** If it is given, the name or the units must match this too. */
  readonly only?: RegExp;
  readonly normal: Bounds;
  /** The rated value, if that is not the middle of `normal`. */
  readonly nominal?: number;
  readonly low: Steps;
  readonly high: Steps;
}

const POWER_CONTEXT = "(?:input|output|bypass|line|mains|phase|source|ups|pdu|psu|battery|load)";
const VOLTS = {
  units: /volt(?!s?[- ]?amp)|\bm?v(?:ac|dc)?\b/,
  name: /\b(?:milli)?volt(?:s|age)?\b/,
};
const DEGREES = {
  units: /cel[sc]ius|centigrade|fahrenheit|deg|^°?[cf]$/,
  name: /\b(?:temp|temperature|celsius|centigrade|fahrenheit)\b/,
};
const PERCENT = {
  units: /percent|%/,
  name: /\b(?:percent|percentage|pct|util|utilization|usage|load|humidity|batt(?:ery)? (?:capacity|charge))\b/,
};

/** Of those that match, the one that is named last in the object's name applies, and else the first. */
const QUANTITIES: readonly Quantity[] = [
  {
    units: /^(?:minutes|seconds)$/,
    name: /./,
    only: /\brun ?time\b|\b(?:minutes|time) remaining|\bbatt(?:ery)? time/,
    normal: [30, 60],
    low: [10, 5, 2],
    high: [90, 120, 150],
  },
  {
    ...PERCENT,
    only: /\b(?:charge|remaining|capacity|health|free|idle|efficiency)\b/,
    normal: [90, 100],
    low: [30, 20, 10],
    high: [100, 100, 100],
  },
  { ...PERCENT, normal: [25, 50], low: [15, 10, 5], high: [80, 90, 95] },
  {
    ...DEGREES,
    only: /fahrenheit|\b(?:f|us)\b/,
    normal: [70, 80],
    low: [50, 41, 32],
    high: [113, 131, 149],
  },
  { ...DEGREES, normal: [21, 27], low: [10, 5, 0], high: [45, 55, 65] },
  {
    ...VOLTS,
    only: /\b(?:batt|battery|dc|vdc)\b/,
    normal: [53, 55],
    nominal: 48,
    low: [46, 44, 42],
    high: [57, 58, 60],
  },
  {
    ...VOLTS,
    only: /milli|\bm ?v\b|0\.001/,
    normal: [11.9, 12.1],
    low: [11.4, 11, 10],
    high: [12.6, 13, 14],
  },
  { ...VOLTS, normal: [228, 232], low: [207, 196, 184], high: [253, 264, 276] },
  {
    units: /(?<![a-z/])(?:hertz|hz)/,
    name: new RegExp(`${POWER_CONTEXT}.*\\bfreq(?:uency)?\\b`),
    normal: [49.9, 50.1],
    low: [48, 47, 45],
    high: [52, 53, 55],
  },
  {
    units: /watts?$|volt[- ]?amp|\b[mk]?(?:w|va)$/,
    name: new RegExp(`\\bwatts\\b|\\b${POWER_CONTEXT} .*\\b(?:power|va)$`),
    normal: [450, 650],
    nominal: 1500,
    low: [100, 50, 10],
    high: [1200, 1400, 1500],
  },
  {
    units: /(?:\b|milli)amp(?:ere)?s?\b(?![- ]hour)|\bm?a$/,
    name: new RegExp(`\\bamps\\b|\\b${POWER_CONTEXT} .*\\bcurrent$`),
    normal: [2, 3],
    nominal: 16,
    low: [1, 0.5, 0],
    high: [12, 14, 16],
  },
  {
    units: /rpm/,
    name: /\brpm\b|\bfan speed\b/,
    normal: [3000, 6000],
    low: [1500, 1000, 500],
    high: [9000, 10_000, 12_000],
  },
  { units: /^[^-]*dbm$/, name: /\bdbm\b/, normal: [-7, -3], low: [-20, -25, -30], high: [1, 2, 3] },
];

/** Names that mention a quantity, but hold something else. */
const OTHER_THING =
  /\b(?:count|number|num|id|time|timeout|delay|interval|period|duration|hysteresis|delta|offset|tolerance|size|status|state|type|units?|scale|precision|probes|sensors|phases|thd)$/;

export const LOW = /\b(?:low|lower|lo|min|minimum|under|falling)\b/;
export const HIGH = /\b(?:high|upper|hi|max|maximum|over|rising)\b(?! prec| speed)/;
const THRESHOLD = /\b(?:thresh\w*|thr|limit|warn|warning|critical|alarm)\b/;
const NOMINAL = /\b(?:nominal|rated|rating|config)\b/;

/** The bounds of a healthy value on the wire, if the object is a known quantity. */
export function healthyBounds(
  object: MibObject,
  { types, units: given = "" }: TypeInfo,
): Bounds | undefined {
  const words = wordsOf(object.name);
  const units = given.trim().toLowerCase();
  const typeWords = types.map(wordsOf);
  const all = [words, ...typeWords, units].join(" | ");
  const isNamed = (name: RegExp): boolean =>
    !OTHER_THING.test(words) && [words, ...typeWords].some((each) => name.test(each));
  const endOfMention = ({ name }: Quantity): number => {
    const mention = [...words.matchAll(new RegExp(name, "g"))].at(-1);
    return mention ? mention.index + mention[0].length : 0;
  };
  const [quantity] = QUANTITIES.filter(
    (each) =>
      (units ? each.units.test(units) : isNamed(each.name)) && (each.only?.test(all) ?? true),
  ).sort((a, b) => endOfMention(b) - endOfMention(a));
  if (!quantity) return undefined;
  const { decimals, type } = object.descriptor;
  const step = type === "TimeTicks" ? 1 / 6000 : decimals ? 10 ** -decimals : stepOf(units, all);
  const [min, max] = boundsFor(words, object.isWritable, quantity);
  return [Math.round(min / step), Math.round(max / step)];
}

function boundsFor(
  words: string,
  isSetting: boolean,
  { normal, nominal, low, high }: Quantity,
): Bounds {
  const severity = /\b(?:fatal|shutdown|recoverable)\b/.test(words)
    ? 2
    : Number(
        /(?<!non )\b(?:critical|crit|major|alarm|min|minimum|max|maximum)\b/.test(words) &&
          !/\bwarn/.test(words),
      );
  const exactly = (value: number): Bounds => [value, value];
  // A minimum or maximum that is only read is the range of the readings, or a rating.
  if (!isSetting && !THRESHOLD.test(words) && severity < 2) {
    if (/\bmin(?:imum)?\b/.test(words)) return exactly(normal[0]);
    if (/\bmax(?:imum)?\b/.test(words)) return exactly(Math.max(normal[1], nominal ?? -Infinity));
  }
  if (LOW.test(words)) return exactly(low[severity]!);
  if (HIGH.test(words)) return exactly(high[severity]!);
  // A threshold without a direction lies on the side that has room.
  if (THRESHOLD.test(words)) return exactly((high[0] > normal[1] ? high : low)[severity]!);
  return NOMINAL.test(words) ? exactly(nominal ?? (normal[0] + normal[1]) / 2) : normal;
}

const STEPS: readonly (readonly [RegExp, number])[] = [
  [/\btenths?|\bdeci(?!mal)|\bhigh prec/, 0.1],
  [/\bhundredths?|\bcenti(?!grade)/, 0.01],
  [/\bthousandths?|\bmilli|\bm ?[vaw]$/, 0.001],
  [/\bkilo|\bk ?(?:w|va)$/, 1000],
  // Run times are given in minutes.
  [/\bseconds$/, 1 / 60],
];

/** What one unit on the wire stands for: 0.1 for "0.1 Hertz", "1/10 Hz" or "tenths of a degree". */
function stepOf(units: string, all: string): number {
  const [, fraction, number] = /(1\/)?(\d*\.?\d+)/.exec(units) ?? [];
  const factor = Number(number) || 1;
  const parts = all.split(" | ");
  const prefix = STEPS.find(([pattern]) => parts.some((part) => pattern.test(part)))?.[1] ?? 1;
  // "0.1 Volt" in a column that is named for tenths says the same thing twice.
  if (factor === prefix) return factor;
  return (fraction ? 1 / factor : factor) * prefix;
}
