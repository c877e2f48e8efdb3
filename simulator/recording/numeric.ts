// The variation `numeric`: a function of time, with the arithmetic that snmpsim gives its settings.
import { formatOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { deviate } from "../base/random.js";
import { clamped } from "../base/values.js";
import type { Variation } from "../base/variation.js";
import { splitList, VariationSettings } from "./variation-settings.js";

type MathFunction = (...numbers: number[]) => number;

/** The functions of Python's `math` that JavaScript's lacks, or has under another name. */
const PYTHON_FUNCTIONS = new Map<string, MathFunction>([
  ["fabs", Math.abs],
  ["fmod", (x, y) => x % y],
  ["log", (x, base = Math.E) => Math.log(x) / Math.log(base)],
  ["degrees", (x) => (x * 180) / Math.PI],
  ["radians", (x) => (x * Math.PI) / 180],
]);

/** Reads `sin`, or `pow%<time>%2` with its arguments. */
function curveOf(text: string | undefined): (time: number) => number {
  if (text === undefined) return (time) => time;
  const [name = "", ...words] = splitList(text, "%");
  const builtIn: unknown = Object.getOwnPropertyDescriptor(Math, name)?.value;
  const curve = PYTHON_FUNCTIONS.get(name) ?? builtIn;
  if (typeof curve !== "function" || name === "random" || words.length > 2) {
    throw new RangeError(`the function ${excerpt(text)} is not supported`);
  }
  const given = (words.length > 0 ? words : ["<time>"]).map((word) =>
    word === "<time>" ? undefined : VariationSettings.toNumber(name, word),
  );
  return (time) => (curve as MathFunction)(...given.map((number) => number ?? time));
}

/** A number as a value of this type. A string gets its decimal digits. */
export function numberAs(tag: number, number: number): Value {
  if (tag !== Tag.OctetString) return clamped(tag, number);
  return { tag, data: Buffer.from(String(Math.trunc(number || 0))) };
}

/** A variable whose value is computed from the time. */
export function numericVariation(tag: number, settings: VariationSettings): Variation {
  const min = settings.number("min", 0);
  const max = settings.number("max", tag === Tag.Counter64 ? 2 ** 64 : 2 ** 32 - 1);
  const initial = settings.number("initial", min);
  const rate = settings.number("rate", 1);
  const scale = settings.number("scale", 1);
  const offset = settings.number("offset", 0);
  const deviation = settings.number("deviation", 0);
  const curve = curveOf(settings.text("function"));
  const isCumulative = settings.has("cumulative");
  const bounded = (number: number): number => {
    if (number <= max) return Math.max(number, min);
    return settings.has("wrap") ? (number % max) + min : max;
  };

  return {
    read({ seconds, random, totals }, oid, context) {
      const time = settings.has("atime") ? Date.now() / 1000 : seconds;
      const reading = curve(time * rate) * scale + deviate(random, deviation);
      if (!isCumulative) return numberAs(tag, bounded(initial + reading + offset));
      const key = `${context} ${formatOid(oid)}`;
      const last = totals.get(key) ?? { total: initial, seconds: 0 };
      const growth = reading + offset * rate * (seconds - last.seconds);
      const total = bounded(last.total + (Math.max(growth, 0) || 0));
      totals.set(key, { total, seconds });
      return numberAs(tag, total);
    },
  };
}
