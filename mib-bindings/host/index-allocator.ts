/** So many things that have gone are remembered at least. */
const REMEMBERED = 1000;

/**
 * Indexes for things that the kernel lists without one. They count from 1 in the order in which the
 * things are first seen, as snmpd's do. A thing keeps its index, and has it again if it comes back.
 */
export class IndexAllocator {
  #recent = new Map<string, number>();
  #older = new Map<string, number>();
  #last = 0;

  /** `greatest` is the last index that the MIB allows. Near it, all are given anew. */
  constructor(private readonly greatest: number) {}

  /** Call before each listing, so that what is long gone can be forgotten. */
  begin(expected = 0): void {
    if (this.#last + expected > this.greatest) {
      this.#recent.clear();
      this.#older.clear();
      this.#last = 0;
    } else if (this.#recent.size > expected + REMEMBERED) {
      this.#older = this.#recent;
      this.#recent = new Map();
    }
  }

  indexOf(key: string): number {
    const index = this.#recent.get(key) ?? this.#older.get(key) ?? ++this.#last;
    this.#recent.set(key, index);
    return index;
  }
}
