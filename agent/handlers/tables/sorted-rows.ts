import type { Oid } from "../../ber/oid.js";
import { type Cell, type Entry, NO_ARC, RowBlock, type RowVisitor } from "./row-block.js";

const MAX_BLOCK = 128;

/**
 * Rows in index order, held in blocks: a search is logarithmic, and a change moves one block's
 * entries. Methods that take `skip` read the index from that place in a longer OID.
 */
export class SortedRows {
  /** A block is empty only if it is the only one. */
  readonly #blocks = [new RowBlock()];
  /** Each block's first arc, in one array, so that a binary search need not touch the blocks. */
  readonly #firstArcs = [NO_ARC];
  #size = 0;
  // Where the last search ended. A walk asks next for what follows, and needs no search.
  #place = 0;
  #slot = 0;

  get size(): number {
    return this.#size;
  }

  get #block(): RowBlock {
    return this.#blocks[this.#place]!;
  }

  get(oid: Oid, skip = 0): Entry | undefined {
    return this.#seek(oid, skip) ? this.#block.entry(this.#slot) : undefined;
  }

  /**
   * The first row after an index that has a value in `column`. It returns "unfinished" after
   * `maxBlocks` blocks without one. The next search skips those blocks.
   */
  after(oid: Oid, skip: number, column: string): Cell | undefined;
  after(oid: Oid, skip: number, column: string, maxBlocks: number): Cell | undefined | "unfinished";
  after(
    oid: Oid,
    skip: number,
    column: string,
    maxBlocks = Infinity,
  ): Cell | undefined | "unfinished" {
    let read = 0;
    let from = this.#seek(oid, skip) ? this.#slot + 1 : this.#slot;
    for (let place = this.#place; place < this.#blocks.length; place++, from = 0) {
      const block = this.#blocks[place]!;
      if (block.isKnownToLack(column)) continue;
      if (++read > maxBlocks) return "unfinished";
      const slot = block.firstWith(column, from);
      if (slot < 0) continue;
      this.#place = place;
      this.#slot = slot;
      return block.cell(slot, oid, skip);
    }
    return undefined;
  }

  /** Visits the next `count` rows after an index, up to the first that has no value in `column`. */
  run(oid: Oid, skip: number, column: string, count: number, take: RowVisitor): void {
    let left = count;
    let from = this.#seek(oid, skip) ? this.#slot + 1 : this.#slot;
    for (let place = this.#place; left > 0 && place < this.#blocks.length; place++, from = 0) {
      const block = this.#blocks[place]!;
      const end = block.endOfRun(column, from, left);
      for (let slot = from; slot < end; slot++) {
        if (!take(block.suffix(slot), block.row(slot))) return;
      }
      if (end > from) {
        this.#place = place;
        this.#slot = end - 1;
      }
      if (end < block.size) return;
      left -= end - from;
    }
  }

  /** Adds a row, unless its index is taken. */
  add(entry: Entry): boolean {
    if (this.#seek(entry.index, 0)) return false;
    const block = this.#block;
    block.insert(this.#slot, entry);
    this.#size++;
    this.#firstArcs[this.#place] = block.firstArc;
    if (block.size <= MAX_BLOCK) return true;
    // Rows that come in order leave full blocks behind them, so that a run seldom spans two.
    const isAtEnd = this.#slot === MAX_BLOCK && this.#place === this.#blocks.length - 1;
    const rest = block.split(isAtEnd ? MAX_BLOCK : MAX_BLOCK / 2);
    this.#blocks.splice(this.#place + 1, 0, rest);
    this.#firstArcs.splice(this.#place + 1, 0, rest.firstArc);
    return true;
  }

  /** Adds a row, or replaces the one with its index. */
  put(entry: Entry): void {
    if (!this.add(entry)) this.#block.replace(this.#slot, entry.row);
  }

  delete(index: Oid): boolean {
    if (!this.#seek(index, 0)) return false;
    this.#block.remove(this.#slot);
    this.#size--;
    this.#firstArcs[this.#place] = this.#block.firstArc;
    if (this.#block.size === 0 && this.#size > 0) {
      this.#blocks.splice(this.#place, 1);
      this.#firstArcs.splice(this.#place, 1);
    }
    this.#place = 0;
    return true;
  }

  *[Symbol.iterator](): Iterator<Entry> {
    for (const block of this.#blocks) {
      for (let slot = 0; slot < block.size; slot++) yield block.entry(slot);
    }
  }

  /**
   * Moves to where an index is or would go, and returns whether it is there. In a large table each
   * step of a search misses the CPU's cache, so it first guesses that the rows are evenly numbered.
   */
  #seek(oid: Oid, skip: number): boolean {
    if (this.#slot < this.#block.size && this.#block.compare(this.#slot, oid, skip) === 0)
      return true;

    const arc = skip < oid.length ? oid[skip]! : NO_ARC;
    this.#place = this.#placeOf(arc, oid, skip);
    const block = this.#block;
    const guess = arc - this.#firstArcs[this.#place]!;
    if (guess >= 0 && guess < block.size && block.compare(guess, oid, skip) === 0) {
      this.#slot = guess;
      return true;
    }
    let low = 0;
    for (let high = block.size; low < high;) {
      this.#slot = (low + high) >>> 1;
      const order = block.compare(this.#slot, oid, skip);
      if (order === 0) return true;
      if (order < 0) low = this.#slot + 1;
      else high = this.#slot;
    }
    this.#slot = low;
    return false;
  }

  /** The position of the last block that starts at or before an index, whose first arc is `arc`. */
  #placeOf(arc: number, oid: Oid, skip: number): number {
    const firsts = this.#firstArcs;
    let low = 0;
    let high = firsts.length - 1;
    const guess = Math.floor((high * (arc - firsts[0]!)) / (firsts[high]! - firsts[0]!));
    if (guess > 0 && guess < high - 1 && firsts[guess - 1]! < arc && arc < firsts[guess + 2]!) {
      low = guess - 1;
      high = guess + 1;
    }
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      const order = firsts[middle]! - arc || this.#blocks[middle]!.compare(0, oid, skip);
      if (order <= 0) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
