import type { Oid } from "../../agent/ber/oid.js";
import { BerReader } from "../../agent/ber/reader.js";
import { Tag } from "../../agent/ber/tag.js";
import { readValue, type Value } from "../../agent/ber/value.js";
import type { Content, Source, Variable } from "../ground/source.js";
import { asBuffer } from "../ground/values.js";
import { compareEncodedTo } from "./encoded-oids.js";
import { readField, type Field } from "./snmprec-field.js";

/**
 * A variation is stored as the `TAG|VALUE` of its line, and read again when it is asked for: as
 * objects, those of a recording whose every counter has one would take twenty times its text.
 */
export function storedVariation(text: string): Value {
  return { tag: Tag.Undecoded, sentTag: Tag.Sequence, data: Buffer.from(text, "latin1") };
}

/** Variables as BER in one buffer, which takes less room than their text. It never changes. */
export class Recording implements Source, Content {
  readonly #reader: BerReader;
  /** The variations that devices must know again, by place. */
  readonly #remembered = new Map<number, Field>();
  /** The last variable handed out. A walk comes back with its OID, and needs no search. */
  #lastOid: Oid | undefined;
  #lastPlace = 0;

  constructor(
    private readonly bytes: Buffer,
    /** Where each variable's OID starts, in OID order. Its value follows it. */
    private readonly offsets: Uint32Array,
  ) {
    this.#reader = new BerReader(bytes);
  }

  open(): Content {
    return this;
  }

  find(oid: Oid): Variable | undefined {
    const place = this.#countUpTo(oid) - 1;
    return place >= 0 && this.#compare(place, oid) === 0 ? this.#at(place) : undefined;
  }

  after(oid: Oid): Variable | undefined {
    const isLast = oid === this.#lastOid || this.#compare(this.#lastPlace, oid) === 0;
    return this.#at(isLast ? this.#lastPlace + 1 : this.#countUpTo(oid));
  }

  #at(place: number): Variable | undefined {
    const offset = this.offsets[place];
    if (offset === undefined) return undefined;
    this.#reader.offset = offset;
    const oid = (this.#lastOid = this.#reader.oid());
    this.#lastPlace = place;
    const value = readValue(this.#reader);
    if (value.tag !== Tag.Undecoded) return { oid, value, variation: undefined };
    const field = this.#remembered.get(place) ?? readField(asBuffer(value.data).toString("latin1"));
    if (field.variation?.keepsTotal) this.#remembered.set(place, field);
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
