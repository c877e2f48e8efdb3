/**
 * Hands out the IDs of changes. An ID is the change's time in milliseconds, or else one more than
 * the last. So IDs are in order, and none is used again after a restart.
 */
export class ChangeIds {
  #last = 0;

  next(): number {
    return (this.#last = Math.max(Date.now(), this.#last + 1));
  }

  /** Takes note of a stored ID, as the clock may have been set back since. */
  reserve(id: number): void {
    this.#last = Math.max(this.#last, id);
  }
}
