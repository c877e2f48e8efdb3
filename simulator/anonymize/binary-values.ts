// What a string of octets is, judged by its content.
import { isUtf8 } from "node:buffer";
import type { Span } from "../replacement/edits.js";
import { isAscii, type Octets, toBytes } from "../replacement/octets.js";

/** The lengths of addresses, alone or with a family, a priority, a port or a zone. */
const ADDRESS_LENGTHS = [4, 5, 6, 8, 16, 18, 20];
/** Global, unique local, link-local, multicast and IPv4-mapped addresses. */
export const IPV6_START = /^(?:[\x20-\x2f\xfc\xfd]|\xfe\x80|\xff[\0-\x0f]|\0{10}\xff\xff)/;
export const DATE_AND_TIME =
  /^[\0\x07\x08][^][\0-\x0c][\0-\x1f][\0-\x17][\0-\x3b][\0-\x3c][\0-\x63](?:[-+\0][\0-\x0e][\0-\x3b])?$/;
const OPAQUE_NUMBER = /^\x9f[\x76\x78-\x7b][^]{2,10}$/;

function withoutPadding(octets: Octets): Octets {
  let end = octets.length;
  while (octets[end - 1] === "\0") end--;
  return octets.slice(0, end);
}

/** Text in any encoding. What may as well be an address must be ASCII or UTF-8. */
export function isText(octets: Octets): boolean {
  if (isAscii(octets))
    return !(ADDRESS_LENGTHS.includes(octets.length) && /^.{1,2}\0\0/.test(octets));
  if (!/^[\t\n\r -~\x80-\xfe]+\0*$/.test(octets)) return false;
  const isDoubtful = ADDRESS_LENGTHS.includes(octets.length) || isHarmlessBinary(octets);
  return !isDoubtful || isUtf8(toBytes(octets));
}

/** Whether an octet's ones are all in one run, as is usual in a list of ports or VLANs. */
const isPlain = (octet: number): boolean => ((octet + (octet & -octet)) & octet) === 0;

export function isBitmap(octets: Octets): boolean {
  const pattern = Array.from(withoutPadding(octets), (each) =>
    isPlain(each.charCodeAt(0)) ? "." : "x",
  ).join("");
  return !/xxxx|x.x.x.x/.test(pattern) && 4 * pattern.replaceAll(".", "").length <= pattern.length;
}

/** Flags, bitmaps, dates and numbers. */
export function isHarmlessBinary(octets: Octets): boolean {
  if (withoutPadding(octets).length <= 3) return true;
  return DATE_AND_TIME.test(octets) || OPAQUE_NUMBER.test(octets) || isBitmap(octets);
}

/** Where a value that is not text holds an address, if it has the form of one. */
export function addressInBinary(octets: Octets): Span | undefined {
  const { length } = octets;
  if (length >= 16) {
    const start = length === 17 ? 1 : 0;
    const isIpv6 = length <= 20 && length !== 19 && IPV6_START.test(octets.slice(start));
    return isIpv6 && !octets.endsWith("\0".repeat(14)) ? { start, end: start + 16 } : undefined;
  }
  // 192.0.2.1 would pass for a bitmap, so only one that ends in zeros counts as such.
  if (DATE_AND_TIME.test(octets) || (isBitmap(octets) && /\0$|^[\xf0-\xff]/.test(octets)))
    return undefined;
  if (length === 4 || length === 6) return { start: 0, end: length };
  // LLDP's network address, and a bridge ID with its priority.
  if (length === 5 && octets.startsWith("\x01")) return { start: 1, end: 5 };
  return length === 8 && octets.charCodeAt(0) % 16 === 0 && !isBitmap(octets)
    ? { start: 2, end: 8 }
    : undefined;
}
