import { ignore } from "../ground/pending.js";
import { Overload } from "../tree/request.js";

/** Runs SETs one at a time, in the order that they came. */
export class SetQueue {
  #tail: Promise<void> = Promise.resolve();
  #length = 0;

  constructor(private readonly limits: { readonly maxQueuedSets: number }) {}

  /** Runs `work` once all before it has ended. Throws an Overload if too much is waiting. */
  run<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#length >= this.limits.maxQueuedSets) throw new Overload();
    this.#length++;
    const result = this.#tail.then(work).finally(() => this.#length--);
    this.#tail = result.then(ignore, ignore);
    return result;
  }
}
