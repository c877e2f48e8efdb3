import { compareOids, type Oid } from "../ber/oid.js";

interface Named {
  readonly oid: Oid;
}

/** A change moves the items of one block, so its cost does not grow with the list. */
const LARGEST_BLOCK = 512;

/** How many of the sorted items are at or before an OID. */
export function countUpTo(items: readonly Named[], oid: Oid): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareOids(items[middle]!.oid, oid) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** It takes the items from its own `oid` up to that of the next block. */
interface Block<Item> extends Named {
  readonly items: Item[];
}

/** Items in the order of their OIDs, of which no two are equal. */
export class OidList<Item extends Named> {
  /** Only the first may be empty. */
  readonly #blocks: Block<Item>[] = [{ oid: [], items: [] }];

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

  add(item: Item): void {
    const at = this.#blockOf(item.oid);
    const { items } = this.#blocks[at]!;
    items.splice(countUpTo(items, item.oid), 0, item);
    if (items.length <= LARGEST_BLOCK) return;
    const upper = items.splice(LARGEST_BLOCK / 2);
    this.#blocks.splice(at + 1, 0, { oid: upper[0]!.oid, items: upper });
  }

  /** Does nothing unless this very item is in the list. */
  delete(item: Item): void {
    const at = this.#blockOf(item.oid);
    const { items } = this.#blocks[at]!;
    const place = countUpTo(items, item.oid) - 1;
    if (items[place] !== item) return;
    items.splice(place, 1);
    if (items.length === 0 && at > 0) this.#blocks.splice(at, 1);
  }

  #blockOf(oid: Oid): number {
    return countUpTo(this.#blocks, oid) - 1;
  }
}
