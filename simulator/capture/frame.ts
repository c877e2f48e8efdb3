// What the readers of the two capture formats share.

/** One captured packet. `bytes` also holds other packets, and is valid only during the callback. */
export interface Frame {
  /** A LINKTYPE_ number of tcpdump.org. */
  readonly linkType: number;
  readonly seconds: number;
  readonly bytes: Buffer;
  readonly start: number;
  readonly end: number;
}

/** A capture format: a sequence of blocks, each of which starts with its length. */
export interface CaptureFormat {
  /** How many bytes `lengthAt` needs. */
  readonly headerBytes: number;
  /** The whole length of the block at `at`. Throws a RangeError if it is damaged. */
  lengthAt(bytes: Buffer, at: number): number;
  /** The block's packet, if it has one. Throws a RangeError if it is damaged. */
  read(bytes: Buffer, at: number, end: number): Frame | undefined;
}
