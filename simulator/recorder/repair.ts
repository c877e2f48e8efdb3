import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";

/**
 * Corrects the encoding errors of real agents where the meaning is certain. Returns undefined for a
 * value that cannot be used.
 */
export function repair(value: Value): Value | undefined {
  const fitsIn32Bits = (number: number): boolean => number >= -(2 ** 31) && number < 2 ** 32;
  switch (value.tag) {
    case Tag.Undecoded:
      return undefined;
    case Tag.IpAddress:
      return value.data.length === 4 ? value : undefined;
    // Agents send the upper half of an `INTEGER (0..4294967295)` in five octets. It stays positive.
    case Tag.Integer:
      return fitsIn32Bits(value.data) ? value : undefined;
    // Some agents leave out the leading zero octet, so that an unsigned number reads as negative.
    case Tag.Gauge32:
      return fitsIn32Bits(value.data) ? { tag: value.tag, data: value.data >>> 0 } : undefined;
    // These types count modulo 2^32 (RFC 2578 sections 7.1.6 and 7.1.8).
    case Tag.Counter32:
    case Tag.TimeTicks:
      return { tag: value.tag, data: value.data >>> 0 };
    default:
      return value;
  }
}
