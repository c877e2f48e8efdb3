import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { BerReader } from "../../agent/ber/reader.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException, readValue, SafeCounter64, type Value } from "../../agent/ber/value.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import { EncodedVarbind, type Varbind } from "../../agent/message/pdu.js";
import type { SourceContent, Source, ValueOf, Variable } from "../base/source.js";
import { compareEncodedTo, endOfElement, OidDecoder } from "./encoded-oids.js";
import { Multiplex } from "./multiplex.js";
import { readField } from "./snmprec-field.js";

/**
 * A variation is stored as the `TAG|VALUE` of its line and parsed on each request, since parsed
 * variations take far more memory than their text.
 */
export function storedVariation(text: string): Value {
  return { tag: Tag.Undecoded, sentTag: Tag.Sequence, data: Buffer.from(text, "latin1") };
}

/** Each variable has the number of its line before it, for messages. */
export const LINE_BYTES = 4;
/** The approximate size of a recording without its buffers. */
const OVERHEAD_BYTES = 2048;

/** What a file holds apart from its variables. */
interface RecordingExtras {
  /** A pair for each duplicate line: the position of the first line with its OID, and its own offset. */
  readonly duplicates: Uint32Array;
  readonly multiplexes: readonly Multiplex[];
  readonly brokenLines: number;
}

/** A recording as plain data, which can be sent to another thread. */
export interface RecordingParts extends Omit<RecordingExtras, "multiplexes"> {
  readonly bytes: Uint8Array;
  readonly offsets: Uint32Array;
  readonly getOffsets: Uint32Array;
  readonly multiplexes: readonly Pick<Multiplex, "oid" | "text">[];
}

/** Variables as BER in one buffer, which takes less room than their text. It never changes. */
export class Recording implements Source, SourceContent {
  readonly #reader: BerReader;
  readonly multiplexes: readonly Multiplex[];
  readonly brokenLines: number;
  /** The last variable returned. A walk continues from its OID, and so needs no search. */
  #lastOid: Oid | undefined;
  #lastPosition = 0;

  constructor(
    private readonly bytes: Buffer,
    /** Where each variable's OID starts, in OID order. Its value follows it. */
    private readonly offsets: Uint32Array,
    private readonly extras: RecordingExtras,
    /** The offsets that `find` uses. They differ only for duplicates. */
    private readonly getOffsets = offsets,
  ) {
    this.#reader = new BerReader(bytes);
    ({ multiplexes: this.multiplexes, brokenLines: this.brokenLines } = extras);
  }

  static empty(brokenLines = 0): Recording {
    const none = new Uint32Array();
    return new Recording(Buffer.alloc(0), none, { duplicates: none, multiplexes: [], brokenLines });
  }

  static fromParts({ bytes, offsets, getOffsets, ...extras }: RecordingParts): Recording {
    const multiplexes = extras.multiplexes.map(({ oid, text }) => new Multiplex(oid, text));
    return new Recording(asBuffer(bytes), offsets, { ...extras, multiplexes }, getOffsets);
  }

  toParts(): RecordingParts {
    const { bytes, offsets, getOffsets, extras } = this;
    return { ...extras, bytes, offsets, getOffsets };
  }

  /** How many variables it has. */
  get size(): number {
    return this.offsets.length;
  }

  get byteLength(): number {
    return this.bytes.buffer.byteLength + this.offsets.byteLength + OVERHEAD_BYTES;
  }

  open(): SourceContent {
    return this;
  }

  find(oid: Oid): Variable | undefined {
    const position = this.#countUpTo(oid) - 1;
    return position >= 0 && this.#compare(position, oid) === 0
      ? this.#at(position, this.getOffsets)
      : undefined;
  }

  after(oid: Oid): Variable | undefined {
    return this.#at(this.#positionAfter(oid), this.offsets);
  }

