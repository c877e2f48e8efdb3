// Where an index holds addresses and strings, according to its MIB.
import type { Oid } from "../../agent/ber/oid.js";
import type { Definition, IndexPart } from "../../codegen/render/definitions.js";
import type { Span } from "./edits.js";
import { LARGE_ARC } from "./octets.js";

/** A part of an index that is not a plain number. */
export interface IndexField extends Span {
  /** `octets` is a string whose content decides. `oid` may hold a further index. */
  readonly kind: "address" | "octets" | "oid";
  /** The arc that holds its length, if one does. */
  readonly lengthAt?: number | undefined;
}

const ADDRESS_LENGTHS = [4, 6, 16];
/** An address with a zone (RFC 4001), or with a port (RFC 3419), by its whole length. */
const EXTENDED_ADDRESSES = new Map([
  [8, 4],
  [18, 16],
  [20, 16],
]);

/** Undefined if the OID is not an instance of the object, as where a device departs from the MIB. */
export function indexFieldsOf(oid: Oid, object: Definition): IndexField[] | undefined {
  let at = object.oid.length;
  if (object.kind === "scalar") return oid.length === at + 1 ? [] : undefined;
  const fields: IndexField[] = [];
  for (const part of object.index) {
    const { length, type } = part;
    const lengthAt = length === "counted" ? at++ : undefined;
    const start = at;
    at += length === "implied" ? oid.length - at : length === "counted" ? oid[lengthAt!]! : length;
    if (!(at <= oid.length) || !type?.base) return undefined;
    if (type.base === "ObjectIdentifier") fields.push({ kind: "oid", start, end: at, lengthAt });
    if (type.base !== "IpAddress" && type.base !== "OctetString") continue;
    if (oid.slice(start, at).some((arc) => arc >= LARGE_ARC)) return undefined;
    fields.push(fieldOf(part, start, at, lengthAt));
  }
  return at === oid.length ? fields : undefined;
}

function fieldOf(
  { name, type }: IndexPart,
  start: number,
  end: number,
  lengthAt: number | undefined,
): IndexField {
  // SMIv1's NetworkAddress has one more arc in front.
  if (type?.base === "IpAddress") return { kind: "address", start: end - 4, end };
  const length = EXTENDED_ADDRESSES.get(end - start) ?? end - start;
  const isAddress = /Addr|Prefix$|Dest$|NextHop$/.test(name) && !/Name$/.test(name);
  if (isAddress && ADDRESS_LENGTHS.includes(length))
    return { kind: "address", start, end: start + length };
  return { kind: "octets", start, end, lengthAt };
}

/**
 * Whether four arcs are unlikely to be anything but an IPv4 address. 10.1.1.1 could as well be a
 * table, an entry, a column and a row.
 */
export function isDistinctive(arcs: Oid): boolean {
  return arcs[0]! >= 10 && arcs.filter((arc) => arc >= 10).length >= 2;
}
