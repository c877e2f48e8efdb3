// Writes PDUs (RFC 2741 sections 5 and 6.2).
import { type Oid, startsWith } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { NULL, type Value } from "../ber/value.js";
import type { Varbind } from "../message/pdu.js";
import type { SearchRange } from "../tree/walk.js";
import {
  CLOSE_REASONS,
  type CloseReason,
  type ErrorName,
  errorNumber,
  Flag,
  type Header,
  HEADER_SIZE,
  INTERNET,
  Type,
  VERSION,
} from "./protocol.js";

const FIRST_CAPACITY = 256;

export interface Reply {
  readonly uptime?: number;
  readonly error?: ErrorName;
  /** res.index: the position of the failed varbind, from 1. */
  readonly index?: number;
  readonly varbinds?: readonly Varbind[];
}

/** Section 6.2.16. The response repeats the request's header and byte order. */
export function responsePdu(request: Header, reply: Reply): Buffer {
  const { uptime = 0, error = "noError", index = 0, varbinds = [] } = reply;
  const { isBigEndian, sessionId, transactionId, packetId } = request;
  const writer = new PduWriter({
    type: Type.Response,
    isBigEndian,
    sessionId,
    transactionId,
    packetId,
  });
  writer.uint32(uptime).uint16(errorNumber(error)).uint16(Math.min(index, 0xffff));
  return writer.varbinds(varbinds).finish();
}

export class PduWriter {
  #bytes = Buffer.allocUnsafe(FIRST_CAPACITY);
  #length = 0;
  readonly #isBigEndian: boolean;

  /** Begins with the header (section 6.1) and the context, if it is not the default one. */
  constructor({ type, isBigEndian, sessionId, transactionId, packetId }: Header, context = "") {
    this.#isBigEndian = isBigEndian;
    const flags =
      (isBigEndian ? Flag.NetworkByteOrder : 0) | (context ? Flag.NonDefaultContext : 0);
    this.word(VERSION, type, flags).uint32(sessionId).uint32(transactionId).uint32(packetId);
    this.uint32(0); // The payload's length, once it is known.
    if (context) this.octets(Buffer.from(context));
  }

  finish(): Buffer {
    const length = this.#length;
    this.#length = HEADER_SIZE - 4;
    this.uint32(length - HEADER_SIZE);
    return this.#bytes.subarray(0, length);
  }

  /** Four single bytes, of which the last is always reserved. */
  word(first: number, second = 0, third = 0): this {
    const at = this.#take(4);
    this.#bytes.writeUInt32LE(first | (second << 8) | (third << 16), at);
    return this;
  }

  uint16(value: number): this {
    const at = this.#take(2);
    if (this.#isBigEndian) this.#bytes.writeUInt16BE(value, at);
    else this.#bytes.writeUInt16LE(value, at);
    return this;
  }

  uint32(value: number): this {
    const at = this.#take(4);
    if (this.#isBigEndian) this.#bytes.writeUInt32BE(value, at);
    else this.#bytes.writeUInt32LE(value, at);
    return this;
  }

  /** Section 5.1. */
  oid(oid: Oid, include = false): this {
    const fifth = startsWith(oid, INTERNET) ? (oid[INTERNET.length] ?? 0) : 0;
    const prefix = fifth <= 0xff && oid.length > INTERNET.length + 1 ? fifth : 0;
    const skipped = prefix === 0 ? 0 : INTERNET.length + 1;
    this.word(oid.length - skipped, prefix, Number(include));
    for (let at = skipped; at < oid.length; at++) this.uint32(oid[at]!);
    return this;
  }

  /** Section 5.2. */
  ranges(ranges: readonly SearchRange[]): this {
    for (const { oid, includesStart, end = [] } of ranges) this.oid(oid, includesStart).oid(end);
    return this;
  }

  /** Section 6.2.2. */
  reason(reason: CloseReason): this {
    return this.word(CLOSE_REASONS.indexOf(reason) + 1);
  }

  /** Section 5.3. */
  octets(data: Uint8Array): this {
    const at = this.uint32(data.length).#take(Math.ceil(data.length / 4) * 4);
    this.#bytes.fill(0, at + data.length, this.#length).set(data, at);
    return this;
  }

  /** Section 5.4. A value that AgentX cannot carry, as from an upstream agent, is sent as NULL. */
  varbinds(varbinds: readonly Varbind[]): this {
    for (const { oid, value } of varbinds) {
      const carried = value.tag === Tag.Undecoded ? NULL : value;
      this.uint16(carried.tag).uint16(0).oid(oid).#value(carried);
    }
    return this;
  }

  #value({ tag, data }: Value): void {
    if (tag === Tag.Oid) this.oid(data);
    else if (typeof data === "number") this.uint32(data >>> 0);
    else if (typeof data === "bigint") this.#uint64(data);
    else if (data) this.octets(data);
  }

  #uint64(value: bigint): void {
    const at = this.#take(8);
    if (this.#isBigEndian) this.#bytes.writeBigUInt64BE(value, at);
    else this.#bytes.writeBigUInt64LE(value, at);
  }

  /** Reserves `count` bytes, and returns their offset. It may replace `#bytes`. */
  #take(count: number): number {
    const at = this.#length;
    this.#length += count;
    if (this.#length > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(this.#length * 2);
      this.#bytes.copy(larger, 0, 0, at);
      this.#bytes = larger;
    }
    return at;
  }
}
