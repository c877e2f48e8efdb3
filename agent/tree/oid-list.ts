import { compareOids, type Oid, startsWith } from "../ber/oid.js";

interface Named {
  readonly oid: Oid;
}

/** A change moves the items of one block, so its cost does not grow with the list. */
const LARGEST_BLOCK = 512;

/** How many of the sorted items are at or before an OID. */
function countUpTo(items: readonly Named[], oid: Oid): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareOids(items[middle]!.oid, oid) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Holds the items from its own `oid` up to that of the next block. */
interface Block<Item> extends Named {
  readonly items: Item[];
  /** Copy on write: a cursor may still use a block of an earlier version. */
  readonly version: number;
}

/** A position in a snapshot of the list. It does not see later changes. */
export class Cursor<Item> {
  /** Undefined at the end. */
  item: Item | undefined;

  constructor(
    private readonly blocks: readonly Block<Item>[],
    private block: number,
    private slot: number,
  ) {
    this.#settle();
  }

  advance(): Item | undefined {
    this.slot++;
    this.#settle();
    return this.item;
  }

  copy(): Cursor<Item> {
    return new Cursor(this.blocks, this.block, this.slot);
  }

  #settle(): void {
    const { blocks } = this;
    if (this.slot === blocks[this.block]!.items.length && this.block + 1 < blocks.length) {
      this.block++;
      this.slot = 0;
    }
    this.item = blocks[this.block]!.items[this.slot];
  }
}

/** Items in the order of their OIDs, of which no two are equal. */
export class OidList<Item extends Named> {
  /** Only the first may be empty. */
  #blocks: Block<Item>[] = [{ oid: [], items: [], version: 0 }];
  #version = 0;
  #isInCursor = false;

  get isEmpty(): boolean {
    return this.#blocks.length === 1 && this.#blocks[0]!.items.length === 0;
  }

  toArray(): Item[] {
    return ([] as Item[]).concat(...this.#blocks.map(({ items }) => items));
  }

  /** The last item at or before an OID. */
  upTo(oid: Oid): Item | undefined {
    const at = this.#blockOf(oid);
    const { items } = this.#blocks[at]!;
    const count = countUpTo(items, oid);
    return count > 0 ? items[count - 1] : this.#blocks[at - 1]?.items.at(-1);
  }

  /** The first item after an OID. */
  after(oid: Oid): Item | undefined {
    const at = this.#blockOf(oid);
    const { items } = this.#blocks[at]!;
    return items[countUpTo(items, oid)] ?? this.#blocks[at + 1]?.items[0];
  }

  /** Starts at the last item up to an OID if that holds it, or else at the first one after it. */
  from(oid: Oid): Cursor<Item> {
    this.#isInCursor = true;
    const at = this.#blockOf(oid);
    const { items } = this.#blocks[at]!;
    const count = countUpTo(items, oid);
    // A block's first item may be gone, and then the one before an OID ends the block before.
    const block = count === 0 && at > 0 ? at - 1 : at;
    const slot = (block === at ? count : this.#blocks[block]!.items.length) - 1;
    const isHeld = slot >= 0 && startsWith(oid, this.#blocks[block]!.items[slot]!.oid);
    return new Cursor(this.#blocks, block, isHeld ? slot : slot + 1);
  }

  add(item: Item): void {
    const at = this.#blockOf(item.oid);
    const items = this.#editable(at);
    items.splice(countUpTo(items, item.oid), 0, item);
    if (items.length <= LARGEST_BLOCK) return;
    const upper = items.splice(LARGEST_BLOCK / 2);
    this.#blocks.splice(at + 1, 0, { oid: upper[0]!.oid, items: upper, version: this.#version });
  }

  /** Does nothing unless this very item is in the list. */
  delete(item: Item): void {
    const at = this.#blockOf(item.oid);
    const items = this.#editable(at);
    const place = countUpTo(items, item.oid) - 1;
    if (items[place] !== item) return;
    items.splice(place, 1);
    if (items.length === 0 && at > 0) this.#blocks.splice(at, 1);
  }

  /** Copies only what a cursor may hold, so changes between requests stay cheap. */
  #editable(at: number): Item[] {
    if (this.#isInCursor) {
      this.#isInCursor = false;
      this.#blocks = [...this.#blocks];
      this.#version++;
    }
    const { oid, items, version } = this.#blocks[at]!;
    if (version === this.#version) return items;
    this.#blocks[at] = { oid, items: [...items], version: this.#version };
    return this.#blocks[at].items;
  }

  #blockOf(oid: Oid): number {
    return countUpTo(this.#blocks, oid) - 1;
  }
}
