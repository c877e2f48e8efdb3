import type { Definition, Name, OidSyntax, TypeSyntax } from "./ast.js";
import { detached } from "./source.js";

/** Keeps what it takes to tell a node's OID and kind. Memory is most of the cost of a large load. */
export class Outliner {
  readonly #definitions: Definition[] = [];
  /** A name that is used often is kept once, with the place of its first use. */
  readonly #names = new Map<string, Name>();

  /** In the order of the text: the lexer, which skims, is ahead of the parser. */
  definitions(): Definition[] {
    return this.#definitions.sort((a, b) => a.at - b.at);
  }

  addParsed(definition: Definition): void {
    const { name, at, macro, oid, syntax, accessKeyword, elements, lastUpdated } = definition;
    const shared = (used: Name): Name => this.name(used.name, used.at);
    if (oid?.anchor) oid.anchor = shared(oid.anchor);
    const [type, access] = [syntax && shared(syntax), accessKeyword && shared(accessKeyword)];
    const added = this.add(name, at, macro, oid, type, access, elements && []);
    added.lastUpdated = lastUpdated && detached(lastUpdated);
  }

  add(
    name: string,
    at: number,
    macro: Definition["macro"],
    oid: OidSyntax | undefined,
    syntax?: Name,
    accessKeyword?: Name,
    elements?: TypeSyntax[],
  ): Definition {
    const definition = {
      name: detached(name),
      at,
      macro,
      oid,
      syntax,
      accessKeyword,
      elements,
      lastUpdated: undefined,
    };
    this.#definitions.push(definition);
    return definition;
  }

  /** With `text`, the name stands somewhere after `at`. */
  name(name: string, at: number, text?: string): Name {
    let shared = this.#names.get(name);
    if (!shared) {
      shared = { name: detached(name), at: text?.indexOf(name, at + 1) ?? at };
      this.#names.set(shared.name, shared);
    }
    return shared;
  }
}
