// Gathers the variables of a file, in any order, into a Recording.
import { InputError } from "../../../support/errors.js";
import { formatOid } from "../../ber/oid.js";
import { BerReader } from "../../ber/reader.js";
import { writeValue } from "../../ber/value.js";
import { sharedWriter } from "../../ber/writer.js";
import type { Variable, Warn } from "../source.js";
import { Recording } from "./recording.js";
import type { Variation } from "./variations.js";

export const MAX_WARNINGS_PER_FILE = 100;
/** Each variable has the number of its line before it, for messages. */
const LINE_BYTES = 4;

export class RecordingBuilder {
  #bytes: Buffer;
  #length = 0;
  #offsets = new Uint32Array(1024);
  #count = 0;
  #warnings = 0;
  readonly #variations = new Map<number, Variation>();

  /** `expectedBytes` may be generous: pages that are never written take no memory. */
  constructor(
    private readonly file: string,
    private readonly warn: Warn,
    expectedBytes: number,
  ) {
    this.#bytes = Buffer.allocUnsafeSlow(expectedBytes);
  }

  add(line: number, { oid, value, variation }: Variable): void {
    writeValue(sharedWriter.begin(), value);
    sharedWriter.oid(oid);
    const encoded = sharedWriter.finish();
    this.#makeRoom(LINE_BYTES + encoded.length);
    const offset = this.#bytes.writeUInt32LE(line, this.#length);
    this.#bytes.set(encoded, offset);
    this.#length = offset + encoded.length;
    this.#offsets[this.#count++] = offset;
    if (variation) this.#variations.set(offset, variation);
  }

  report(line: number, message: string): void {
    if (++this.#warnings <= MAX_WARNINGS_PER_FILE) this.warn(`${this.file}:${line}: ${message}`);
  }

  /** Of several lines with one OID the first stands, as it does in a walk of snmpsim. */
  finish(): Recording {
    const bytes = this.#bytes.subarray(0, this.#length);
    const offsets = this.#offsets.subarray(0, this.#count);
    const compare = (a: number, b: number): number => compareEncoded(bytes, a, b) || a - b;
    if (offsets.some((offset, at) => at > 0 && compare(offsets[at - 1]!, offset) > 0)) {
      offsets.sort(compare);
    }
    let kept = 0;
    for (const offset of offsets) {
      const first = offsets[kept - 1];
      if (first === undefined || compareEncoded(bytes, first, offset)) offsets[kept++] = offset;
      else this.#reportRepeat(first, offset);
    }
    const unsaid = this.#warnings - MAX_WARNINGS_PER_FILE;
    if (unsaid > 0) this.warn(`${this.file}: and ${unsaid} more faults`);
    if (kept === 0) throw new InputError(`${this.file}: no line of it holds a usable value`);
    return new Recording(bytes, offsets.slice(0, kept), this.#variations);
  }

  #reportRepeat(first: number, repeat: number): void {
    const lineOf = (offset: number): number => this.#bytes.readUInt32LE(offset - LINE_BYTES);
    const oid = formatOid(new BerReader(this.#bytes.subarray(first)).oid());
    this.report(lineOf(repeat), `skipped: ${oid} was given on line ${lineOf(first)}`);
  }

  #makeRoom(more: number): void {
    if (this.#length + more > this.#bytes.length) {
      const bytes = Buffer.allocUnsafeSlow(2 * (this.#length + more));
      this.#bytes.copy(bytes, 0, 0, this.#length);
      this.#bytes = bytes;
    }
    if (this.#count === this.#offsets.length) {
      const offsets = new Uint32Array(2 * this.#count);
      offsets.set(this.#offsets);
      this.#offsets = offsets;
    }
  }
}

/** Orders two encoded OIDs without decoding them, which a sort of millions could not afford. */
function compareEncoded(bytes: Buffer, a: number, b: number): number {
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
