import type { StoredMap } from "../../agent/state/stored-map.js";

/** How many keys that are no longer listed keep their indexes. */
const MAX_ABSENT = 1000;

/**
 * Indexes for rows that the kernel lists without one. As with snmpd, they count from 1 in the order
 * of first appearance. A key keeps its index, and gets the same one if it comes back.
 */
export class IndexAllocator {
  /** The key that was listed least recently comes first. */
  #indexes: Map<string, number> | undefined;
  readonly #inUse = new Set<number>();
  #last = 0;
  #listed = 0;

  /** After `maxIndex`, the indexes of forgotten keys are used again. */
  constructor(
    private readonly maxIndex: number,
    private readonly stored?: StoredMap<number>,
  ) {}

  indexOf(key: string): number {
    const indexes = (this.#indexes ??= this.#restore());
    const index = indexes.get(key) ?? this.#allocate(key);
    indexes.delete(key);
    indexes.set(key, index);
    this.#listed++;
    return index;
  }

  /** Call after each complete listing, so that keys that are long gone are forgotten. */
  endListing(): void {
    this.#shrinkTo(this.#listed + MAX_ABSENT);
    this.#listed = 0;
  }

  #restore(): Map<string, number> {
    const indexes = new Map(this.stored?.entries);
    for (const index of indexes.values()) {
      this.#inUse.add(index);
      this.#last = Math.max(this.#last, index);
    }
    return indexes;
  }

  #allocate(key: string): number {
    this.#shrinkTo(this.maxIndex - 1);
    do this.#last = (this.#last % this.maxIndex) + 1;
    while (this.#inUse.has(this.#last));
    this.#inUse.add(this.#last);
    this.stored?.set(key, this.#last);
    return this.#last;
  }

  #shrinkTo(size: number): void {
    const indexes = this.#indexes;
    if (!indexes || indexes.size <= size) return;
    for (const [key, index] of indexes) {
      indexes.delete(key);
      this.#inUse.delete(index);
      this.stored?.set(key, undefined);
      if (indexes.size === size) return;
    }
  }
}
