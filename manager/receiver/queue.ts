// The notifications that `next` has not taken yet.
import type { Arrival } from "./arrival.js";

/** A few large notifications must not take more memory than many usual ones. */
const MAX_QUEUED_BYTES = 16 * 1024 * 1024;

interface Entry {
  readonly oid: string;
  readonly arrival: Arrival;
  readonly bytes: number;
  older: Entry | undefined;
  newer: Entry | undefined;
  /** The next one with the same OID. */
  newerOfKind: Entry | undefined;
}

/** A bounded queue from which the oldest entry, or the oldest with an OID, is taken in constant time. */
export class ArrivalQueue {
  #oldest: Entry | undefined;
  #newest: Entry | undefined;
  readonly #kinds = new Map<string, { oldest: Entry; newest: Entry }>();
  #length = 0;
  #bytes = 0;

  constructor(private readonly maxLength: number) {}

  /** Returns whether older notifications were dropped to make room. */
  add(oid: string, arrival: Arrival): boolean {
    if (this.maxLength === 0) return false;
    const [bytes, older] = [memoryOf(arrival), this.#newest];
    const entry: Entry = { oid, arrival, bytes, older, newer: undefined, newerOfKind: undefined };
    if (older) older.newer = entry;
    else this.#oldest = entry;
    this.#newest = entry;
    const kind = this.#kinds.get(oid);
    if (kind) kind.newest = kind.newest.newerOfKind = entry;
    else this.#kinds.set(oid, { oldest: entry, newest: entry });
    this.#bytes += bytes;

    const length = ++this.#length;
    while (this.#length > this.maxLength || this.#bytes > MAX_QUEUED_BYTES) this.take();
    return this.#length < length;
  }

  take(oid = this.#oldest?.oid): Arrival | undefined {
    const kind = oid === undefined ? undefined : this.#kinds.get(oid);
    if (!kind) return undefined;
    const entry = kind.oldest;
    const { older, newer, newerOfKind } = entry;
    if (newerOfKind) kind.oldest = newerOfKind;
    else this.#kinds.delete(entry.oid);
    if (older) older.newer = newer;
    else this.#oldest = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
    // Or a removed entry in the old generation would keep all later ones from a quick collection.
    entry.older = entry.newer = entry.newerOfKind = undefined;
    this.#length--;
    this.#bytes -= entry.bytes;
    return entry.arrival;
  }
}

/** An estimate: an arc takes 8 bytes, and each varbind is a few objects. */
function memoryOf({ header, varbinds }: Arrival): number {
  let bytes = 256 + header.context.length + (header.engineId?.length ?? 0);
  for (const { oid, value } of varbinds) {
    const { data } = value;
    const arcs = oid.length + (Array.isArray(data) ? data.length : 0);
    bytes += 160 + 8 * arcs + (data instanceof Uint8Array ? data.length : 0);
  }
  return bytes;
}
