import { InputError } from "../../support/errors.js";
import { formatOid, type Oid, startsWith } from "../ber/oid.js";
import type { Varbind } from "../message/pdu.js";
import type { Failure } from "../message/response.js";
import { type Cursor, OidList } from "./oid-list.js";
import type { SearchRange, AccessContext, Walk } from "./walk.js";
import type { MibHandler, Subtree } from "./subtree.js";

/** Subtrees that are answered elsewhere. They may overlap each other, and the tree's own. */
export interface Overlay {
  /** The handler that has priority over `own`, the local subtree, for an OID. */
  over(own: Subtree | undefined, oid: Oid): MibHandler | undefined;
  /** Only a GETBULK gives `repetitions`: how many steps it may take. */
  walk(tree: Tree, access: AccessContext, range: SearchRange, repetitions?: number): Walk;
  /** Performs a SET that includes some of its OIDs. It joins the engine's SET queue by itself. */
  write(
    tree: Tree,
    access: AccessContext,
    varbinds: readonly Varbind[],
  ): Promise<Failure | undefined>;
}

/** All that one context serves: subtrees that do not overlap, in OID order. */
export class Tree {
  overlay: Overlay | undefined;
  readonly #list = new OidList<Subtree>();

  /** A copy. */
  get subtrees(): readonly Subtree[] {
    return this.#list.toArray();
  }

  get isEmpty(): boolean {
    return this.#list.isEmpty && !this.overlay;
  }

  /** Adds all of them, or throws and adds none. */
  add(added: readonly Subtree[]): void {
    for (const [at, subtree] of added.entries()) {
      const other = this.overlapping(subtree.oid);
      if (other) {
        this.remove(added.slice(0, at));
        throw overlapError(other, subtree);
      }
      this.#list.add(subtree);
    }
  }

  remove(removed: readonly Subtree[]): void {
    for (const subtree of removed) this.#list.delete(subtree);
  }

  /** The subtree that holds an OID, or else the first one beneath it. */
  overlapping(oid: Oid): Subtree | undefined {
    const before = this.#list.upTo(oid);
    if (before && startsWith(oid, before.oid)) return before;
    const after = this.#list.after(oid);
    return after && startsWith(after.oid, oid) ? after : undefined;
  }

  /** The subtree that holds an OID. */
  find(oid: Oid): Subtree | undefined {
    const subtree = this.#list.upTo(oid);
    return subtree && startsWith(oid, subtree.oid) ? subtree : undefined;
  }

  /** What answers for an OID: one of these subtrees, or one of the overlay's. */
  handlerOf(oid: Oid): MibHandler | undefined {
    const own = this.find(oid);
    return this.overlay?.over(own, oid) ?? own;
  }

  /**
   * Starts at the subtree that holds an OID, or else at the first one after it. The cursor does not
   * see later changes to the tree.
   */
  from(oid: Oid): Cursor<Subtree> {
    return this.#list.from(oid);
  }
}

function overlapError(held: Subtree, added: Subtree): InputError {
  const [outer, inner] = held.oid.length <= added.oid.length ? [held, added] : [added, held];
  const clash = inner.name === outer.name ? "is served already" : `overlaps ${outer.name}`;
  return new InputError(`${inner.name} ${clash}, at ${formatOid(inner.oid)}`);
}
