import { InputError } from "../../support/errors.js";
import { LARGE_ARC, type Octets } from "./octets.js";

/** No host name, serial number or address is longer. The limit keeps a search linear. */
const MAX_KEY_LENGTH = 255;
/** A Map holds little more. */
const MAX_NODES = 16_000_000;

export interface Found<Item> {
  readonly start: number;
  readonly end: number;
  readonly item: Item;
}

/** Finds any number of known strings in one pass over a text. It is a trie. */
export class Dictionary<Item> {
  /** The child of a node, by the node's number and an octet. The root is 0. */
  readonly #children = new Map<number, number>();
  readonly #items = new Map<number, Item>();

  /** The first item of a key stays. */
  add(key: Octets, item: Item): void {
    if (key.length > MAX_KEY_LENGTH) return;
    let node = 0;
    for (let at = 0; at < key.length; at++) {
      const edge = edgeOf(node, key, at);
      node = this.#children.get(edge) ?? this.#addChild(edge);
    }
    if (!this.#items.has(node)) this.#items.set(node, item);
  }

  get(key: Octets): Item | undefined {
    let node: number | undefined = 0;
    for (let at = 0; at < key.length && node !== undefined; at++)
      node = this.#children.get(edgeOf(node, key, at));
    return node === undefined ? undefined : this.#items.get(node);
  }

  /** The accepted keys from left to right. Of two that start at one place, the longer wins. */
  findAll(text: Octets, accepts: (found: Found<Item>) => boolean, from = 0): Found<Item>[] {
    const all: Found<Item>[] = [];
    for (let start = from; start < text.length;) {
      let longest: Found<Item> | undefined;
      let node: number | undefined = 0;
      for (let at = start; at < text.length; at++) {
        node = this.#children.get(edgeOf(node, text, at));
        if (node === undefined) break;
        const item = this.#items.get(node);
        const found = item !== undefined && { start, end: at + 1, item };
        if (found && accepts(found)) longest = found;
      }
      if (longest) all.push(longest);
      start = longest?.end ?? start + 1;
    }
    return all;
  }

  #addChild(edge: number): number {
    const child = this.#children.size + 1;
    if (child > MAX_NODES)
      throw new InputError(`the distinct names and addresses have more than ${MAX_NODES} octets`);
    this.#children.set(edge, child);
    return child;
  }
}

const edgeOf = (node: number, text: Octets, at: number): number =>
  node * (LARGE_ARC + 1) + Math.min(text.charCodeAt(at), LARGE_ARC);
