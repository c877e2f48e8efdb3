// The OIDs that a walk has met, to tell a loop from a device whose OIDs are only out of order.
import { compareOids, hashOid, type Oid } from "../../agent/ber/oid.js";

/** Hashes are only listed while OIDs increase, since nothing has to be looked up then. */
class Generation {
  /** A typed array, as the garbage collector need not copy it. */
  #hashes = new Float64Array(256);
  #count = 0;
  #set: Set<number> | undefined;

  add(hash: number): void {
    if (this.#count === this.#hashes.length) this.#grow();
    this.#hashes[this.#count++] = hash;
    this.#set?.add(hash);
  }

  has(hash: number): boolean {
    return (this.#set ??= new Set(this.#hashes.subarray(0, this.#count))).has(hash);
  }

  #grow(): void {
    const larger = new Float64Array(2 * this.#count);
    larger.set(this.#hashes);
    this.#hashes = larger;
  }
}

export class SeenOids {
  count = 0;
  highest: Oid = [];
  isInOrder = true;
  #newer = new Generation();
  #older = new Generation();
  #highestOfOlder: Oid = [];
  /** OIDs up to here may have been forgotten, so they all count as seen. */
  #horizon: Oid = [];

  /** At least the last `capacity` OIDs are remembered, and at most twice as many. */
  constructor(private readonly capacity: number) {}

  has(oid: Oid): boolean {
    if (compareOids(oid, this.highest) > 0) return false;
    const hash = hashOf(oid);
    return compareOids(oid, this.#horizon) <= 0 || this.#newer.has(hash) || this.#older.has(hash);
  }

  /** Returns whether it is new. */
  add(oid: Oid): boolean {
    if (compareOids(oid, this.highest) > 0) this.highest = oid;
    else if (this.has(oid)) return false;
    else this.isInOrder = false;
    this.#newer.add(hashOf(oid));
    if (++this.count % this.capacity === 0) {
      [this.#older, this.#newer] = [this.#newer, new Generation()];
      [this.#horizon, this.#highestOfOlder] = [this.#highestOfOlder, this.highest];
    }
    return true;
  }
}

/** 53 bits, so that a collision among millions of OIDs is improbable. */
const hashOf = (oid: Oid): number =>
  (hashOid(oid, 0x85ebca77) >>> 11) * 2 ** 32 + (hashOid(oid, 1) >>> 0);
