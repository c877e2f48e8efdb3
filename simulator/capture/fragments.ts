// Reassembles fragmented IP datagrams (RFC 791 section 3.2, RFC 8200 section 4.5).
import { Skip, type SkipCounts } from "./skipped.js";

const MAX_DATAGRAM_BYTES = 65_535;
const MAX_INCOMPLETE = 1024;
/** As in Linux. After this time an identification may belong to a new datagram. */
const TIMEOUT_SECONDS = 30;

export interface Fragment {
  /** The addresses and the identification. */
  readonly key: string;
  readonly seconds: number;
  readonly offset: number;
  readonly isLast: boolean;
  readonly data: Buffer;
}

interface Incomplete {
  readonly seconds: number;
  /** By offset. */
  readonly pieces: Map<number, Buffer>;
  receivedBytes: number;
  totalBytes: number;
}

export class Reassembler {
  /** The oldest comes first. */
  readonly #incomplete = new Map<string, Incomplete>();

  constructor(private readonly skipped: SkipCounts) {}

  /** Returns the payload that this fragment completes. Fragments may be repeated or out of order. */
  add(fragment: Fragment): Buffer | undefined {
    const { key, offset, isLast, data } = fragment;
    const datagram = this.#datagramFor(fragment);
    if (datagram.pieces.has(offset)) return undefined;
    datagram.pieces.set(offset, Buffer.from(data));
    datagram.receivedBytes += data.length;
    if (isLast) datagram.totalBytes = offset + data.length;
    if (datagram.receivedBytes < datagram.totalBytes) return undefined;
    const payload = joined(datagram);
    if (payload) this.#incomplete.delete(key);
    else this.#abandon(key);
    return payload;
  }

  /** Counts the fragments that are still waiting as skipped. */
  finish(): void {
    for (const key of this.#incomplete.keys()) this.#abandon(key);
  }

  #datagramFor({ key, seconds, offset, data }: Fragment): Incomplete {
    const known = this.#incomplete.get(key);
    if (known) {
      const isTimely = Math.abs(seconds - known.seconds) <= TIMEOUT_SECONDS;
      if (isTimely && known.pieces.get(offset)?.equals(data) !== false) return known;
      this.#abandon(key);
    }
    if (this.#incomplete.size >= MAX_INCOMPLETE)
      this.#abandon(this.#incomplete.keys().next().value!);
    const pieces = new Map<number, Buffer>();
    const datagram = { seconds, pieces, receivedBytes: 0, totalBytes: MAX_DATAGRAM_BYTES };
    this.#incomplete.set(key, datagram);
    return datagram;
  }

  #abandon(key: string): void {
    this.skipped.add(Skip.Fragment, this.#incomplete.get(key)!.pieces.size);
    this.#incomplete.delete(key);
  }
}

/** Undefined if pieces overlap (RFC 5722) or leave a gap. */
function joined({ pieces, totalBytes }: Incomplete): Buffer | undefined {
  const inOrder = [...pieces].sort(([a], [b]) => a - b);
  let length = 0;
  for (const [offset, piece] of inOrder) {
    if (offset !== length) return undefined;
    length += piece.length;
  }
  return length === totalBytes ? Buffer.concat(inOrder.map(([, piece]) => piece)) : undefined;
}
