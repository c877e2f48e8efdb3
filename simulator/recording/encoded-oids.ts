// Compares OIDs that are stored as valid BER, without decoding them.
import type { Oid } from "../../agent/ber/oid.js";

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
