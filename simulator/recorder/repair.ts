import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { clamped } from "../base/values.js";

/**
 * Nothing, if a value is past use. Some agents get the sign of a 32-bit number wrong, and managers read
 * such a number by its bits.
 */
export function repair(value: Value): Value | undefined {
  if (value.tag === Tag.Undecoded) return undefined;
  if (value.tag === Tag.IpAddress) return value.data.length === 4 ? value : undefined;
  if (typeof value.data !== "number") return value;
  return clamped(value.tag, value.tag === Tag.Integer ? value.data | 0 : value.data >>> 0);
}
