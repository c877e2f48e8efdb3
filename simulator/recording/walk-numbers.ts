// Finds the number in a line of a walk, which may also have units and other text.
import { Tag } from "../../agent/ber/tag.js";
import { decimalsOf } from "../../codegen/render/hints.js";
import { parseNumber, parseTicks } from "../../codegen/render/numbers.js";
import type { Syntax } from "../../codegen/render/parse-value.js";
import { isCounter } from "../base/values.js";

/** What follows a number is its units, unless it is more of the number or of another variable. */
const NO_UNITS = /^[\d ]+$|^\d{3} \d{3}\b|^[\da-f]{2}(?: [\da-f]{2})+$|^\.\d+\.|=/i;
/** Units may start with a round number, as `100 ms` and `512 bytes` do. Other digits are thousands. */
const THOUSANDS = /^-?\d{1,3} (?![125]00|12[58]|25[06]|512)\d{3}\b/;
const PART_OF_A_TIME = /^(?:year|month|week|day|hour|min|sec)|\d:\d/i;

/** The number in `up(1)`, `(100) 0:00:01.00`, `12.50 volts` and the like. */
export function digitsOf(text: string, tag: number, { type, units }: Syntax): string {
  const isTicks = tag === Tag.TimeTicks;
  const [word = ""] = text.split(/\s/, 1);
  const rest = text.slice(word.length).trim();
  if (rest !== units && (NO_UNITS.test(rest) || THOUSANDS.test(text))) return text;
  const inBrackets = isTicks ? /\((\d+)\)/ : /^(?:[\w.-]*|[a-z][\w-]* )\((-?\d+)\)/i;
  const exact = inBrackets.exec(text)?.[1] ?? (isTicks ? parseTicks(text) : undefined);
  if (exact !== undefined) return String(exact);
  if (isTicks) return rest !== units && PART_OF_A_TIME.test(rest) ? text : word;
  // Without its point, a number under a hint such as `d-2` was printed without the MIB.
  const isUnscaled = /^-?\d+$/.test(word) && decimalsOf(type?.hint) > 0;
  const hasPoint = /^-?\d*\.\d+$/.test(word);
  if (isUnscaled || (hasPoint && isCounter(tag))) return word;
  // The point comes from a hint, even if that hint is not known here.
  const number = hasPoint && decimalsOf(type?.hint) === 0 ? undefined : parseNumber(word, type);
  return number?.toString() ?? (hasPoint ? word.replace(".", "") : word);
}
