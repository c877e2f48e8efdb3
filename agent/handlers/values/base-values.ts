// Values of a base type, from text, numbers and octets. An invalid one throws a RangeError.
import { isEncodable, MAX_ARCS, type Oid, parseArcs } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";
import type { BaseType } from "../../base/descriptor.js";
import { ipv4ToOctets } from "./addresses.js";

export const TAG_OF_TYPE = {
  Integer32: Tag.Integer,
  Unsigned32: Tag.Gauge32,
  Gauge32: Tag.Gauge32,
  Counter32: Tag.Counter32,
  Counter64: Tag.Counter64,
  TimeTicks: Tag.TimeTicks,
  OctetString: Tag.OctetString,
  Opaque: Tag.Opaque,
  Bits: Tag.OctetString,
  IpAddress: Tag.IpAddress,
  ObjectIdentifier: Tag.Oid,
} as const satisfies Record<BaseType, number>;

/** RFC 2578 section 7.1.2. */
const MAX_OCTETS = 65535;
export const MAX_COUNTER64 = 2n ** 64n - 1n;

export const LIMITS = new Map<number, readonly [min: number, max: number]>([
  [Tag.Integer, [-(2 ** 31), 2 ** 31 - 1]],
  [Tag.Counter32, [0, 2 ** 32 - 1]],
  [Tag.Gauge32, [0, 2 ** 32 - 1]],
  [Tag.TimeTicks, [0, 2 ** 32 - 1]],
  [Tag.Counter64, [0, 2 ** 64]],
]);

export const isNumeric = (tag: number): boolean => LIMITS.has(tag);
export const hasOctets = (tag: number): boolean =>
  tag === Tag.OctetString || tag === Tag.Opaque || tag === Tag.IpAddress;

export const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The start of some text, quoted for a message. */
export const excerpt = (text: string): string =>
  JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);

export function oidFromText(text: string): Oid {
  const oid = parseArcs(text);
  if (oid && isEncodable(oid)) return oid;
  throw notAnOid(text, text.match(/\d+/g)?.length ?? 0);
}

export function notAnOid(text: string, arcCount: number): RangeError {
  const limit =
    arcCount > MAX_ARCS ? `: it has more than ${MAX_ARCS} numbers, which is the limit` : "";
  return new RangeError(`${excerpt(text)} is not an OID${limit}`);
}

/** `encoding` is used to turn a string into octets. */
export function valueFromText(tag: number, text: string, encoding: BufferEncoding): Value {
  if (isNumeric(tag)) return wholeValue(tag, text.trim());
  if (tag === Tag.Oid) return { tag, data: oidFromText(text.trim()) };
  if (tag === Tag.IpAddress && text.length !== 4) return { tag, data: ipv4ToOctets(text.trim()) };
  return valueFromOctets(tag, Buffer.from(text, encoding));
}

export function valueFromOctets(tag: number, data: Uint8Array): Value {
  if (isNumeric(tag) && data.length > 0 && data.length <= 9) {
    return wholeValue(tag, BigInt(`0x${asBuffer(data).toString("hex")}`).toString());
  }
  if (tag === Tag.Null || tag >= Tag.NoSuchObject) return { tag, data: null } as Value;
  if (hasOctets(tag) && (tag === Tag.IpAddress ? data.length === 4 : data.length <= MAX_OCTETS)) {
    return { tag, data } as Value;
  }
  const limit = data.length > MAX_OCTETS ? `: the limit is ${MAX_OCTETS}` : "";
  throw new RangeError(`${data.length} octets are not a valid length for this type${limit}`);
}

function wholeValue(tag: number, text: string): Value {
  if (!/^[+-]?\d{1,30}$/.test(text)) throw new RangeError(`${excerpt(text)} is not a whole number`);
  const [min, max] = LIMITS.get(tag)!;
  const isWide = tag === Tag.Counter64;
  const data = isWide ? BigInt(text) : Number(text);
  const most = isWide ? MAX_COUNTER64 : max;
  if (data < min || data > most) throw new RangeError(`${text} is outside ${min}..${most}`);
  return { tag, data } as Value;
}

/** Pairs of digits, with or without spaces, colons or hyphens between them. */
export function hexOctets(text: string): Buffer {
  const digits = text.replace(/^0x|[\s:-]/gi, "");
  if (digits.length % 2 === 0 && /^[\da-f]*$/i.test(digits)) return Buffer.from(digits, "hex");
  throw new RangeError(`${excerpt(text)} is not pairs of hex digits`);
}

/** Also as net-snmp prints a MAC address, `0:1b:c:…`, and as Cisco does, `001b.0c…`. */
export function typedHexOctets(hex: string): Buffer {
  return hexOctets(hex.replace(/\b[\da-f]\b/gi, "0$&").replaceAll(".", ""));
}

export function valueFromPlain(tag: number, given: unknown): Value {
  if (given instanceof Uint8Array) return valueFromOctets(tag, new Uint8Array(given));
  if (
    typeof given === "number" &&
    Number.isFinite(given) &&
    !Number.isSafeInteger(Math.trunc(given))
  ) {
    throw new RangeError("a number this large is not exact: give it in quotes");
  }
  if (typeof given === "string" || typeof given === "number" || typeof given === "bigint") {
    return valueFromText(tag, String(given), "utf8");
  }
  throw new RangeError("expected a string or a number");
}
