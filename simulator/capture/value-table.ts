// The latest value of each OID, as BER in one buffer. A Map with a string for each OID is several
// times slower and larger.
import { randomInt } from "node:crypto";
import { BerReader } from "../../agent/ber/reader.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException, readValue } from "../../agent/ber/value.js";
import { repaired } from "../../agent/manager/deviations.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { compareEncoded } from "../recording/encoded-oids.js";

/** Random, so that no capture can be made to collide. */
const HASH_SEED = randomInt(2 ** 31);
/** Before an entry's OID: the OID's hash in 4 bytes, and the room for the value in 2. */
const PREFIX_BYTES = 6;
/** The tag and a length of the long form. */
const OID_HEADER_BYTES = 4;

export class ValueTable {
  /** How many OIDs it has. */
  size = 0;
  /** How many bytes its entries take. */
  byteLength = 0;
  #bytes = Buffer.allocUnsafe(256);
  /** Open addressing. A slot holds the offset of an entry's OID, or 0. */
  #slots = new Uint32Array(16);
  /** The entries in the order of their arrival, in which a walk is already sorted. */
  readonly #arrivals: number[] = [];

  /** Stores a varbind of `source`: the OID's content from `start`, and the value from `valueStart`. */
  set(source: Buffer, start: number, valueStart: number, end: number): void {
    const hash = hashOf(source, start, valueStart);
    const slot = this.#slotOf(hash, source, start, valueStart);
    const known = this.#slots[slot]!;
    const oidLength = valueStart - start;
    if (known !== 0 && this.#bytes.readUInt16LE(known - 2) >= end - valueStart) {
      copy(source, valueStart, end, this.#bytes, known + OID_HEADER_BYTES + oidLength);
      return;
    }
    const entry = this.byteLength + PREFIX_BYTES;
    const bytes = this.#extendTo(entry + OID_HEADER_BYTES + end - start);
    bytes.writeInt32LE(hash, entry - PREFIX_BYTES);
    bytes.writeUInt16LE(end - valueStart, entry - 2);
    bytes.writeUInt32BE(Tag.Oid * 2 ** 24 + 0x820000 + oidLength, entry);
    copy(source, start, end, bytes, entry + OID_HEADER_BYTES);
    this.#slots[slot] = entry;
    this.#arrivals.push(entry);
    // An entry that is too small for its new value is marked as replaced by having no room.
    if (known !== 0) bytes.writeUInt16LE(0, known - 2);
    else if (2 * ++this.size > this.#slots.length) this.#rehash();
  }

  /** Visits the varbinds in OID order. Returns how many were left out as malformed. */
  forEach(visit: (varbind: Varbind) => void): number {
    const bytes = this.#bytes;
    const reader = new BerReader(bytes);
    let malformed = 0;
    for (const entry of this.#entries().sort((a, b) => compareEncoded(bytes, a, b))) {
      reader.offset = entry;
      const oid = reader.oidContent(reader.header(Tag.Oid));
      const hasShortTag = (bytes[reader.offset]! & 0x1f) !== 0x1f;
      const value = oid && hasShortTag ? repaired(readValue(reader)) : undefined;
      if (oid && value && value.tag !== Tag.Undecoded && !isException(value)) visit({ oid, value });
      else malformed++;
    }
    return malformed;
  }

  #entries(): number[] {
    return this.#arrivals.filter((entry) => this.#bytes.readUInt16LE(entry - 2) > 0);
  }

  /** The slot that has this OID, or else the free one where it belongs. */
  #slotOf(hash: number, source: Buffer, start: number, end: number): number {
    const bytes = this.#bytes;
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = this.#slots[slot]!;
      if (entry === 0) return slot;
      if (bytes.readUInt16BE(entry + 2) !== end - start) continue;
      const shift = entry + OID_HEADER_BYTES - start;
      let at = end - 1;
      while (at >= start && source[at] === bytes[at + shift]) at--;
      if (at < start) return slot;
    }
  }

  #extendTo(length: number): Buffer {
    if (length > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(2 * length);
      this.#bytes.copy(larger, 0, 0, this.byteLength);
      this.#bytes = larger;
    }
    this.byteLength = length;
    return this.#bytes;
  }

  #rehash(): void {
    const slots = (this.#slots = new Uint32Array(4 * this.#slots.length));
    const mask = slots.length - 1;
    for (const entry of this.#entries()) {
      let slot = this.#bytes.readInt32LE(entry - PREFIX_BYTES) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = entry;
    }
  }
}

/** FNV-1a, with its high bits folded into the low ones that pick the slot. */
function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = HASH_SEED;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash ^ (hash >>> 15);
}

/** For a few bytes, a loop is quicker than `Buffer.copy`. */
function copy(source: Buffer, start: number, end: number, target: Buffer, to: number): void {
  for (let at = start; at < end; at++) target[to + at - start] = source[at]!;
}
