// Reads the parts that PDUs are made of (RFC 2741 sections 5 and 6.1).
import { isEncodable, MAX_ARCS, type Oid } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import type { Value } from "../ber/value.js";
import type { Varbind } from "../message/pdu.js";
import { FramingError } from "../transport/framer.js";
import type { SearchRange } from "../tree/walk.js";
import { Flag, type Header, HEADER_SIZE, INTERNET, VERSION } from "./protocol.js";

/** Enough for the search ranges that the largest SNMP request becomes. */
const MAX_PAYLOAD = 1024 * 1024;

export class ParseError extends Error {
  override readonly name = "ParseError";
}

export function measurePdu(bytes: Buffer): number | undefined {
  if (bytes.length > 0 && bytes[0] !== VERSION) throw new FramingError("it is not AgentX");
  if (bytes.length < HEADER_SIZE) return undefined;
  const length = new PduReader(bytes, HEADER_SIZE - 4).uint32();
  if (length > MAX_PAYLOAD) throw new FramingError(`a PDU has more than ${MAX_PAYLOAD} bytes`);
  return HEADER_SIZE + length;
}

export function readHeader(pdu: Buffer): Header {
  const reader = new PduReader(pdu, 4);
  return {
    type: pdu[1]!,
    isBigEndian: reader.isBigEndian,
    sessionId: reader.uint32(),
    transactionId: reader.uint32(),
    packetId: reader.uint32(),
  };
}

/** Each method throws a ParseError. Octet strings are views of the same bytes. */
export class PduReader {
  readonly isBigEndian: boolean;

  constructor(
    private readonly bytes: Buffer,
    private offset = HEADER_SIZE,
  ) {
    this.isBigEndian = this.hasFlag(Flag.NetworkByteOrder);
  }

  uint8(): number {
    return this.bytes[this.#take(1)]!;
  }

  uint16(): number {
    const at = this.#take(2);
    return this.isBigEndian ? this.bytes.readUInt16BE(at) : this.bytes.readUInt16LE(at);
  }

  uint32(): number {
    const at = this.#take(4);
    return this.isBigEndian ? this.bytes.readUInt32BE(at) : this.bytes.readUInt32LE(at);
  }

  /** Section 6.1.1. */
  context(): string {
    return this.hasFlag(Flag.NonDefaultContext) ? this.octets().toString() : "";
  }

  /** Four single bytes, of which the last is always reserved. */
  word(): [number, number, number] {
    const at = this.#take(4);
    return [this.bytes[at]!, this.bytes[at + 1]!, this.bytes[at + 2]!];
  }

  /** Section 5.2. */
  ranges(): SearchRange[] {
    const ranges: SearchRange[] = [];
    while (this.offset < this.bytes.length) {
      const includesStart = this.bytes[this.offset + 2] !== 0;
      const [oid, end] = [this.oid(), this.oid()];
      ranges.push({ oid, includesStart, end: end.length > 0 ? end : undefined });
    }
    return ranges;
  }

  /** Section 5.4. */
  varbinds(): Varbind[] {
    const varbinds: Varbind[] = [];
    while (this.offset < this.bytes.length) {
      const tag = this.uint16();
      this.#take(2);
      varbinds.push({ oid: this.oid(), value: this.#value(tag) });
    }
    return varbinds;
  }

  #value(tag: number): Value {
    switch (tag) {
      case Tag.Integer:
        return { tag, data: this.uint32() | 0 };
      case Tag.Counter32:
      case Tag.Gauge32:
      case Tag.TimeTicks:
        return { tag, data: this.uint32() };
      case Tag.Counter64: {
        const { bytes, isBigEndian } = this;
        const at = this.#take(8);
        return { tag, data: isBigEndian ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at) };
      }
      case Tag.OctetString:
      case Tag.IpAddress:
      case Tag.Opaque:
        return { tag, data: this.octets() };
      case Tag.Oid: {
        const oid = this.oid();
        if (oid.length === 0) return { tag, data: [0, 0] }; // net-snmp sends 0.0 as the null OID.
        if (isEncodable(oid)) return { tag, data: oid };
        return { tag: Tag.Undecoded, data: new Uint8Array(0), sentTag: tag };
      }
      case Tag.Null:
      case Tag.NoSuchObject:
      case Tag.NoSuchInstance:
      case Tag.EndOfMibView:
        return { tag, data: null };
      default:
        throw new ParseError("a value of an unknown type");
    }
  }

  /** Section 5.1. */
  oid(): Oid {
    const [count, prefix] = this.word();
    const implied = prefix === 0 ? 0 : INTERNET.length + 1;
    if (implied + count > MAX_ARCS) throw new ParseError("an OID is too long");
    const oid = new Array<number>(implied + count);
    for (let at = 0; at < implied; at++) oid[at] = INTERNET[at] ?? prefix;
    for (let at = implied; at < oid.length; at++) oid[at] = this.uint32();
    return oid;
  }

  /** Section 5.3. */
  octets(): Buffer {
    const length = this.uint32();
    const at = this.#take(Math.ceil(length / 4) * 4);
    return this.bytes.subarray(at, at + length);
  }

  hasFlag(flag: number): boolean {
    return (this.bytes[2]! & flag) !== 0;
  }

  /** Consumes `count` bytes, and returns their offset. */
  #take(count: number): number {
    if (count > this.bytes.length - this.offset) throw new ParseError("a PDU is cut short");
    this.offset += count;
    return this.offset - count;
  }
}
