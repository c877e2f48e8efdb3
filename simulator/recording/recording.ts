import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { BerReader } from "../../agent/ber/reader.js";
import { Tag } from "../../agent/ber/tag.js";
import { readValue, type Value } from "../../agent/ber/value.js";
import { asBuffer } from "../../agent/handlers/values/base-values.js";
import type { SourceContent, Source, Variable } from "../base/source.js";
import { compareEncodedTo } from "./encoded-oids.js";
import type { Multiplex } from "./multiplex.js";
import { readField } from "./snmprec-field.js";

/**
 * A variation is stored as the `TAG|VALUE` of its line, and read again when it is asked for: as
 * objects, those of a recording whose every counter has one would take twenty times its text.
 */
export function storedVariation(text: string): Value {
  return { tag: Tag.Undecoded, sentTag: Tag.Sequence, data: Buffer.from(text, "latin1") };
}

/** Each variable has the number of its line before it, for messages. */
export const LINE_BYTES = 4;
/** About what a recording's objects take, beside its buffers. */
const OVERHEAD_BYTES = 2048;

/** What a file holds beside its variables. */
interface Remainder {
  /** For each line with an OID that was given before: the place of the first, and its own offset. */
  readonly repeats: Uint32Array;
  readonly multiplexes: readonly Multiplex[];
  readonly brokenLines: number;
}

/** Variables as BER in one buffer, which takes less room than their text. It never changes. */
export class Recording implements Source, SourceContent {
  readonly #reader: BerReader;
  readonly multiplexes: readonly Multiplex[];
  readonly brokenLines: number;
  /** The last variable handed out. A walk comes back with its OID, and needs no search. */
  #lastOid: Oid | undefined;
  #lastPlace = 0;

  constructor(
    private readonly bytes: Buffer,
    /** Where each variable's OID starts, in OID order. Its value follows it. */
    private readonly offsets: Uint32Array,
    private readonly remainder: Remainder,
    /** As `offsets`, for `find`. */
    private readonly answers = offsets,
  ) {
    this.#reader = new BerReader(bytes);
    ({ multiplexes: this.multiplexes, brokenLines: this.brokenLines } = remainder);
  }

  static empty(brokenLines = 0): Recording {
    const none = new Uint32Array();
    return new Recording(Buffer.alloc(0), none, { repeats: none, multiplexes: [], brokenLines });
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
    const place = this.#countUpTo(oid) - 1;
    return place >= 0 && this.#compare(place, oid) === 0
      ? this.#at(place, this.answers)
      : undefined;
  }

  after(oid: Oid): Variable | undefined {
    if (this.offsets.length === 0) return undefined;
    const isLast = oid === this.#lastOid || this.#compare(this.#lastPlace, oid) === 0;
    return this.#at(isLast ? this.#lastPlace + 1 : this.#countUpTo(oid), this.offsets);
  }

  /** The lines that are not served, as their OIDs were given before. */
  *repeats(): Iterable<{ oid: string; line: number; firstLine: number }> {
    const { repeats } = this.remainder;
    const lineOf = (offset: number): number => this.bytes.readUInt32LE(offset - LINE_BYTES);
    for (let at = 0; at < repeats.length; at += 2) {
      const first = (this.#reader.offset = this.offsets[repeats[at]!]!);
      const oid = formatOid(this.#reader.oid());
      yield { oid, line: lineOf(repeats[at + 1]!), firstLine: lineOf(first) };
    }
  }

  /** The same, but `find` gives the last of several lines with one OID. */
  withLastDuplicates(): Recording {
    const { repeats } = this.remainder;
    if (repeats.length === 0) return this;
    const answers = this.offsets.slice();
    for (let at = 0; at < repeats.length; at += 2) answers[repeats[at]!] = repeats[at + 1]!;
    return new Recording(this.bytes, this.offsets, this.remainder, answers);
  }

  #at(place: number, offsets: Uint32Array): Variable | undefined {
    const offset = offsets[place];
    if (offset === undefined) return undefined;
    this.#reader.offset = offset;
    const oid = (this.#lastOid = this.#reader.oid());
    this.#lastPlace = place;
    const value = readValue(this.#reader);
    if (value.tag !== Tag.Undecoded) return { oid, value, variation: undefined };
    const field = readField(asBuffer(value.data).toString("latin1"));
    return { oid, value: field.value, variation: field.variation };
  }

  #compare(place: number, oid: Oid): number {
    return compareEncodedTo(this.bytes, this.offsets[place]!, oid);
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
