// The claims of one context, and which of them counts where (RFC 2741 section 7.1.4.1).
import { compareOids, earlier, type Oid, startsWith } from "../ber/oid.js";
import type { Engine } from "../engine/engine.js";
import type { Varbind } from "../message/pdu.js";
import type { Failure } from "../message/response.js";
import { OidList } from "../tree/oid-list.js";
import type { SearchRange, AccessContext, Walk } from "../tree/walk.js";
import type { Subtree } from "../tree/subtree.js";
import type { Overlay, Tree } from "../tree/tree.js";
import { type Claim, isEngineSubtree, OWN_PRIORITY } from "./registration.js";
import { DistributedSet } from "./distributed-set.js";
import { firstOidPast, type Region } from "./region.js";
import { DelegatingWalker } from "./walker.js";

/** The claims to one OID, the strongest first. */
interface DuplicateSubtree {
  readonly oid: Oid;
  readonly claims: Claim[];
}

/** Adds a claim, unless its OID is taken at that priority. A context is made if need be. */
export function addClaim(engine: Engine, context: string, claim: Claim): boolean {
  const tree = engine.tree(context);
  const own = tree.overlapping(claim.oid);
  const isOurs = own !== undefined && compareOids(own.oid, claim.oid) === 0;
  if (isOurs && claim.terms.priority === OWN_PRIORITY) return false;
  return ((tree.overlay ??= new Claims(engine)) as Claims).add(claim);
}

export function removeClaim(engine: Engine, context: string, claim: Claim): void {
  const tree = engine.tree(context);
  const claims = tree.overlay as Claims;
  claims.remove(claim);
  if (claims.isEmpty) tree.overlay = undefined;
  if (context !== "" && tree.isEmpty) engine.contexts.delete(context);
}

/** Overlaps are settled when they are met, so a change costs the same however many there are. */
class Claims implements Overlay {
  readonly #list = new OidList<DuplicateSubtree>();

  constructor(private readonly engine: Engine) {}

  get isEmpty(): boolean {
    return this.#list.isEmpty;
  }

  add(claim: Claim): boolean {
    const { oid, terms } = claim;
    let rivals = this.#list.upTo(oid);
    if (!rivals || compareOids(rivals.oid, oid) !== 0) {
      this.#list.add((rivals = { oid, claims: [] }));
    }
    if (rivals.claims.some((rival) => rival.terms.priority === terms.priority)) return false;
    rivals.claims.push(claim);
    rivals.claims.sort((a, b) => a.terms.priority - b.terms.priority);
    return true;
  }

  remove(claim: Claim): void {
    const rivals = this.#list.upTo(claim.oid)!;
    rivals.claims.splice(rivals.claims.indexOf(claim), 1);
    if (rivals.claims.length === 0) this.#list.delete(rivals);
  }

  over(own: Subtree | undefined, oid: Oid): Claim | undefined {
    const claim = this.#narrowest(oid);
    if (!claim || !own) return claim;
    if (isEngineSubtree(own.oid)) return undefined;
    const lead = claim.oid.length - own.oid.length || OWN_PRIORITY - claim.terms.priority;
    return lead > 0 || claim.terms.hidesOwn ? claim : undefined;
  }

  walk(tree: Tree, sight: AccessContext, range: SearchRange, repetitions?: number): Walk {
    const stretchFrom = (oid: Oid): Region => this.#stretchFrom(tree, oid);
    return new DelegatingWalker({ ...sight, tree }, stretchFrom, range, repetitions);
  }

  write(
    tree: Tree,
    sight: AccessContext,
    varbinds: readonly Varbind[],
  ): Promise<Failure | undefined> {
    return new DistributedSet(this.engine, { ...sight, tree }, varbinds).perform();
  }

  #stretchFrom(tree: Tree, oid: Oid): Region {
    const near = tree.from(oid).item;
    const own = near && startsWith(oid, near.oid) ? near : undefined;
    const claim = this.over(own, oid);
    const end = this.#list.after(oid)?.oid;
    if (claim) {
      const ownEdge = own ? firstOidPast(own.oid) : near?.oid;
      return { claim, end: earlier(earlier(end, ownEdge), firstOidPast(claim.oid)) };
    }
    const liesInClaim = own && this.#narrowest(oid);
    return { end: liesInClaim ? earlier(end, firstOidPast(own.oid)) : end };
  }

  /** The strongest of the claims with the longest OID that holds this one. */
  #narrowest(oid: Oid): Claim | undefined {
    for (let rivals = this.#list.upTo(oid); rivals;) {
      const near = rivals.oid;
      let shared = 0;
      while (shared < near.length && near[shared] === oid[shared]) shared++;
      if (shared === near.length) return rivals.claims[0];
      // Any claim that holds the OID holds this neighbour too.
      rivals = this.#list.upTo(oid.slice(0, shared));
    }
    return undefined;
  }
}
