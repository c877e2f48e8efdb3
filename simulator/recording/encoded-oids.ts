// Orders OIDs that lie in a buffer as sound BER, without building their arrays.
import type { Oid } from "../../agent/ber/oid.js";

export function compareEncoded(bytes: Buffer, a: number, b: number): number {
  const [startA, startB] = [contentStart(bytes, a), contentStart(bytes, b)];
  const [lengthA, lengthB] = [contentLength(bytes, a), contentLength(bytes, b)];
  const shared = Math.min(lengthA, lengthB);
  for (let at = 0; at < shared; at++) {
    const difference = bytes[startA + at]! - bytes[startB + at]!;
    // Of two arcs, the one with more octets is the greater.
    if (difference) return arcRest(bytes, startA + at) - arcRest(bytes, startB + at) || difference;
  }
  return lengthA - lengthB;
}

/** `oid` may be any place in OID order, even one that BER cannot carry. */
export function compareEncodedTo(bytes: Buffer, offset: number, oid: Oid): number {
  let at = contentStart(bytes, offset);
  const end = at + contentLength(bytes, offset);
  let place = 0;
  while (at < end) {
    let arc = 0;
    do arc = arc * 128 + (bytes[at]! & 0x7f);
    while (bytes[at++]! >= 0x80);
    if (place === 0) {
      // X.690 section 8.19.4 packs the first two arcs into one.
      const first = Math.min(Math.floor(arc / 40), 2);
      if (first !== oid[place++]) return first - (oid[0] ?? -1);
      arc -= 40 * first;
    }
    if (arc !== oid[place]) return arc - (oid[place] ?? -1);
    place++;
  }
  return place - oid.length;
}

function contentStart(bytes: Buffer, offset: number): number {
  return offset + 2 + Math.max(bytes[offset + 1]! - 0x80, 0);
}

function contentLength(bytes: Buffer, offset: number): number {
  const first = bytes[offset + 1]!;
  return first < 0x80 ? first : bytes.readUIntBE(offset + 2, first - 0x80);
}

function arcRest(bytes: Buffer, offset: number): number {
  let end = offset;
  while (bytes[end]! >= 0x80) end++;
  return end - offset;
}
