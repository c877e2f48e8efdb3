// OIDs that are stored as valid BER. They are compared without decoding them.
import type { Oid } from "../../agent/ber/oid.js";
import type { BerReader } from "../../agent/ber/reader.js";

/** Compares the OIDs at the offsets `a` and `b`. */
export function compareEncoded(bytes: Buffer, a: number, b: number): number {
  const [startA, startB] = [contentStart(bytes, a), contentStart(bytes, b)];
  const [lengthA, lengthB] = [contentLength(bytes, a), contentLength(bytes, b)];
  const shared = Math.min(lengthA, lengthB);
  for (let at = 0; at < shared; at++) {
    const difference = bytes[startA + at]! - bytes[startB + at]!;
    // Of two arcs, the one with more octets is the greater.
    if (difference)
      return (
        remainingOctetsOfArc(bytes, startA + at) - remainingOctetsOfArc(bytes, startB + at) ||
        difference
      );
  }
  return lengthA - lengthB;
}

/** `oid` may be any point in OID order, even one that BER cannot carry. */
export function compareEncodedTo(bytes: Buffer, offset: number, oid: Oid): number {
  let at = contentStart(bytes, offset);
  const end = at + contentLength(bytes, offset);
  let position = 0;
  while (at < end) {
    let arc = 0;
    do arc = arc * 128 + (bytes[at]! & 0x7f);
    while (bytes[at++]! >= 0x80);
    if (position === 0) {
      // X.690 section 8.19.4 packs the first two arcs into one.
      const first = Math.min(Math.floor(arc / 40), 2);
      if (first !== oid[position++]) return first - (oid[0] ?? -1);
      arc -= 40 * first;
    }
    if (arc !== oid[position]) return arc - (oid[position] ?? -1);
    position++;
  }
  return position - oid.length;
}

/** Decodes OIDs that come in order. The rows of a column mostly differ only in their last arc. */
export class OidDecoder {
  #oid: number[] = [];
  /** Where the arcs before the last are in the bytes. */
  #prefixStart = 0;
  #prefixLength = Infinity;

  /** How many octets all the OIDs start with. */
  #shared = 0;

  /** `first` and `last` are the offsets of the first OID and the last. */
  constructor(
    private readonly reader: BerReader,
    first: number,
    last: number,
  ) {
    const { bytes } = reader;
    const [a, b] = [contentStart(bytes, first), contentStart(bytes, last)];
    const length = Math.min(contentLength(bytes, first), contentLength(bytes, last));
    for (let at = 0; at < length && bytes[a + at] === bytes[b + at]; at++)
      if (bytes[a + at]! < 0x80) this.#shared = at + 1;
  }

  /** The OID from `offset` up to `end`. The next call may change the array that this one returns. */
  at(offset: number, end: number): Oid {
    const { bytes } = this.reader;
    const start = contentStart(bytes, offset);
    let last = end - 1;
    let arc = bytes[last]!;
    for (let weight = 128; last > start && bytes[last - 1]! >= 0x80; weight *= 128)
      arc += weight * (bytes[--last]! & 0x7f);
    if (last - start === this.#prefixLength && this.#startsAlike(start)) {
      this.#oid[this.#oid.length - 1] = arc;
      return this.#oid;
    }
    this.#prefixStart = start;
    // An OID of two arcs has no prefix to reuse, as both arcs are in one number.
    this.#prefixLength = last > start ? last - start : Infinity;
    this.reader.offset = offset;
    return (this.#oid = this.reader.oid() as number[]);
  }

  #startsAlike(start: number): boolean {
    const { bytes } = this.reader;
    const known = this.#prefixStart;
    for (let at = this.#prefixLength - 1; at >= this.#shared; at--)
      if (bytes[start + at] !== bytes[known + at]) return false;
    return true;
  }
}

/** The offset after the element, an OID or a value, that starts at `offset`. */
export const endOfElement = (bytes: Buffer, offset: number): number =>
  contentStart(bytes, offset) + contentLength(bytes, offset);

function contentStart(bytes: Buffer, offset: number): number {
  return offset + 2 + Math.max(bytes[offset + 1]! - 0x80, 0);
}

function contentLength(bytes: Buffer, offset: number): number {
  const first = bytes[offset + 1]!;
  return first < 0x80 ? first : bytes.readUIntBE(offset + 2, first - 0x80);
}

function remainingOctetsOfArc(bytes: Buffer, offset: number): number {
  let end = offset;
  while (bytes[end]! >= 0x80) end++;
  return end - offset;
}
