// MIB views (RFC 3415 section 2.4).
import { compareOids, justBefore, justPast, MAX_ARC, type Oid } from "../ber/oid.js";

/** A row of vacmViewTreeFamilyTable. */
export interface Family {
  readonly subtree: Oid;
  /** The places in `subtree` where any arc matches: the zero bits of the RFC's mask. */
  readonly wildcards?: readonly number[];
  readonly included: boolean;
}

export type Coverage = "all" | "some" | "none";

const ANY = -1;

interface Pattern {
  readonly arcs: Oid;
  readonly included: boolean;
}

export class View {
  /** Strongest first, so the first match decides. */
  readonly #patterns: readonly Pattern[];
  readonly #coverage = new WeakMap<Oid, Coverage>();

  constructor(readonly families: readonly Family[]) {
    // The longest subtree wins, then the greatest. Of two equal ones, the exclusion does.
    this.#patterns = families
      .toSorted(
        (a, b) =>
          b.subtree.length - a.subtree.length ||
          compareOids(b.subtree, a.subtree) ||
          Number(a.included) - Number(b.included),
      )
      .map(({ subtree, wildcards, included }) => ({
        arcs: subtree.map((arc, at) => (wildcards?.includes(at) ? ANY : arc)),
        included,
      }));
  }

  includes(oid: Oid): boolean {
    return this.#decider(oid)?.included ?? false;
  }

  /** Whether a family excludes it, which is more than that none includes it. */
  excludes(oid: Oid): boolean {
    return this.#decider(oid)?.included === false;
  }

  /** How much is in view at and beneath `prefix`. Remembered for as long as that array lives. */
  coverage(prefix: Oid): Coverage {
    let coverage = this.#coverage.get(prefix);
    if (coverage === undefined) {
      const included = this.includes(prefix);
      const hasException = this.#patterns.some(
        (pattern) =>
          pattern.included !== included &&
          pattern.arcs.length > prefix.length &&
          agreement(pattern.arcs, prefix) === prefix.length,
      );
      coverage = hasException ? "some" : included ? "all" : "none";
      this.#coverage.set(prefix, coverage);
    }
    return coverage;
  }

  /** Where a search may go on from a hidden OID and miss nothing; undefined if nothing is left. */
  skip(hidden: Oid): Oid | undefined {
    const exclusion = this.#decider(hidden);
    let nearest = exclusion && justPast(hidden.slice(0, exclusion.arcs.length));
    for (const pattern of this.#patterns) {
      if (pattern === exclusion) break;
      const match = pattern.included && firstMatchAfter(pattern.arcs, hidden);
      if (match && (!nearest || compareOids(match, nearest) < 0)) nearest = justBefore(match);
    }
    return nearest;
  }

  #decider(oid: Oid): Pattern | undefined {
    for (const pattern of this.#patterns) {
      if (agreement(pattern.arcs, oid) === pattern.arcs.length) return pattern;
    }
    return undefined;
  }
}

export const EVERYTHING = new View([{ subtree: [], included: true }]);
export const NOTHING = new View([]);

/** How many leading arcs match. */
function agreement(pattern: Oid, oid: Oid): number {
  const shared = Math.min(pattern.length, oid.length);
  let at = 0;
  while (at < shared && (pattern[at] === oid[at] || pattern[at] === ANY)) at++;
  return at;
}

/** The least OID that the pattern matches beyond one that it does not. */
function firstMatchAfter(pattern: Oid, oid: Oid): Oid | undefined {
  const leastFrom = (at: number): Oid => pattern.slice(at).map((arc) => Math.max(arc, 0));
  const agreed = agreement(pattern, oid);
  if (agreed === oid.length || oid[agreed]! < pattern[agreed]!) {
    return [...oid.slice(0, agreed), ...leastFrom(agreed)];
  }
  for (let at = agreed - 1; at >= 0; at--) {
    if (pattern[at] === ANY && oid[at]! < MAX_ARC) {
      return [...oid.slice(0, at), oid[at]! + 1, ...leastFrom(at + 1)];
    }
  }
  return undefined;
}
