/** A stream in which the start of the next message cannot be found. */
export class FramingError extends Error {
  override readonly name = "FramingError";
}

/**
 * The size of the first message in `bytes`, or undefined if more bytes are needed. Throws a
 * FramingError if the message is invalid or too large.
 */
export type Measure = (bytes: Buffer) => number | undefined;

const NO_BYTES: Buffer = Buffer.alloc(0);

/** Cuts a stream into messages. A byte is copied once at most, however the stream was split. */
export class Framer {
  #unread = NO_BYTES;
  /** An incomplete message whose size is known. */
  #partial: Buffer | undefined;
  #filled = 0;

  constructor(private readonly measure: Measure) {}

  push(chunk: Buffer): void {
    const copied = this.#partial ? chunk.copy(this.#partial, this.#filled) : 0;
    this.#filled += copied;
    const rest = chunk.subarray(copied);
    this.#unread = this.#unread.length === 0 ? rest : Buffer.concat([this.#unread, rest]);
  }

  /** The next whole message, if there is one. */
  next(): Buffer | undefined {
    const partial = this.#partial;
    if (partial) {
      if (this.#filled < partial.length) return undefined;
      this.#partial = undefined;
      return partial;
    }
    const unread = this.#unread;
    const size = this.measure(unread);
    if (size === undefined) return undefined;
    if (size <= unread.length) {
      this.#unread = unread.subarray(size);
      return unread.subarray(0, size);
    }
    this.#partial = Buffer.allocUnsafe(size);
    this.#filled = unread.copy(this.#partial);
    this.#unread = NO_BYTES;
    return undefined;
  }
}
