// Collects the variables of a file, in any order, into a Recording.
import type { Oid } from "../../agent/ber/oid.js";
import { type Value, writeValue } from "../../agent/ber/value.js";
import { sharedWriter } from "../../agent/ber/writer.js";
import { InputError } from "../../support/errors.js";
import type { Warn } from "../base/source.js";
import { compareEncoded } from "./encoded-oids.js";
import type { Multiplex } from "./multiplex.js";
import { LINE_BYTES, Recording } from "./recording.js";

/** A file is refused if it has more broken lines than this, and more than it has valid ones. */
export const MAX_BROKEN_LINES = 50_000;
/** Limited because every request checks each of them. */
export const MAX_MULTIPLEXES = 1000;

/** No line of a file holds a variable. */
export class NoUsableLines extends InputError {
  constructor(
    file: string,
    readonly brokenLines: number,
  ) {
    super(`${file}: no line of it holds a usable value`);
  }
}

/** Builds a Recording, and reports the lines that are skipped. */
export class RecordingBuilder {
  #bytes: Buffer;
  #length = 0;
  #offsets = new Uint32Array(1024);
  #count = 0;
  #broken = 0;
  readonly #multiplexes: Multiplex[] = [];

  /** `expectedBytes` may be generous: pages that are never written take no memory. */
  constructor(
    private readonly file: string,
    private readonly warn: Warn,
    expectedBytes: number,
  ) {
    this.#bytes = Buffer.allocUnsafeSlow(expectedBytes);
  }

  add(line: number, oid: Oid, value: Value): void {
    writeValue(sharedWriter.begin(), value);
    sharedWriter.oid(oid);
    const encoded = sharedWriter.finish();
    this.#reserve(LINE_BYTES + encoded.length);
    const offset = this.#bytes.writeUInt32LE(line, this.#length);
    this.#bytes.set(encoded, offset);
    this.#length = offset + encoded.length;
    this.#offsets[this.#count++] = offset;
  }

  addMultiplex(multiplex: Multiplex): void {
    if (this.#multiplexes.length < MAX_MULTIPLEXES) this.#multiplexes.push(multiplex);
    else throw new RangeError(`a file has at most ${MAX_MULTIPLEXES} multiplex lines`);
  }

  skip(line: number, reason: string): void {
    this.report(line, `skipped: ${reason}`);
    if (++this.#broken <= Math.max(MAX_BROKEN_LINES, this.#count)) return;
    const cause = `more than ${MAX_BROKEN_LINES} lines are broken, which is most of them`;
    throw new InputError(`${this.file}:${line}: given up: ${cause}`);
  }

  report(line: number, message: string): void {
    this.warn(`${this.file}:${line}: ${message}`);
  }

  /** Of several lines with one OID the first is kept, as in a walk of snmpsim. */
  finish(): Recording {
    const bytes = this.#bytes.subarray(0, this.#length);
    const offsets = this.#offsets.subarray(0, this.#count);
    const compare = (a: number, b: number): number => compareEncoded(bytes, a, b) || a - b;
    if (offsets.some((offset, at) => at > 0 && compare(offsets[at - 1]!, offset) > 0)) {
      offsets.sort(compare);
    }
    let kept = 0;
    const duplicates: number[] = [];
    for (const offset of offsets) {
      const first = offsets[kept - 1];
      if (first === undefined || compareEncoded(bytes, first, offset)) offsets[kept++] = offset;
      else duplicates.push(kept - 1, offset);
    }
    if (kept + this.#multiplexes.length === 0) throw new NoUsableLines(this.file, this.#broken);
    return new Recording(bytes, offsets.slice(0, kept), {
      duplicates: Uint32Array.from(duplicates),
      multiplexes: this.#multiplexes,
      brokenLines: this.#broken,
    });
  }

  #reserve(more: number): void {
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
