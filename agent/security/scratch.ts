/** Subarrays up to this length are cached. */
const KEPT_VIEWS = 512;

/** A buffer for the input of a hash or a cipher. Both are synchronous, so it can be shared. */
export class Scratch {
  #bytes = Buffer.alloc(2048);
  /** By length. Creating a subarray for each message is slow. */
  readonly #views = new Array<Buffer | undefined>(KEPT_VIEWS);

  /** Valid until the next call. */
  take(length: number): Buffer {
    if (length > this.#bytes.length) {
      this.#bytes = Buffer.alloc(2 * length);
      this.#views.fill(undefined);
    }
    if (length >= KEPT_VIEWS) return this.#bytes.subarray(0, length);
    return (this.#views[length] ??= this.#bytes.subarray(0, length));
  }
}

/** At the length of a salt or a digest, a loop is quicker than a call into Node. */
export function copyShort(from: Uint8Array, to: Uint8Array, start: number): void {
  for (let at = 0; at < from.length; at++) to[start + at] = from[at]!;
}
