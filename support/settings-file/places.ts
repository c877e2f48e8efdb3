// Finds the place of a value in a YAML document, by its path.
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
  /** The offset of the key or item. If that is missing, of its nearest parent. */
  readonly offset: number | undefined;
}

export class Places {
  readonly #indexes = new Map<YAMLMap, Map<string, Pair>>();
  readonly #aliases = new Map<unknown, unknown>();

  constructor(private readonly document: Document) {}

  find(path: Path): Place {
    let node: unknown = this.document.contents;
    let offset = this.document.contents?.range?.[0];
    for (const step of path) {
      const pair = isMap(node) ? this.#pairAt(node, String(step)) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const start = pair ? pair.key : node;
      if (isNode(start)) offset = start.range?.[0];
      node = this.#resolved(node);
    }
    return { offset };
  }

  /** The file may have the key in another letter case than the schema. */
  #pairAt(map: YAMLMap, key: string): Pair | undefined {
    const pairs = this.#pairsOf(map);
    return (
      pairs.get(key) ?? [...pairs].find(([each]) => each.toLowerCase() === key.toLowerCase())?.[1]
    );
  }

  /** By their keys, with those that `<<` merges in. */
  #pairsOf(map: YAMLMap): Map<string, Pair> {
    let index = this.#indexes.get(map);
    if (index) return index;
    this.#indexes.set(map, (index = new Map<string, Pair>()));
    for (const pair of map.items) {
      if (!isScalar(pair.key)) continue;
      if (typeof pair.key.value !== "symbol") index.set(String(pair.key.value), pair);
      else {
        const merged = this.#merged(pair.value).flatMap((other) => [...this.#pairsOf(other)]);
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

  /** Cached, because the library searches the whole document for each alias. */
  #resolved(node: unknown): unknown {
    if (!isAlias(node)) return node;
    if (!this.#aliases.has(node)) this.#aliases.set(node, node.resolve(this.document));
    return this.#aliases.get(node);
  }
}
