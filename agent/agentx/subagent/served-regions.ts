import { formatOid, type Oid } from "../../ber/oid.js";
import type { Engine } from "../../engine/engine.js";
import type { ModuleInstance } from "../../handlers/module-instance.js";
import type { Registry } from "../../handlers/registry.js";
import { Tree } from "../../tree/tree.js";

/** A scalar, a column or a proxied subtree, as the master knows it. */
export interface Region {
  readonly name: string;
  readonly context: string;
  readonly oid: Oid;
}

export function keyOf(oid: Oid, context: string): string {
  return `${formatOid(oid)}@${context}`;
}

/** What the program serves, without the objects that describe the agent itself. */
export class ServedRegions {
  readonly regions = new Map<string, Region>();
  readonly trees = new Map<string, Tree>();

  constructor(
    private readonly engine: Engine,
    private readonly registry: Registry,
    proxied: readonly Region[],
  ) {
    for (const region of proxied) this.regions.set(keyOf(region.oid, region.context), region);
  }

  /** Returns the keys of the regions that were added or removed. */
  change(instance: ModuleInstance, isServed: boolean): string[] {
    if (this.registry.builtIn.has(instance)) return [];
    const { context, subtrees } = instance;
    const tree = this.trees.get(context) ?? new Tree();
    if (isServed) tree.add(subtrees);
    else tree.remove(subtrees);
    if (tree.isEmpty) this.trees.delete(context);
    else this.trees.set(context, tree);
    return subtrees.map(({ name, oid }) => {
      const key = keyOf(oid, context);
      if (isServed) this.regions.set(key, { name, context, oid });
      else this.regions.delete(key);
      return key;
    });
  }

  tree(context: string): Tree {
    const tree = this.trees.get(context) ?? new Tree();
    tree.overlay = this.engine.contexts.get(context)?.overlay;
    return tree;
  }
}
