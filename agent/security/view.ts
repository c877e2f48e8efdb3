// MIB views (RFC 3415 section 2.4).
import { compareOids, earlier, justBefore, justPast, MAX_ARC, type Oid } from "../ber/oid.js";

/** A row of vacmViewTreeFamilyTable. */
export interface Family {
  readonly subtree: Oid;
  /** The positions in `subtree` where any arc matches: the zero bits of the RFC's mask. */
  readonly wildcards?: readonly number[];
  readonly included: boolean;
}

export type Coverage = "all" | "some" | "none";

export class View {
  #tree: TrieNode | undefined;
  readonly #coverage = new WeakMap<Oid, Coverage>();

  constructor(readonly families: readonly Family[]) {}

  includes(oid: Oid): boolean {
    return this.#root.matchingFamily(oid)?.included ?? false;
  }

  /** Whether an `excluded` family matches it. An OID that no family matches is not excluded. */
  excludes(oid: Oid): boolean {
    return this.#root.matchingFamily(oid)?.included === false;
  }

  /** How much of the subtree `prefix` is in view. The result is cached by the array's identity. */
  coverage(prefix: Oid): Coverage {
    let coverage = this.#coverage.get(prefix);
    if (coverage === undefined) {
      const included = this.includes(prefix);
      coverage = this.#root.hasBeneath(prefix, !included) ? "some" : included ? "all" : "none";
      this.#coverage.set(prefix, coverage);
    }
    return coverage;
  }

  /** Where a walk can resume after a hidden OID; undefined if nothing more is in view. */
  skip(hidden: Oid): Oid | undefined {
    const exclusion = this.#root.matchingFamily(hidden);
    const inclusion = this.#root.inclusionAfter(hidden);
    return earlier(
      exclusion && justPast(hidden.slice(0, exclusion.subtree.length)),
      inclusion && justBefore(inclusion),
    );
  }

  get #root(): TrieNode {
    if (this.#tree) return this.#tree;
    const root = new TrieNode(0);
    for (const family of this.families) root.add(family);
    return (this.#tree = root);
  }
}

export const EVERYTHING = new View([{ subtree: [], included: true }]);
export const NOTHING = new View([]);

/** A trie of families by arc, so that lookup time does not grow with their number. */
class TrieNode {
  /** The family that wins among those that end at this node. */
  #family: Family | undefined;
  #any: TrieNode | undefined;
  readonly #byArc = new Map<number, TrieNode>();
  /** These two describe the families below this node. */
  #hasInclusion = false;
  #hasExclusion = false;
  /** The arcs that lead to an inclusion, in order. */
  #inclusiveArcs: number[] | undefined;

  constructor(private readonly depth: number) {}

  add(family: Family): void {
    const arc = family.subtree[this.depth];
    if (arc === undefined) {
      this.#family = stronger(this.#family, family);
      return;
    }
    if (family.included) this.#hasInclusion = true;
    else this.#hasExclusion = true;
    const isAny = family.wildcards?.includes(this.depth);
    const next = (isAny ? this.#any : this.#byArc.get(arc)) ?? new TrieNode(this.depth + 1);
    if (isAny) this.#any = next;
    else this.#byArc.set(arc, next);
    next.add(family);
  }

  matchingFamily(oid: Oid): Family | undefined {
    if (this.depth === oid.length) return this.#family;
    const exact = this.#byArc.get(oid[this.depth]!)?.matchingFamily(oid);
    return stronger(exact, this.#any?.matchingFamily(oid)) ?? this.#family;
  }

  /** Whether a family of one type starts beneath a prefix. */
  hasBeneath(prefix: Oid, included: boolean): boolean {
    if (this.depth === prefix.length) return included ? this.#hasInclusion : this.#hasExclusion;
    const matching = [this.#byArc.get(prefix[this.depth]!), this.#any];
    return matching.some((branch) => branch?.hasBeneath(prefix, included));
  }

  /** The first OID after `oid` at which an included family below this node starts. */
  inclusionAfter(oid: Oid): Oid | undefined {
    if (!this.#hasInclusion) return undefined;
    const arc = oid[this.depth];
    const within =
      arc === undefined
        ? undefined
        : earlier(this.#byArc.get(arc)?.inclusionAfter(oid), this.#any?.inclusionAfter(oid));
    return within ?? this.#inclusionFrom(oid.slice(0, this.depth), (arc ?? -1) + 1);
  }

  /** The least inclusion beneath `prefix` whose next arc is `least` or more. */
  #inclusionFrom(prefix: Oid, least: number): Oid | undefined {
    if (least > MAX_ARC) return undefined;
    const arcs = (this.#inclusiveArcs ??= [...this.#byArc]
      .flatMap(([arc, branch]) => (branch.#firstInclusion([]) ? arc : []))
      .sort((a, b) => a - b));
    const arc = arcs[countBelow(arcs, least)];
    return earlier(
      arc === undefined ? undefined : this.#byArc.get(arc)!.#firstInclusion([...prefix, arc]),
      this.#any && this.#any.#firstInclusion([...prefix, least]),
    );
  }

  #firstInclusion(prefix: Oid): Oid | undefined {
    return this.#family?.included ? prefix : this.#inclusionFrom(prefix, 0);
  }
}

/** The longest subtree wins, then the greatest. Of two equal ones, the exclusion does. */
function stronger(a: Family | undefined, b: Family | undefined): Family | undefined {
  if (!a || !b) return a ?? b;
  const order = a.subtree.length - b.subtree.length || compareOids(a.subtree, b.subtree);
  return order > 0 || (order === 0 && !a.included) ? a : b;
}

function countBelow(sorted: readonly number[], bound: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}
