import type { Oid, Suffix } from "./oid.js";
import { Tag } from "./tag.js";

/** Slabs double up to the full size. So V8 has seen one run out before it optimizes the writer. */
const SLAB_BYTES = { first: 1024, full: 64 * 1024 };
/** A tag and the longest length. */
const HEADER_BYTES = 6;
/** Below this, a loop copies quicker than `set` does. */
const SHORT_STRING = 24;

const viewOf = (slab: Buffer): DataView => new DataView(slab.buffer, slab.byteOffset, slab.length);

/**
 * Writes minimal BER from the last byte to the first, so that each length is known when it is due.
 * Messages are cut from one slab after another, and never copied.
 */
export class BerWriter {
  #slab = Buffer.allocUnsafeSlow(SLAB_BYTES.first);
  #view = viewOf(this.#slab);
  #start = SLAB_BYTES.first;
  #end = SLAB_BYTES.first;

  /** Starts a message, and drops any that was not finished. */
  begin(): this {
    this.#start = this.#end;
    return this;
  }

  /** The bytes written so far. */
  get length(): number {
    return this.#end - this.#start;
  }

  finish(): Buffer {
    const message = this.#slab.subarray(this.#start, this.#end);
    this.#end = this.#start;
    return message;
  }

  /** Puts a tag and a length before all that was written since `length` was `mark`. */
  wrap(tag: number, mark = 0): void {
    this.#reserve(HEADER_BYTES);
    this.#header(tag, this.length - mark);
  }

  integer(value: number, tag: number = Tag.Integer): void {
    this.#reserve(8 + HEADER_BYTES);
    const size = integerSize(value);
    const slab = this.#slab;
    const start = this.#start - size;
    // In two halves, as shifts take 32 bits. Spare bytes before the start are overwritten later.
    this.#view.setInt32(this.#start - 4, value | 0);
    if (size > 4) this.#view.setInt32(this.#start - 8, Math.floor(value / 2 ** 32));
    this.#start = writeHeader(slab, start, tag, size);
  }

  counter64(value: bigint): void {
    const approximate = Number(value);
    if (Number.isSafeInteger(approximate)) return this.integer(approximate, Tag.Counter64);
    this.#reserve(9 + HEADER_BYTES);
    const size = counter64Size(value);
    this.#slab.writeBigUInt64BE(value, this.#start - 8);
    this.#slab[this.#start - 9] = 0;
    this.#start -= size;
    this.#header(Tag.Counter64, size);
  }

