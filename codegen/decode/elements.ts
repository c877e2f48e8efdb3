// A packet's BER elements, read one at a time, so that an error has an offset and all before it is shown.
import { BaseBlock, Integer, ObjectIdentifier } from "asn1js";

export class BrokenPacket extends Error {
  readonly offset: number;

  constructor(offset: number, message: string) {
    super(message);
    this.offset = offset;
  }
}

export interface Element {
  /** The first octet, which is the whole of every tag that SNMP has. */
  readonly tag: number;
  readonly offset: number;
  /** The offset of the content. */
  readonly start: number;
  readonly content: Uint8Array;
  /** How many octets its length claims beyond those that are there. */
  readonly missing: number;
}

/** Reads the elements in a part of a packet. */
export class Elements {
  readonly #bytes: Uint8Array;
  readonly #base: number;
  #at = 0;

  constructor(bytes: Uint8Array, base = 0) {
    this.#bytes = bytes;
    this.#base = base;
  }

  get isDone(): boolean {
    return this.#at >= this.#bytes.length;
  }

  get offset(): number {
    return this.#base + this.#at;
  }

  next(name: string): Element {
    const { offset } = this;
    if (this.isDone) throw new BrokenPacket(offset, `${name} is missing`);
    const bytes = this.#bytes;
    const { lenBlock } = new BaseBlock();
    const rest = bytes.length - this.#at - 1;
    const start = lenBlock.fromBER(bytes, this.#at + 1, rest);
    if (start < 0)
      throw new BrokenPacket(offset + 1, `the length of ${name} is cut off or malformed`);
    if (lenBlock.isIndefiniteForm)
      throw new BrokenPacket(offset + 1, `${name} has an indefinite length, which SNMP forbids`);
    const tag = bytes[this.#at]!;
    const content = bytes.subarray(start, start + lenBlock.length);
    this.#at = start + content.length;
    return {
      tag,
      offset,
      start: this.#base + start,
      content,
      missing: lenBlock.length - content.length,
    };
  }
}

export function integerOf({ content, offset }: Element, name: string): bigint {
  if (content.length === 0 || content.length > 9)
    throw new BrokenPacket(offset, `${name} is a number of ${content.length} octets`);
  return new Integer({ valueHex: content }).toBigInt();
}

export function oidOf({ content, offset }: Element, name: string): string {
  const { valueBlock } = new ObjectIdentifier();
  const isWhole = content.length > 0 && valueBlock.fromBER(content, 0, content.length) >= 0;
  const oid = isWhole ? valueBlock.toString() : "";
  if (!/^[\d.]+$/.test(oid)) throw new BrokenPacket(offset, `${name} is a malformed OID`);
  return oid;
}
