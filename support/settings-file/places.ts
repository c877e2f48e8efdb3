// Where in a YAML document the value at a path stands.
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Pair,
  type YAMLMap,
} from "yaml";
import type { Path } from "../settings.js";

export interface Place {
  /** What holds the path's last step. */
  readonly parent: unknown;
  readonly node: unknown;
  /** Of the nearest key or item that there is. */
  readonly offset: number | undefined;
}

export class Places {
  /** A lab's map may have tens of thousands of keys, and a fault for each. */
  readonly #indexes = new Map<YAMLMap, Map<string, Pair>>();
  readonly #aliases = new Map<unknown, unknown>();

  constructor(private readonly document: Document) {}

  find(path: Path): Place {
    let parent: unknown;
    let node: unknown = this.document.contents;
    let offset = this.document.contents?.range?.[0];
    for (const step of path) {
      parent = node;
      const pair = isMap(node) ? this.pairsOf(node).get(String(step)) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const start = pair ? pair.key : node;
      if (isNode(start)) offset = start.range?.[0];
      node = this.#resolved(node);
    }
    return { parent, node, offset };
  }

  /** By their keys, with those that `<<` merges in. */
  pairsOf(map: YAMLMap): Map<string, Pair> {
    let index = this.#indexes.get(map);
    if (index) return index;
    this.#indexes.set(map, (index = new Map<string, Pair>()));
    for (const pair of map.items) {
      if (!isScalar(pair.key)) continue;
      if (typeof pair.key.value !== "symbol") index.set(String(pair.key.value), pair);
      else {
        const merged = this.#merged(pair.value).flatMap((other) => [...this.pairsOf(other)]);
        for (const [key, other] of merged) if (!index.has(key)) index.set(key, other);
      }
    }
    return index;
  }

  #merged(value: unknown): YAMLMap[] {
    const source = this.#resolved(value);
    return (isSeq(source) ? source.items : [source])
      .map((each) => this.#resolved(each))
      .filter(isMap);
  }

  /** To resolve an alias is to search the whole document. */
  #resolved(node: unknown): unknown {
    if (!isAlias(node)) return node;
    if (!this.#aliases.has(node)) this.#aliases.set(node, node.resolve(this.document));
    return this.#aliases.get(node);
  }
}
