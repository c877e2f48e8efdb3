// Values and indexes in one form, so that one search serves both.
import type { Oid } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";

/** A string with one character for each octet. It can be a map's key, and be searched by pattern. */
export type Octets = string;

/** Stands for every arc that is too large for an octet. */
export const LARGE_ARC = 256;

export const fromBytes = (bytes: Uint8Array): Octets => asBuffer(bytes).toString("latin1");

export const toBytes = (octets: Octets): Buffer => Buffer.from(octets, "latin1");

export const fromArcs = (arcs: Oid): Octets =>
  String.fromCharCode(...arcs.map((arc) => Math.min(arc, LARGE_ARC)));

/** Undefined for a value that is not a string of octets. */
export const octetsOf = ({ data }: Value): Octets | undefined =>
  data instanceof Uint8Array ? fromBytes(data) : undefined;

/** Without the blanks and NULs that devices pad text with. */
export function unpadded(octets: Octets): Octets {
  let end = octets.length;
  while (end > 0 && octets.charCodeAt(end - 1) <= 0x20) end--;
  return octets.slice(0, end).replace(/^ +/, "");
}

/** Whether it is printable ASCII, perhaps with NULs at its end. */
export const isAscii = (octets: Octets): boolean => /^[\t\n\r -~]+\0*$/.test(octets);

/** Whether six octets are the address of one interface: not zero, broadcast or multicast. */
export const isUnicastMac = (octets: Octets): boolean =>
  octets.length === 6 && octets.charCodeAt(0) % 2 === 0 && /[^\0]/.test(octets);