  /** Bytes with no header of their own. */
  raw(bytes: Uint8Array): void {
    this.#reserve(bytes.length + HEADER_BYTES);
    const slab = this.#slab;
    const start = (this.#start -= bytes.length);
    if (bytes.length > SHORT_STRING) slab.set(bytes, start);
    else for (let at = 0; at < bytes.length; at++) slab[start + at] = bytes[at]!;
  }

  /** As `raw`, for a few bytes of a larger buffer. A view of them would cost more than the copy. */
  slice(bytes: Uint8Array, from: number, to: number): void {
    this.#reserve(to - from + HEADER_BYTES);
    const slab = this.#slab;
    const shift = (this.#start -= to - from) - from;
    for (let at = from; at < to; at++) slab[shift + at] = bytes[at]!;
  }

  octets(bytes: Uint8Array, tag: number = Tag.OctetString): void {
    this.raw(bytes);
    this.#header(tag, bytes.length);
  }

  ascii(text: string): void {
    const { length } = text;
    this.#reserve(length + HEADER_BYTES);
    const slab = this.#slab;
    const start = this.#start - length;
    for (let at = 0; at < length; at++) slab[start + at] = text.charCodeAt(at);
    this.#start = writeHeader(slab, start, Tag.OctetString, length);
  }

  oid(oid: Oid): void {
    this.#reserve(oid.length * 5 + HEADER_BYTES);
    const slab = this.#slab;
    const start = writeOid(slab, this.#start, oid);
    this.#start = writeHeader(slab, start, Tag.Oid, this.#start - start);
  }

  prefixedOid({ size, words }: OidPrefix, rest: Suffix): void {
    const isBare = typeof rest === "number";
    this.#reserve(4 * words.length + (isBare ? 1 : rest.length) * 5 + HEADER_BYTES);
    const slab = this.#slab;
    const end = isBare ? writeArc(slab, this.#start, rest) : writeArcs(slab, this.#start, rest, 0);
    const start = end - size;
    for (let at = 0; at < words.length; at++) this.#view.setInt32(end - 4 * (at + 1), words[at]!);
    this.#start = writeHeader(slab, start, Tag.Oid, this.#start - start);
  }

  #header(tag: number, length: number): void {
    this.#start = writeHeader(this.#slab, this.#start, tag, length);
  }

  #reserve(bytes: number): void {
    if (this.#start < bytes) this.#grow(bytes);
  }

  /** A separate method, like `writeLongHeader`, so that V8 can inline the usual case. */
  #grow(bytes: number): void {
    const { length } = this;
    const usual = Math.min(2 * this.#slab.length, SLAB_BYTES.full);
    const slab = Buffer.allocUnsafeSlow(Math.max(usual, 2 * (length + bytes)));
    this.#slab.copy(slab, slab.length - length, this.#start, this.#end);
    this.#slab = slab;
    this.#view = viewOf(slab);
    this.#end = slab.length;
    this.#start = slab.length - length;
  }
}

/** A prefix of two or more arcs that many OIDs share, encoded once. */
export class OidPrefix {
  readonly size: number;
  /** Its bytes in groups of four, from the end, as they are copied faster so. */
  readonly words: number[] = [];

  constructor(readonly oid: Oid) {
    this.size = oidSize(oid);
    const bytes = Buffer.alloc(4 * Math.ceil(this.size / 4));
    writeOid(bytes, bytes.length, oid);
    for (let at = bytes.length - 4; at >= 0; at -= 4) this.words.push(bytes.readInt32BE(at));
  }

  sizeWith(rest: Suffix): number {
    return this.size + (typeof rest === "number" ? arcSize(rest) : arcsSize(rest, 0));
  }
}

/** Like those below, this writes backward from `end`, and returns where it started. */
function writeHeader(slab: Buffer, end: number, tag: number, length: number): number {
  if (length >= 0x80) return writeLongHeader(slab, end, tag, length);
  slab[end - 1] = length;
  slab[end - 2] = tag;
  return end - 2;
}

function writeLongHeader(slab: Buffer, end: number, tag: number, length: number): number {
  let start = end;
  for (let rest = length; rest > 0; rest >>>= 8) slab[--start] = rest;
  slab[start - 1] = 0x80 | (end - start);
  slab[start - 2] = tag;
  return start - 2;
}

function writeOid(slab: Buffer, end: number, oid: Oid): number {
  const start = writeArcs(slab, end, oid, 2);
  return oid.length > 1 ? writeArc(slab, start, oid[0]! * 40 + oid[1]!) : start;
}

function writeArcs(slab: Buffer, end: number, oid: Oid, from: number): number {
  let start = end;
  for (let at = oid.length - 1; at >= from; at--) {
    const arc = oid[at]!;
    if (arc < 0x80) slab[--start] = arc;
    else start = writeArc(slab, start, arc);
  }
  return start;
}

function writeArc(slab: Buffer, end: number, arc: number): number {
  let start = end - 1;
  slab[start] = arc & 0x7f;
  // Only the first step may be past 32 bits.
  for (let rest = (arc / 128) >>> 0; rest > 0; rest >>>= 7) slab[--start] = rest | 0x80;
  return start;
}

/** Encoding never waits, so one writer serves every agent in the process. */
export const sharedWriter = new BerWriter();

/** The size of a value with its tag and length, given that of its content. */
export function wrappedSize(content: number): number {
  return content + (content < 0x80 ? 2 : content < 0x100 ? 3 : content < 0x10000 ? 4 : 5);
}

export function integerSize(value: number): number {
  const magnitude = value < 0 ? -value - 1 : value;
  const bits =
    magnitude < 2 ** 32 ? 32 - Math.clz32(magnitude) : 64 - Math.clz32(magnitude / 2 ** 32);
  return (bits >> 3) + 1; // One more bit is the sign.
}

export function counter64Size(value: bigint): number {
  const approximate = Number(value);
  if (approximate < 2 ** 47) return integerSize(approximate);
  return value < 1n << 55n ? 7 : value < 1n << 63n ? 8 : 9;
}

export function oidSize(oid: Oid): number {
  if (oid.length < 2) return oid.length - 1;
  return arcSize(oid[0]! * 40 + oid[1]!) + arcsSize(oid, 2);
}

function arcsSize(oid: Oid, from: number): number {
  let size = 0;
  for (let at = from; at < oid.length; at++) size += arcSize(oid[at]!);
  return size;
}

function arcSize(arc: number): number {
  return arc < 0x80 ? 1 : arc < 0x4000 ? 2 : arc < 0x200000 ? 3 : arc < 0x10000000 ? 4 : 5;
}
