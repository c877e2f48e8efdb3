import { compareOids, type Oid } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import type { Varbind } from "../message/pdu.js";
import { isBefore } from "./region.js";

/** The varbinds that a delegate has returned and that the walk has not reached yet. */
export class ReadAhead {
  readonly #varbinds: Varbind[] = [];
  #place = 0;
  /** Set if the delegate has nothing more before this end. */
  #exhausted: { readonly end: Oid | undefined } | undefined;

  /** For a registration or an upstream agent that the walk skips. */
  static nothing(): ReadAhead {
    const none = new ReadAhead();
    none.#exhausted = { end: undefined };
    return none;
  }

  /**
   * Keeps an answer as far as its OIDs increase and lie before `end`, the end of the range that was
   * asked for. Returns undefined if the first OID is already out of order.
   */
  static of(answer: readonly Varbind[], least: Oid, end: Oid | undefined): ReadAhead | undefined {
    const ahead = new ReadAhead();
    const kept = ahead.#varbinds;
    for (const varbind of answer) {
      // keepalived answers from past the end, and skips what its other registrations hold.
      if (varbind.value.tag === Tag.EndOfMibView || !isBefore(varbind.oid, end)) {
        // net-snmp's subagents end a GetBulk too early, so only the first repetition is trusted.
        if (kept.length === 0) ahead.#exhausted = { end };
        return ahead;
      }
      const last = kept.at(-1)?.oid;
      if (last ? compareOids(varbind.oid, last) <= 0 : compareOids(varbind.oid, least) < 0) break;
      kept.push(varbind);
    }
    return kept.length > 0 ? ahead : undefined;
  }

  /** The varbind after the one that was last returned, if it is known and lies before `end`. */
  advance(end: Oid | undefined): Varbind | undefined {
    if (this.#place + 1 >= this.#varbinds.length) return undefined;
    const varbind = this.#varbinds[++this.#place]!;
    return isBefore(varbind.oid, end) ? varbind : undefined;
  }

  /** The first varbind from `least` up to `end`; "unknown" if the delegate must be asked again. */
  first(least: Oid, end: Oid | undefined): Varbind | "none" | "unknown" {
    for (; this.#place < this.#varbinds.length; this.#place++) {
      const varbind = this.#varbinds[this.#place]!;
      if (compareOids(varbind.oid, least) >= 0)
        return isBefore(varbind.oid, end) ? varbind : "none";
    }
    const known = this.#exhausted;
    return known && !(known.end && isBefore(known.end, end)) ? "none" : "unknown";
  }
}
