import { InputError } from "../../support/errors.js";
import { compareOids, formatOid, type Oid, startsWith } from "../ber/oid.js";
import type { Subtree } from "./subtree.js";

/** All that one context serves: subtrees that do not overlap, in OID order. */
export class Tree {
  #subtrees: readonly Subtree[] = [];

  /** Replaced on each change, never edited, so a request in flight keeps a steady list. */
  get subtrees(): readonly Subtree[] {
    return this.#subtrees;
  }

  /** Adds all of them, or throws and adds none. */
  add(added: readonly Subtree[]): void {
    const subtrees = [...this.#subtrees, ...added].sort((a, b) => compareOids(a.oid, b.oid));
    for (let at = 1; at < subtrees.length; at++) {
      const [outer, inner] = [subtrees[at - 1]!, subtrees[at]!];
      if (!startsWith(inner.oid, outer.oid)) continue;
      const clash = inner.name === outer.name ? "is served already" : `overlaps ${outer.name}`;
      throw new InputError(`${inner.name} ${clash}, at ${formatOid(inner.oid)}`);
    }
    this.#subtrees = subtrees;
  }

  remove(removed: readonly Subtree[]): void {
    const gone = new Set(removed);
    this.#subtrees = this.#subtrees.filter((subtree) => !gone.has(subtree));
  }

  /** The subtree that holds an OID. */
  find(oid: Oid): Subtree | undefined {
    const count = this.#countUpTo(oid);
    const subtree = count > 0 ? this.#subtrees[count - 1] : undefined;
    return subtree && startsWith(oid, subtree.oid) ? subtree : undefined;
  }

  /** The place of the subtree that holds an OID, or else of the first one after it. */
  seek(oid: Oid): number {
    const count = this.#countUpTo(oid);
    return count > 0 && startsWith(oid, this.#subtrees[count - 1]!.oid) ? count - 1 : count;
  }

  #countUpTo(oid: Oid): number {
    const subtrees = this.#subtrees;
    let low = 0;
    let high = subtrees.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compareOids(subtrees[middle]!.oid, oid) <= 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
