// The pcapng file format (draft-ietf-opsawg-pcapng). Each section has its own byte order and interfaces.
import type { CaptureFormat, Frame } from "./frame.js";

const Block = {
  Section: 0x0a0d0d0a,
  Interface: 1,
  ObsoletePacket: 2,
  SimplePacket: 3,
  EnhancedPacket: 6,
} as const;
/** The type, and the length before and after the body. */
const EMPTY_BLOCK_BYTES = 12;
const PACKET_HEADER_BYTES = 28;
const IF_TSRESOL = 9;

interface Interface {
  readonly linkType: number;
  readonly ticksPerSecond: number;
}

export class Pcapng implements CaptureFormat {
  readonly headerBytes = EMPTY_BLOCK_BYTES;
  #isBigEndian = false;
  #interfaces: Interface[] = [];

  lengthAt(bytes: Buffer, at: number): number {
    if (this.#uint32(bytes, at) === Block.Section) this.#isBigEndian = bytes[at + 8] === 0x1a;
    const length = this.#uint32(bytes, at + 4);
    if (length >= EMPTY_BLOCK_BYTES && length % 4 === 0) return length;
    throw new RangeError(`a block has the impossible length ${length}`);
  }

  read(bytes: Buffer, at: number, blockEnd: number): Frame | undefined {
    const end = blockEnd - 4;
    if (this.#uint32(bytes, end) !== blockEnd - at)
      throw new RangeError("the two lengths of a block differ");
    switch (this.#uint32(bytes, at)) {
      case Block.EnhancedPacket:
        return this.#packet(bytes, at, end, this.#uint32(bytes, at + 8));
      case Block.ObsoletePacket:
        return this.#packet(bytes, at, end, this.#uint16(bytes, at + 8));
      case Block.SimplePacket: {
        const start = at + 12;
        const packetEnd = Math.min(start + this.#uint32(bytes, at + 8), end);
        return { linkType: this.#interface(0).linkType, seconds: 0, bytes, start, end: packetEnd };
      }
      case Block.Interface:
        this.#interfaces.push({
          linkType: this.#uint16(bytes, at + 8),
          ticksPerSecond: this.#resolution(bytes, at + 16, end),
        });
        return undefined;
      case Block.Section:
        this.#interfaces = [];
        return undefined;
      default:
        return undefined;
    }
  }

  #packet(bytes: Buffer, at: number, end: number, interfaceId: number): Frame {
    const start = at + PACKET_HEADER_BYTES;
    const packetEnd = start > end ? start : start + this.#uint32(bytes, at + 20);
    if (packetEnd > end) throw new RangeError("a packet is longer than its block");
    const { linkType, ticksPerSecond } = this.#interface(interfaceId);
    const ticks = this.#uint32(bytes, at + 12) * 2 ** 32 + this.#uint32(bytes, at + 16);
    return { linkType, seconds: ticks / ticksPerSecond, bytes, start, end: packetEnd };
  }

  #interface(id: number): Interface {
    const found = this.#interfaces[id];
    if (!found) throw new RangeError(`a packet is from interface ${id}, which is not described`);
    return found;
  }

  #resolution(bytes: Buffer, options: number, end: number): number {
    for (let at = options; at + 4 < end; at += 4 + ((this.#uint16(bytes, at + 2) + 3) & ~3)) {
      if (this.#uint16(bytes, at) !== IF_TSRESOL) continue;
      const exponent = bytes[at + 4]!;
      return exponent < 0x80 ? 10 ** exponent : 2 ** (exponent - 0x80);
    }
    return 1e6;
  }

  #uint16(bytes: Buffer, at: number): number {
    return this.#isBigEndian ? bytes.readUInt16BE(at) : bytes.readUInt16LE(at);
  }

  #uint32(bytes: Buffer, at: number): number {
    return this.#isBigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
  }
}
