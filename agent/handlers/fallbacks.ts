import { type Oid, startsWith } from "../ber/oid.js";
import type { Subtree } from "../tree/subtree.js";
import type { Tree } from "../tree/tree.js";

/** Fallbacks for a context in which the program serves something. Each gives way to the program's own. */
export class Fallbacks {
  /** How many bindings the context has. */
  #users = 0;
  /** How many of those lie over each stand-in. */
  readonly #covers = new Map<Subtree, number>();
  #placed: Subtree[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly all: readonly Subtree[],
  ) {}

  /** Makes a change to the tree with the stand-ins out of its way. */
  around(subtrees: readonly Subtree[], step: 1 | -1, change: () => void): void {
    this.tree.remove(this.#placed);
    try {
      change();
      this.#users += step;
      for (const standIn of this.all) {
        if (subtrees.some(({ oid }) => overlap(oid, standIn.oid)))
          this.#covers.set(standIn, (this.#covers.get(standIn) ?? 0) + step);
      }
    } finally {
      const isFree = (each: Subtree): boolean => !this.#covers.get(each);
      this.#placed = this.#users > 0 ? this.all.filter(isFree) : [];
      this.tree.add(this.#placed);
    }
  }
}

const overlap = (a: Oid, b: Oid): boolean => startsWith(a, b) || startsWith(b, a);
