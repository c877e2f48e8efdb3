import { compareOids, type Oid } from "../../ber/oid.js";
import { BerReader } from "../../ber/reader.js";
import { readValue } from "../../ber/value.js";
import { countUpTo } from "../oids.js";
import type { Content, Source, Variable } from "../source.js";
import type { Variation } from "./variations.js";

/** Variables as BER in one buffer, which takes less room than their text. It never changes. */
export class Recording implements Source, Content {
  readonly #reader: BerReader;
  /** The last variable handed out. A walk comes back with that very array, and needs no search. */
  #lastOid: Oid | undefined;
  #lastPlace = 0;

  constructor(
    bytes: Buffer,
    /** Where each variable's OID starts, in OID order. Its value follows it. */
    private readonly offsets: Uint32Array,
    /** By offset. */
    private readonly variations: ReadonlyMap<number, Variation>,
  ) {
    this.#reader = new BerReader(bytes);
  }

  get size(): number {
    return this.offsets.length;
  }

  open(): Content {
    return this;
  }

  find(oid: Oid): Variable | undefined {
    const variable = this.#at(this.#countUpTo(oid) - 1);
    return variable && compareOids(variable.oid, oid) === 0 ? variable : undefined;
  }

  after(oid: Oid): Variable | undefined {
    return this.#at(oid === this.#lastOid ? this.#lastPlace + 1 : this.#countUpTo(oid));
  }

  #at(place: number): Variable | undefined {
    const offset = this.offsets[place];
    if (offset === undefined) return undefined;
    const oid = this.#oidAt(offset);
    this.#lastOid = oid;
    this.#lastPlace = place;
    return { oid, value: readValue(this.#reader), variation: this.variations.get(offset) };
  }

  #oidAt(offset: number): Oid {
    this.#reader.offset = offset;
    return this.#reader.oid();
  }

  #countUpTo(oid: Oid): number {
    return countUpTo(oid, this.offsets.length, (place) => this.#oidAt(this.offsets[place]!));
  }
}
