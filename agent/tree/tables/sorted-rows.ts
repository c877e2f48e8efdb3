import { compareOids, type Oid } from "../../ber/oid.js";
import type { Row } from "../values/codec.js";

export interface Entry {
  readonly index: Oid;
  readonly row: Row;
}

interface Block {
  readonly entries: Entry[];
  /** Columns that no row here has, so that a walk passes the block in one step. */
  absent: Set<string> | undefined;
}

const MAX_BLOCK = 512;

export function hasValue(row: Row, column: string): boolean {
  const value = row[column];
  // A column may be named like something that every object inherits, such as `constructor`.
  return value !== undefined && value !== null && typeof value !== "function";
}

/**
 * Rows in index order, held in blocks: a search is logarithmic, and a change moves one block's
 * entries. Methods that take `skip` read the index from that place in a longer OID.
 */
export class SortedRows {
  readonly #blocks: Block[] = [];
  #size = 0;
  // Where the last search ended. A walk asks next for what follows, and needs no search.
  #block = 0;
  #slot = 0;

  get size(): number {
    return this.#size;
  }

  get(oid: Oid, skip = 0): Entry | undefined {
    return this.#seek(oid, skip) ? this.#blocks[this.#block]!.entries[this.#slot] : undefined;
  }

  /** The first row after an index that has a value in `column`. */
  after(oid: Oid, skip: number, column: string): Entry | undefined {
    let slot = this.#seek(oid, skip) ? this.#slot + 1 : this.#slot;
    for (let place = this.#block; place < this.#blocks.length; place++, slot = 0) {
      const block = this.#blocks[place]!;
      if (block.absent?.has(column)) continue;
      for (let at = slot; at < block.entries.length; at++) {
        const entry = block.entries[at]!;
        if (!hasValue(entry.row, column)) continue;
        this.#block = place;
        this.#slot = at;
        return entry;
      }
      if (slot === 0) (block.absent ??= new Set()).add(column);
    }
    return undefined;
  }

  /** Adds a row, unless its index is taken. */
  add(entry: Entry): boolean {
    if (this.#blocks.length === 0) {
      this.#blocks.push({ entries: [], absent: undefined });
      this.#block = this.#slot = 0;
    } else if (this.#seek(entry.index, 0)) {
      return false;
    }
    const block = this.#blocks[this.#block]!;
    block.entries.splice(this.#slot, 0, entry);
    block.absent = undefined;
    this.#size++;
    if (block.entries.length > MAX_BLOCK) {
      const entries = block.entries.splice(MAX_BLOCK / 2);
      this.#blocks.splice(this.#block + 1, 0, { entries, absent: undefined });
    }
    return true;
  }

  /** Adds a row, or replaces the one with its index. */
  put(entry: Entry): void {
    if (this.add(entry)) return;
    const block = this.#blocks[this.#block]!;
    block.entries[this.#slot] = entry;
    block.absent = undefined;
  }

  delete(index: Oid): boolean {
    if (!this.#seek(index, 0)) return false;
    const { entries } = this.#blocks[this.#block]!;
    entries.splice(this.#slot, 1);
    if (entries.length === 0) this.#blocks.splice(this.#block, 1);
    this.#size--;
    return true;
  }

  *[Symbol.iterator](): Iterator<Entry> {
    for (const block of this.#blocks) yield* block.entries;
  }

  /** Moves to where an index is or would go, and returns whether it is there. */
  #seek(oid: Oid, skip: number): boolean {
    const blocks = this.#blocks;
    const current = blocks[this.#block]?.entries[this.#slot];
    if (current && compareOids(current.index, oid, skip) === 0) return true;

    let low = 0;
    for (let high = blocks.length - 1; low < high;) {
      const middle = (low + high + 1) >>> 1;
      if (compareOids(blocks[middle]!.entries[0]!.index, oid, skip) <= 0) low = middle;
      else high = middle - 1;
    }
    this.#block = low;

    const entries = blocks[low]?.entries ?? [];
    low = 0;
    for (let high = entries.length; low < high;) {
      const middle = (low + high) >>> 1;
      const order = compareOids(entries[middle]!.index, oid, skip);
      this.#slot = middle;
      if (order === 0) return true;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    this.#slot = low;
    return false;
  }
}
