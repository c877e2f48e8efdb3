// Splits a stream of pcap or pcapng into packets. npm has no maintained reader of both formats.
import { InputError } from "../../support/errors.js";
import { captureFormatOf, MAGIC_BYTES } from "../recording/capture-magic.js";
import type { CaptureFormat, Frame } from "./frame.js";
import { Pcap } from "./pcap.js";
import { Pcapng } from "./pcapng.js";

/** The limit of libpcap and Wireshark for one block. */
const MAX_BLOCK_BYTES = 16 * 1024 * 1024;

export class FrameReader {
  /** Undefined until the first bytes have shown a capture. */
  #format: CaptureFormat | undefined;
  /** The start of a block that is not yet whole. */
  #waiting: Buffer[] = [];
  #waitingBytes = 0;
  #neededBytes = MAGIC_BYTES;
  #position = 0;

  constructor(private readonly onFrame: (frame: Frame) => void) {}

  get isCapture(): boolean {
    return this.#format !== undefined;
  }

  /** Whether the input so far ends within a block. */
  get isCut(): boolean {
    return this.#waitingBytes > 0;
  }

  /** Throws an InputError at damage, after it has passed on every packet before it. */
  push(chunk: Buffer): void {
    this.#waiting.push(chunk);
    this.#waitingBytes += chunk.length;
    if (this.#waitingBytes < this.#neededBytes) return;
    const bytes = Buffer.concat(this.#waiting);
    const format = (this.#format ??= formatOf(bytes));
    let at = 0;
    for (;;) {
      let frame: Frame | undefined;
      try {
        const hasHeader = at + format.headerBytes <= bytes.length;
        const length = hasHeader ? format.lengthAt(bytes, at) : format.headerBytes;
        if (length > MAX_BLOCK_BYTES) throw new RangeError(`a packet claims ${length} bytes`);
        this.#neededBytes = length;
        if (at + length > bytes.length) break;
        frame = format.read(bytes, at, at + length);
        at += length;
      } catch (cause) {
        if (!(cause instanceof RangeError)) throw cause;
        const place = this.#position + at;
        throw new InputError(`it is damaged at byte ${place}: ${cause.message}`, { cause });
      }
      if (frame) this.onFrame(frame);
    }
    this.#position += at;
    this.#waiting = [bytes.subarray(at)];
    this.#waitingBytes = bytes.length - at;
  }
}

/** The error for input in any other format. */
export const notACapture = (): InputError =>
  new InputError("it is not a pcap or pcapng file; Wireshark can save other captures as one");

function formatOf(start: Buffer): CaptureFormat {
  const name = captureFormatOf(start);
  if (name === undefined) throw notACapture();
  return name === "pcap" ? new Pcap() : new Pcapng();
}
