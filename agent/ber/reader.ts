import { MAX_ARC, MAX_ARCS, type Oid } from "./oid.js";
import { Tag } from "./tag.js";

/** Bytes that are not the BER that was expected of them. */
export class BerError extends Error {
  override readonly name = "BerError";

  constructor(
    reason: string,
    readonly offset: number,
  ) {
    super(`${reason} at byte ${offset}`);
  }
}

/** The most bytes of an integer that a `number` holds exactly. */
const EXACT_BYTES = 6;

/** Shared, because a Buffer view is costly to make and most context names are empty. */
const NO_CONTENT = Buffer.alloc(0);

/** An OID is read into this and then copied, because an array that grows allocates too much. */
let arcs: number[] = [];
const NO_ARCS: readonly number[] = [];

/** Reads BER in place (RFC 3417 section 8). Strings come back as views of the same bytes. */
export class BerReader {
  offset = 0;
  /** Where the constructed value that is being read ends. */
  end: number;

  constructor(readonly bytes: Buffer) {
    this.end = bytes.length;
  }

  get done(): boolean {
    return this.offset >= this.end;
  }

  fail(reason: string): never {
    throw new BerError(reason, this.offset);
  }

  peekTag(): number {
    return this.done ? this.fail("a value is missing") : this.bytes[this.offset]!;
  }

  /** Reads a tag and a length, and returns the length. */
  header(tag: number): number {
    if (this.peekTag() !== tag) this.fail(`expected tag 0x${tag.toString(16)}`);
    if (this.offset + 2 > this.end) this.fail("a length is missing");
    let length = this.bytes[this.offset + 1]!;
    this.offset += 2;
    if (length >= 0x80) length = this.#longLength(length & 0x7f);
    if (length > this.end - this.offset) this.fail("a value is cut short");
    return length;
  }

  /** Steps into a constructed value. Hand the result to `leave`. */
  enter(tag: number): number {
    const outerEnd = this.end;
    const length = this.header(tag);
    this.end = this.offset + length;
    return outerEnd;
  }

  leave(outerEnd: number): void {
    if (!this.done) this.fail("bytes are left over");
    this.end = outerEnd;
  }

  /** Steps into a constructed value that must be the last of those around it. */
  enterLast(tag: number): void {
    if (this.enter(tag) !== this.end) this.fail("bytes are left over");
  }

  integer(tag: number = Tag.Integer): number {
    return this.integerContent(this.header(tag)) ?? this.fail("a malformed integer");
  }

  octets(tag: number = Tag.OctetString): Buffer {
    return this.content(this.header(tag));
  }

  /** Passes over a value, with no view of its bytes. */
  skip(tag: number): void {
    const length = this.header(tag);
    this.offset += length;
  }

  oid(): Oid {
    return this.oidContent(this.header(Tag.Oid)) ?? this.fail("a malformed OID");
  }

  content(length: number): Buffer {
    if (length === 0) return NO_CONTENT;
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  /** Like the other content readers, this advances only if the content is valid. */
  integerContent(length: number): number | undefined {
    if (length === 0) return undefined;
    const { bytes, offset } = this;
    let value = (bytes[offset]! << 24) >> 24;
    for (let at = 1; at < length; at++) value = value * 256 + bytes[offset + at]!;
    if (length > EXACT_BYTES && !Number.isSafeInteger(value)) return undefined;
    this.offset += length;
    return value;
  }

  /** Read as unsigned, since some senders leave out the leading zero byte. */
  counter64Content(length: number): bigint | undefined {
    if (length === 0 || length > 9 || (length === 9 && this.bytes[this.offset] !== 0)) {
      return undefined;
    }
    const { bytes } = this;
    const end = this.offset + length;
    let high = 0;
    let low = 0;
    for (; this.offset < end - 4; this.offset++) high = high * 256 + bytes[this.offset]!;
    for (; this.offset < end; this.offset++) low = low * 256 + bytes[this.offset]!;
    // Each step on a bigint allocates, so a number is used as long as it is exact.
    return high < 2 ** 21 ? BigInt(high * 2 ** 32 + low) : (BigInt(high) << 32n) | BigInt(low);
  }

  /** The arcs are gathered in `oid`. The result is a copy, of integers or of floats as that is. */
  oidContent(length: number, oid = arcs): Oid | undefined {
    const { bytes } = this;
    const end = this.offset + length;
    if (length === 0 || bytes[end - 1]! >= 0x80) return undefined;
    let count = 0;
    for (let at = this.offset; at < end;) {
      let byte = bytes[at++]!;
      if (byte === 0x80) return undefined; // X.690 section 8.19.2 forbids padding.
      let arc = byte & 0x7f;
      while (byte >= 0x80) {
        byte = bytes[at++]!;
        arc = arc * 128 + (byte & 0x7f);
      }
      if (count === 0) {
        const first = arc < 40 ? 0 : arc < 80 ? 1 : 2;
        oid[count++] = first;
        arc -= first * 40;
      }
      if (arc > MAX_ARC || count === MAX_ARCS) return undefined;
      // Such an arc turns the array into one of floats, which the next OIDs must not inherit.
      // Even a new `[]` would, as V8 remembers what each literal has held.
      if (arc >= 2 ** 31) arcs = NO_ARCS.slice();
      oid[count++] = arc;
    }
    this.offset = end;
    return oid.slice(0, count);
  }

  #longLength(count: number): number {
    if (count === 0 || count === 0x7f) this.fail("a length is not definite");
    if (count > this.end - this.offset) this.fail("a length is cut short");
    let length = 0;
    for (let left = count; left > 0; left--) length = length * 256 + this.bytes[this.offset++]!;
    return length;
  }
}
