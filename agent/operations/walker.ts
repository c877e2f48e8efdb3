import { compareOids, justBefore, type Oid, startsWith } from "../ber/oid.js";
import { Tag } from "../ber/tag.js";
import { END_OF_MIB_VIEW } from "../ber/value.js";
import { ignore, type Pending } from "../base/pending.js";
import type { Varbind } from "../message/pdu.js";
import type { Coverage } from "../security/view.js";
import type { Cursor } from "../tree/oid-list.js";
import type { SearchRange, Walk } from "../tree/walk.js";
import { walkStartOf, type Subtree } from "../tree/subtree.js";
import type { Scope } from "./scope.js";

const NO_RUN: readonly Varbind[] = [];

/** Only a GETBULK gives `repetitions`. */
export function walk(scope: Scope, range: SearchRange, repetitions?: number): Walk {
  const { tree } = scope;
  if (tree.overlay) return tree.overlay.walk(tree, scope, range, repetitions);
  return new Walker(scope, range.oid, range.includesStart, range.end, repetitions);
}

/** Steps through the tree's own variables in view from one OID on (RFC 3416 section 4.2.2). */
export class Walker implements Walk {
  readonly #scope: Scope;
  readonly #cursor: Cursor<Subtree>;
  readonly #end: Oid | undefined;
  /** The name to give endOfMibView: the last successor, or else the one asked for. */
  #last: Oid;
  /** Where the search goes on. It runs ahead of `#last` through what is hidden. */
  #after: Oid;
  /** Undefined at the end. */
  #subtree: Subtree | undefined;
  #coverage: Coverage = "none";
  /** How many variables are likely to be wanted that have not been read. */
  #unread: number;
  #run = NO_RUN;
  #inRun = 0;

  constructor(scope: Scope, start: Oid, includesStart = false, end?: Oid, repetitions = 1) {
    this.#unread = repetitions;
    this.#scope = scope;
    this.#end = end;
    this.#last = start;
    this.#after = includesStart ? justBefore(start) : start;
    this.#cursor = scope.tree.from(this.#after);
    this.#enter();
  }

  next(): Pending<Varbind> {
    if (this.#after === this.#subtree?.instance) this.#leave(); // A scalar has nothing more.
    while (this.#subtree) {
      if (this.#inRun < this.#run.length || this.#readRun()) return this.#run[this.#inRun++]!;
      const found = this.#subtree.next(this.#after, this.#scope.request);
      if (found instanceof Promise) return found.then((late) => this.#take(late) ?? this.next());
      const taken = this.#take(found);
      if (taken) return taken;
    }
    return { oid: this.#last, value: END_OF_MIB_VIEW };
  }

  firstRun(): readonly Varbind[] | undefined {
    return this.#subtree && this.#readRun() ? this.#run : undefined;
  }

  /** Starts the handlers of the next scalars, so that a GETBULK waits for them concurrently. */
  lookAhead(count: number): void {
    if (!this.#subtree) return;
    this.#scope.request.readsAhead = true;
    const upcoming = this.#cursor.copy();
    for (let left = count; left > 0; left--) {
      const subtree = upcoming.advance();
      if (!subtree?.instance || this.#isPastEnd(subtree.oid)) return;
      if (this.#coverageOf(subtree) === "none") continue;
      try {
        const value = subtree.get(subtree.instance, this.#scope.request);
        if (value instanceof Promise) value.catch(ignore);
      } catch {
        return; // The walk reports the same error when it gets there.
      }
    }
  }

  /**
   * A run is returned unfiltered, so none is read where a view, the range's end or v1 may hide a
   * part of it.
   */
  #readRun(): boolean {
    const subtree = this.#subtree!;
    if (this.#unread < 2 || !subtree.run) return false;
    const endsWithin = this.#end !== undefined && startsWith(this.#end, subtree.oid);
    if (this.#coverage !== "all" || endsWithin || this.#scope.hidesCounter64) return false;
    this.#run = subtree.run(this.#after, this.#unread, this.#scope.request);
    this.#inRun = 0;
    this.#unread -= this.#run.length;
    if (this.#run.length === 0) return false;
    this.#last = this.#after = this.#run.at(-1)!.oid;
    return true;
  }

  /** Returns what a subtree found if it may be shown, and moves on either way. */
  #take(found: Varbind | undefined): Varbind | undefined {
    const { view, hidesCounter64 } = this.#scope;
    if (!found) {
      this.#leave();
    } else if (this.#isPastEnd(found.oid)) {
      this.#subtree = undefined;
    } else if (this.#coverage === "some" && !view.includes(found.oid)) {
      this.#skipTo(view.skip(found.oid));
    } else if (hidesCounter64 && found.value.tag === Tag.Counter64) {
      this.#after = found.oid;
    } else {
      this.#last = this.#after = found.oid;
      return found;
    }
    return undefined;
  }

  #skipTo(oid: Oid | undefined): void {
    if (oid && startsWith(oid, this.#subtree!.oid)) this.#after = oid;
    else this.#leave();
  }

  #leave(): void {
    this.#cursor.advance();
    this.#enter();
  }

  /** Moves to the first subtree from the cursor on that has something in view. */
  #enter(): void {
    for (let subtree = this.#cursor.item; subtree; subtree = this.#cursor.advance()) {
      if (this.#isPastEnd(subtree.oid)) break;
      this.#coverage = this.#coverageOf(subtree);
      if (this.#coverage === "none") continue;
      if (!startsWith(this.#after, subtree.oid)) this.#after = walkStartOf(subtree);
      this.#subtree = subtree;
      return;
    }
    this.#subtree = undefined;
  }

  #coverageOf({ oid, instance, tag }: Subtree): Coverage {
    const { view, hidesCounter64 } = this.#scope;
    if (hidesCounter64 && tag === Tag.Counter64) return "none";
    const coverage = view.coverage(oid);
    if (coverage === "some" && instance) return view.includes(instance) ? "all" : "none";
    return coverage;
  }

  #isPastEnd(oid: Oid): boolean {
    return this.#end !== undefined && compareOids(oid, this.#end) >= 0;
  }
}
