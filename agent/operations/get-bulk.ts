// GETBULK (RFC 3416 section 4.2.3).
import { ignore, type Pending } from "../base/pending.js";
import { isEndOfMibView, type Varbind, varbindSize } from "../message/pdu.js";
import type { Outcome } from "../message/response.js";
import { BulkTruncated, type SearchRange, type Walk } from "../tree/walk.js";
import { failureAt, type Scope } from "./scope.js";
import { walk } from "./walker.js";

export interface BulkCounts {
  readonly nonRepeaters: number;
  readonly maxRepetitions: number;
  /** The bytes that the varbinds should fit. */
  readonly room: number;
  /** The bytes that the first varbind may take, so that one long value still gets through. */
  readonly roomForOne: number;
}

/** The size of the shortest varbind. */
const MIN_VARBIND_SIZE = 7;
/** Few varbinds are shorter, so more repetitions than fit at this size are not worth fetching. */
const USUAL_VARBIND_SIZE = 16;
/** How many scalars' handlers may start ahead of their turn. */
const LOOK_AHEAD = 64;

export function getBulk(
  scope: Scope,
  ranges: readonly SearchRange[],
  counts: BulkCounts,
): Pending<Outcome> {
  const repeaters = Math.max(ranges.length - Math.max(counts.nonRepeaters, 0), 1);
  const fitting = Math.ceil(counts.room / USUAL_VARBIND_SIZE / repeaters);
  const repetitions = Math.min(counts.maxRepetitions, fitting);
  const walkers = ranges.map((range, at) =>
    walk(scope, range, at < counts.nonRepeaters ? 1 : repetitions),
  );
  const run = walkers.length === 1 ? walkers[0]!.firstRun?.() : undefined;
  return (run && answerFrom(run, counts)) ?? new Bulk(scope, walkers, counts).fill();
}

/**
 * The fast path for the usual GETBULK, which follows one column. Returns undefined unless the run
 * holds all that is wanted, or all that fits.
 */
function answerFrom(run: readonly Varbind[], counts: BulkCounts): Outcome | undefined {
  for (let at = 0, left = counts.room; at < run.length; at++) {
    if ((left -= varbindSize(run[at]!)) < 0) return at > 0 ? run.slice(0, at) : undefined;
  }
  return run.length === counts.maxRepetitions ? run : undefined;
}

class Bulk {
  readonly #varbinds: Varbind[] = [];
  readonly #nonRepeaters: number;
  readonly #repeaters: number;
  readonly #wanted: number;
  #left: number;
  /** How many repeaters have reached the end in this repetition. */
  #ended = 0;
  /** Steps that were begun before their turn, in the order that they are due. */
  #begun: Pending<Varbind>[] | undefined;
  #stopAt: number | undefined;
  /** Whether a wait has ended after `#stopAt`. */
  #isLate = false;

  constructor(
    private readonly scope: Scope,
    private readonly walkers: readonly Walk[],
    private readonly counts: BulkCounts,
  ) {
    this.#nonRepeaters = Math.min(Math.max(counts.nonRepeaters, 0), walkers.length);
    this.#repeaters = walkers.length - this.#nonRepeaters;
    this.#wanted = this.#nonRepeaters + this.#repeaters * Math.max(counts.maxRepetitions, 0);
    this.#left = counts.room;
  }

  fill(): Pending<Outcome> {
    while (this.#varbinds.length < this.#wanted) {
      const turn = this.#turn();
      let found: Pending<Varbind>;
      try {
        found = this.#begun?.shift() ?? this.walkers[turn]!.next();
      } catch (error) {
        return failureAt(turn + 1, error);
      }
      if (found instanceof Promise) return this.#await(found, turn);
      if (!this.#add(found, turn)) break;
    }
    return this.#varbinds;
  }

  /** The position of the request varbind that the next response varbind answers. */
  #turn(): number {
    const done = this.#varbinds.length;
    if (done < this.#nonRepeaters) return done;
    return this.#nonRepeaters + ((done - this.#nonRepeaters) % this.#repeaters);
  }

  /** Returns whether to continue. */
  #add(varbind: Varbind, turn: number): boolean {
    const size = varbindSize(varbind);
    // Reason (1): the message is full.
    if (size > (this.#varbinds.length === 0 ? this.counts.roomForOne : this.#left)) return false;
    this.#varbinds.push(varbind);
    if ((this.#left -= size) < MIN_VARBIND_SIZE) return false;
    if (turn < this.#nonRepeaters) return true;

    if (isEndOfMibView(varbind)) this.#ended++;
    if (turn < this.walkers.length - 1) return true;
    // Reason (2): every repeater has ended. Reason (3): handlers have taken long.
    const allEnded = this.#ended === this.#repeaters;
    this.#ended = 0;
    return !allEnded && !this.#isLate;
  }

  #await(pending: Promise<Varbind>, turn: number): Promise<Outcome> {
    const stopAt = (this.#stopAt ??= performance.now() + this.scope.request.timeout);
    if (!this.#begun?.length) this.#beginOthers(turn);
    if (turn >= this.#nonRepeaters) {
      const repetitionsLeft = (this.#wanted - this.#varbinds.length - 1) / this.#repeaters;
      this.walkers[turn]!.lookAhead(Math.min(Math.floor(repetitionsLeft), LOOK_AHEAD));
    }
    return pending.then(
      (found) => {
        this.#isLate = performance.now() >= stopAt;
        return this.#add(found, turn) ? this.fill() : this.#varbinds;
      },
      (error: unknown) =>
        error instanceof BulkTruncated ? this.#varbinds : failureAt(turn + 1, error),
    );
  }

  /** Starts the rest of this repetition, so that its handlers run concurrently. */
  #beginOthers(turn: number): void {
    const due = Math.min(this.#wanted - this.#varbinds.length - 1, this.#left / MIN_VARBIND_SIZE);
    this.#begun = this.walkers.slice(turn + 1, turn + 1 + due).map((walker) => {
      const step = (async () => walker.next())();
      step.catch(ignore); // Its turn may never come.
      return step;
    });
  }
}
