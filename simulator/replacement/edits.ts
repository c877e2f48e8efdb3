// Puts substitutes into values and indexes.
import type { Oid } from "../../agent/ber/oid.js";
import { type Octets, toBytes } from "./octets.js";

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly substitute: Octets;
  /** In an index: the arc that holds the length of the string which is edited. */
  readonly lengthAt?: number | undefined;
}

/** Sorts spans, and drops each that overlaps an earlier or a longer one. */
export function withoutOverlaps<Item extends Span>(spans: Item[]): Item[] {
  let reached = 0;
  return spans
    .sort((a, b) => a.start - b.start || b.end - a.end)
    .filter(({ start, end }) => start >= reached && (reached = end) > 0);
}

/** `edits` are in order. `between` may replace the rest. */
export function editOctets(
  octets: Octets,
  edits: readonly Edit[],
  between = (rest: Octets): Octets => rest,
): Octets {
  let edited = "";
  let reached = 0;
  for (const { start, end, substitute } of edits) {
    edited += between(octets.slice(reached, start)) + substitute;
    reached = end;
  }
  return edited + between(octets.slice(reached));
}

/** `edits` are in order. */
export function editOid(oid: Oid, edits: readonly Edit[]): Oid {
  const arcs = [...oid];
  for (const { start, end, substitute, lengthAt } of edits.toReversed()) {
    arcs.splice(start, end - start, ...toBytes(substitute));
    if (lengthAt !== undefined) arcs[lengthAt]! += substitute.length - (end - start);
  }
  return arcs;
}
