import { formatOid, type Oid } from "../ber/oid.js";
import type { Registry } from "../handlers/registry.js";
import type { Subtree } from "../tree/subtree.js";
import { Tree } from "../tree/tree.js";

/** A scalar or a column, as the master knows it. */
export interface Region {
  readonly name: string;
  readonly context: string;
  readonly oid: Oid;
}

const NOTHING_SERVED = new Tree();

/** What the program serves at one moment, without the objects that describe the agent itself. */
export class Offer {
  /** Under keys that stay the same from one offer to the next. */
  readonly regions = new Map<string, Region>();
  readonly #trees = new Map<string, Tree>();

  constructor({ bindings, builtIn }: Registry) {
    const contexts = new Map<string, Subtree[]>();
    for (const binding of bindings) {
      if (builtIn.has(binding)) continue;
      const { context } = binding;
      const subtrees = contexts.get(context) ?? [];
      contexts.set(context, subtrees);
      for (const subtree of binding.subtrees) {
        const { name, oid } = subtree;
        subtrees.push(subtree);
        this.regions.set(`${formatOid(oid)}@${context}`, { name, context, oid });
      }
    }
    for (const [context, subtrees] of contexts) {
      const tree = new Tree();
      tree.add(subtrees);
      this.#trees.set(context, tree);
    }
  }

  tree(context: string): Tree {
    return this.#trees.get(context) ?? NOTHING_SERVED;
  }
}
