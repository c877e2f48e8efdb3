import type { Limits } from "../config/limit-options.js";
import { ignore } from "../base/pending.js";
import { Overload } from "../tree/request.js";

/** While the agent closes, queued SETs may still begin for this share of `handlerTimeout`. */
const CLOSING_SHARE = 0.1;

/** Runs SETs one at a time, in the order that they came. */
export class SetQueue {
  /** How many turns have begun. */
  turns = 0;
  #tail: Promise<void> = Promise.resolve();
  #length = 0;
  #lastCall = Infinity;

  constructor(private readonly limits: Pick<Limits, "maxQueuedSets" | "handlerTimeout">) {}

  /**
   * Runs `work` once all before it has ended, or `refuse` if that is too long after `close`. Throws
   * an Overload if too much is waiting.
   */
  run<Result>(work: () => Promise<Result>, refuse = work): Promise<Result> {
    if (this.#length >= this.limits.maxQueuedSets) throw new Overload();
    this.#length++;
    const result = this.#tail
      .then(() => {
        this.turns++;
        return performance.now() > this.#lastCall ? refuse() : work();
      })
      .finally(() => this.#length--);
    this.#tail = result.then(ignore, ignore);
    return result;
  }

  /** Quick SETs still run, but closing does not wait one timeout for each SET to a hung handler. */
  close(): void {
    this.#lastCall = performance.now() + this.limits.handlerTimeout * CLOSING_SHARE;
  }
}