  run(after: Oid, count: number, end: Oid, valueOf?: ValueOf): Varbind[] {
    const { bytes, offsets } = this;
    const first = this.#positionAfter(after);
    let past = Math.min(first + count, offsets.length);
    while (past > first && this.#compare(past - 1, end) >= 0) past--;
    const run: Varbind[] = [];
    const oids =
      valueOf && past > first && new OidDecoder(this.#reader, offsets[first]!, offsets[past - 1]!);
    for (let position = first; position < past; position++) {
      const start = offsets[position]!;
      const valueStart = endOfElement(bytes, start);
      const tag = bytes[valueStart]!;
      if (tag === Tag.Sequence || tag >= Tag.NoSuchObject) break; // A variation, or an exception.
      let newValue: Value | undefined;
      if (oids) {
        const oid = oids.at(start, valueStart);
        const value = this.#valueAt(valueStart);
        newValue = valueOf({ oid, value, variation: undefined });
        if (newValue === value) newValue = undefined;
        else if (isException(newValue)) break;
      }
      const stop = newValue ? valueStart : endOfElement(bytes, valueStart);
      run.push(new EncodedVarbind(bytes, start, stop, newValue));
    }
    return run;
  }

  /** The lines that are not served, because an earlier line has the same OID. */
  *duplicates(): Iterable<{ oid: string; line: number; firstLine: number }> {
    const { duplicates } = this.extras;
    const lineOf = (offset: number): number => this.bytes.readUInt32LE(offset - LINE_BYTES);
    for (let at = 0; at < duplicates.length; at += 2) {
      const first = this.offsets[duplicates[at]!]!;
      const oid = formatOid(this.#oidAt(first));
      yield { oid, line: lineOf(duplicates[at + 1]!), firstLine: lineOf(first) };
    }
  }

  /** A view in which `find` gives the last of several lines with one OID. */
  withLastDuplicates(): Recording {
    const { duplicates } = this.extras;
    if (duplicates.length === 0) return this;
    const getOffsets = this.offsets.slice();
    for (let at = 0; at < duplicates.length; at += 2)
      getOffsets[duplicates[at]!] = duplicates[at + 1]!;
    return new Recording(this.bytes, this.offsets, this.extras, getOffsets);
  }

  #positionAfter(oid: Oid): number {
    if (this.offsets.length === 0) return 0;
    const isLast = oid === this.#lastOid || this.#compare(this.#lastPosition, oid) === 0;
    return isLast ? this.#lastPosition + 1 : this.#countUpTo(oid);
  }

  #at(position: number, offsets: Uint32Array): Variable | undefined {
    const offset = offsets[position];
    if (offset === undefined) return undefined;
    const oid = (this.#lastOid = this.#oidAt(offset));
    this.#lastPosition = position;
    const value = readValue(this.#reader);
    if (value.tag !== Tag.Undecoded) return { oid, value, variation: undefined };
    const field = readField(asBuffer(value.data).toString("latin1"));
    return { oid, value: field.value, variation: field.variation };
  }

  #oidAt(offset: number): Oid {
    this.#reader.offset = offset;
    return this.#reader.oid();
  }

  #valueAt(offset: number): Value {
    const reader = this.#reader;
    reader.offset = offset;
    const tag = this.bytes[offset];
    if (tag !== Tag.Counter32 && tag !== Tag.Counter64) return readValue(reader);
    const length = this.bytes[offset + 1]!;
    reader.offset += 2;
    const data = reader.integerContent(length);
    if (data !== undefined) return tag === Tag.Counter32 ? { tag, data } : new SafeCounter64(data);
    return { tag: Tag.Counter64, data: reader.counter64Content(length)! };
  }

  #compare(position: number, oid: Oid): number {
    return compareEncodedTo(this.bytes, this.offsets[position]!, oid);
  }

  #countUpTo(oid: Oid): number {
    let low = 0;
    for (let high = this.offsets.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.#compare(middle, oid) <= 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
