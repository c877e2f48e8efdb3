import { type Oid, startsWith } from "../ber/oid.js";
import type { Subtree } from "../tree/subtree.js";
import type { Tree } from "../tree/tree.js";

/** Subtrees that a context serves beside the program's, except where they overlap. */
export class Fallbacks {
  /** How many module instances the context has. */
  #instances = 0;
  /** How many of those overlap each fallback. */
  readonly #overlaps = new Map<Subtree, number>();
  #placed: Subtree[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly all: readonly Subtree[],
  ) {}

  /** Removes the fallbacks, changes the tree, and puts back those that nothing overlaps. */
  around(subtrees: readonly Subtree[], step: 1 | -1, change: () => void): void {
    this.tree.remove(this.#placed);
    try {
      change();
      this.#instances += step;
      for (const fallback of this.all) {
        if (subtrees.some(({ oid }) => overlap(oid, fallback.oid)))
          this.#overlaps.set(fallback, (this.#overlaps.get(fallback) ?? 0) + step);
      }
    } finally {
      const isFree = (each: Subtree): boolean => !this.#overlaps.get(each);
      this.#placed = this.#instances > 0 ? this.all.filter(isFree) : [];
      this.tree.add(this.#placed);
    }
  }
}

const overlap = (a: Oid, b: Oid): boolean => startsWith(a, b) || startsWith(b, a);
