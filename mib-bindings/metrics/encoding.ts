// A value in the form that its object's handler gives to the agent, and back.
import { hash } from "node:crypto";
import { isIPv4 } from "node:net";
import { MAX_INTEGER } from "../../agent/base/integers.js";
import { truncateUtf8 } from "../../support/truncate-utf8.js";
import { DIGEST_SIZE, MAX_LABEL_SIZE, MAX_SHORT_TEXT, type ValueLeaf } from "./mib/layout.js";
import { MAX_UNSIGNED } from "./mib/syntax.js";

const MS_PER_TICK = 10;
/** UTF-8 takes at most this many octets for each UTF-16 unit. */
const OCTETS_PER_UNIT = 3;

/** Returns undefined for a value that the object cannot carry. The value must be of its type. */
export function encode(value: unknown, leaf: ValueLeaf): unknown {
  switch (leaf.form) {
    case "counter":
    case "integer":
    case "wide":
      return scaled(numberOf(value), leaf);
    case "digits":
      return exactText(numberOf(value)).slice(0, 255);
    case "text":
      return cutWithDigest(value as string, MAX_LABEL_SIZE);
    case "shortText":
      return shortText(value as string);
    case "duration": {
      const ticks = Math.round((value as number) / MS_PER_TICK);
      return ticks <= MAX_UNSIGNED ? ticks : undefined;
    }
    case "inetAddressType":
      return isIPv4(value as string) ? "ipv4" : "ipv6";
    default:
      return value;
  }
}

/** The program's form of a value that a manager wrote. */
export function decode(value: unknown, { form, decimals }: ValueLeaf): unknown {
  if (value === undefined) return undefined;
  if (form === "integer") return (value as number) / 10 ** decimals;
  return form === "duration" ? (value as number) * MS_PER_TICK : value;
}

export const hasFraction = (value: unknown): boolean =>
  typeof value === "number" && Number.isFinite(value) && !Number.isInteger(value);

const numberOf = (value: unknown): number | bigint =>
  typeof value === "bigint" ? value : Number(value);

function scaled(
  value: number | bigint,
  { form, decimals }: ValueLeaf,
): number | bigint | undefined {
  const near = Math.round(Number(value) * 10 ** decimals);
  if (form === "integer") return near >= -MAX_INTEGER - 1 && near <= MAX_INTEGER ? near : undefined;
  if (!(near >= 0 && near < Infinity)) return undefined;
  if (Number.isSafeInteger(near)) return near;
  // A double would lose a whole number's last digits.
  const exact = hasFraction(value) ? BigInt(near) : BigInt(value) * 10n ** BigInt(decimals);
  // A counter wraps, and a gauge must not.
  return form === "counter" || exact < 2n ** 64n ? exact : undefined;
}

/** As in Prometheus's text format. */
function exactText(value: number | bigint): string {
  return value === Infinity || value === -Infinity ? `${value > 0 ? "+" : "-"}Inf` : String(value);
}

/** Valid UTF-8 that fits a notification, cut between characters. */
export function shortText(text: string): string {
  return Buffer.from(truncateUtf8(text, MAX_SHORT_TEXT)).toString();
}

/** Cuts text to `size` octets. The digest keeps texts apart that differ only in the part cut off. */
export function cutWithDigest(text: string, size: number): string {
  if (text.length * OCTETS_PER_UNIT <= size || Buffer.byteLength(text) <= size) return text;
  return `${truncateUtf8(text, size - DIGEST_SIZE)}~${hash("sha256", text).slice(0, DIGEST_SIZE - 1)}`;
}
