// The pcap file format (draft-ietf-opsawg-pcap): a file header, then a record for each packet.
import type { CaptureFormat, Frame } from "./frame.js";

const FILE_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;

export class Pcap implements CaptureFormat {
  readonly headerBytes = RECORD_HEADER_BYTES;
  #isBigEndian = false;
  /** Undefined until the file header has been read. */
  #linkType: number | undefined;

  lengthAt(bytes: Buffer, at: number): number {
    if (this.#linkType === undefined) return FILE_HEADER_BYTES;
    return RECORD_HEADER_BYTES + this.#uint32(bytes, at + 8);
  }

  read(bytes: Buffer, at: number, end: number): Frame | undefined {
    const linkType = this.#linkType;
    if (linkType !== undefined) {
      const seconds = this.#uint32(bytes, at);
      return { linkType, seconds, bytes, start: at + RECORD_HEADER_BYTES, end };
    }
    this.#isBigEndian = bytes[at] === 0xa1;
    // The upper bits describe the frame check sequence.
    this.#linkType = this.#uint32(bytes, at + 20) & 0xffff;
    return undefined;
  }

  #uint32(bytes: Buffer, at: number): number {
    return this.#isBigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
  }
}
