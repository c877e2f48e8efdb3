import type { Definition, Name } from "./ast.js";
import { detached } from "./source.js";

/** Keeps what it takes to tell a node's OID and kind. Memory is most of the cost of a large load. */
export class Outliner {
  /** A name that is used often is kept once, with the place of its first use. */
  readonly #names = new Map<string, Name>();

  outline(definition: Definition): Definition {
    const { name, at, macro, oid, syntax, accessKeyword, elements, lastUpdated } = definition;
    if (oid?.anchor) oid.anchor = this.#shared(oid.anchor);
    return {
      name: detached(name),
      at,
      macro,
      oid,
      syntax: syntax && this.#shared(syntax),
      accessKeyword: accessKeyword && this.#shared(accessKeyword),
      elements: elements && [],
      lastUpdated: lastUpdated && detached(lastUpdated),
    };
  }

  #shared({ name, at }: Name): Name {
    let shared = this.#names.get(name);
    if (!shared) {
      shared = { name: detached(name), at };
      this.#names.set(shared.name, shared);
    }
    return shared;
  }
}
