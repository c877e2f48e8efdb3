// Plausible values for the types that are encoded as octets.
import type { Bounds } from "../../agent/base/descriptor.js";
import { isWithin } from "../../agent/handlers/values/codec.js";
import { dateToOctets } from "../../agent/handlers/values/date-and-time.js";
import { opaqueFloat } from "../../agent/handlers/values/opaque.js";
import { between } from "../base/random.js";
import { ADDRESS_LENGTHS } from "./address-types.js";
import { isHealthyBit } from "./healthy-labels.js";
import { isStatus, showsProblem } from "./problem-words.js";
import type { ValueRequest } from "./value-request.js";
import { wordsOf } from "./words.js";

const FLAGS = /\b(?:state|status|flags|bits|alarms|errors|faults)$/;
const FIRST_DATE = Date.UTC(2024, 0, 1);
const SECONDS_A_YEAR = 365 * 24 * 60 * 60;

export function plausibleOctets(request: ValueRequest): Uint8Array {
  const { object, rowNumber, isIndex, random } = request;
  const { type, labels = {} } = object.descriptor;
  if (type === "Bits") {
    const isSet = (label: string, at: number): boolean =>
      isIndex ? at === rowNumber : random() < 0.3 && isHealthyBit(object.name, label);
    return object.encode(Object.keys(labels).filter(isSet)).data as Uint8Array;
  }
  const sizes = object.codec.sizes!;
  const binary = binaryOctets(request);
  if (!binary) return textThatFits(request, sizes);
  const fitted = Buffer.alloc(nearestSize(sizes, binary.length));
  fitted.set(binary.subarray(0, fitted.length));
  return fitted;
}

/** Addresses are those that are kept for documentation (RFC 5737, RFC 3849), or local ones. */
function binaryOctets({
  object,
  rowNumber,
  isIndex,
  random,
  types,
  addressType,
}: ValueRequest): Uint8Array | undefined {
  const { type, form } = object.descriptor;
  const sizes = object.codec.sizes!;
  const isOfType = (pattern: RegExp): boolean => types.some((name) => pattern.test(name));
  const [high, low] = [(rowNumber + 1) >> 8, (rowNumber + 1) & 0xff];
  const ipv4 = high === 0 ? [192, 0, 2, low] : [10, 0, high, low];
  const ipv6 = [0x20, 0x01, 0x0d, 0xb8, ...Array<number>(10).fill(0), high, low];

  if (type === "Opaque") return opaqueFloat(between(random, 0, 400) / 4).data as Uint8Array;
  if (type === "IpAddress")
    return Buffer.from(/mask/i.test(object.name) ? [255, 255, 255, 0] : ipv4);
  if (form === "date") {
    const date = new Date(FIRST_DATE + 1000 * between(random, 0, SECONDS_A_YEAR));
    return dateToOctets(date, isWithin(sizes, 11));
  }
  if (form === "text") return undefined;
  // Flags of problems, from before the SMI had BITS.
  const words = wordsOf(object.name);
  if (!isIndex && showsProblem(words) && FLAGS.test(words)) return Buffer.of(0);
  if (isOfType(/^TAddress$/)) return Buffer.from([...ipv4, 0, 162]);
  if (addressType === "dns") return Buffer.from(`host-${rowNumber + 1}.example.com`);
  const length = typeof addressType === "string" ? ADDRESS_LENGTHS.get(addressType) : undefined;
  if (length) return Buffer.from([...(length < 16 ? ipv4 : ipv6), 0, 0, 0, 1].slice(0, length));
  if (isOfType(/ipv6/i)) return Buffer.from(ipv6);
  if (form === "inetAddress" || isOfType(/^InetAddress/)) {
    return Buffer.from(isWithin(sizes, 4) ? ipv4 : ipv6);
  }
  if (form === "mac" || /\b(?:mac|phys)\b/.test(words)) {
    return Buffer.from([0x02, 0, 0, between(random, 0, 255), high, low]);
  }
  // A string of one fixed length is seldom text.
  const [[min, max] = [0, 0]] = sizes;
  if (sizes.length > 1 || min !== max || min === 0) return undefined;
  return Buffer.from(
    Array.from({ length: min }, (_, at) => (at === min - 1 ? low : between(random, 0, 255))),
  );
}

const FILLER = /^(?:name|descr|description|string|str|text|label|id|index)$/;

function textThatFits(
  { object, rowNumber, isIndex, random }: ValueRequest,
  sizes: readonly Bounds[],
): Buffer {
  const words = wordsOf(object.name);
  const noun = words.split(" ").findLast((word) => word !== "" && !FILLER.test(word)) ?? "item";
  let text = `${noun}-${rowNumber + 1}`;
  if (/\b(?:version|revision|rev|ver)$/.test(words))
    text = `1.${between(random, 0, 9)}.${rowNumber}`;
  else if (/\bserial\b/.test(words)) text = `SN${between(random, 1e7, 1e8 - 1)}`;
  else if (/\b(?:contact|email)$/.test(words)) text = `admin${rowNumber + 1}@example.com`;
  else if (/\bur[il]$/.test(words)) text = `https://example.com/${rowNumber + 1}`;
  else if (/\blocation$/.test(words)) text = `Rack ${rowNumber + 1}`;
  else if (!isIndex && isStatus(words.split(" ").slice(-2).join(" "))) text = "OK";
  else if (words === "sys descr") text = "A device simulated by mibwright";
  const length = nearestSize(sizes, text.length);
  // Keep the end of the text, which differs between rows.
  return Buffer.from(text.slice(Math.max(text.length - length, 0)).padStart(length, "x"));
}

function nearestSize(sizes: readonly Bounds[], wanted: number): number {
  const nearest = sizes.map(([min, max]) => Math.min(Math.max(wanted, min), max));
  const cost = (size: number): number => (size === 0 ? Infinity : Math.abs(size - wanted));
  return nearest.reduce((best, size) => (cost(size) < cost(best) ? size : best));
}
