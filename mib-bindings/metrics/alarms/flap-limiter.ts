// A token bucket for each alarm, so that one that flaps cannot flood the managers.

/** How many notifications about one alarm may follow each other without a pause. */
const BURST = 10;
/** After a burst, one more may be sent in each such number of milliseconds. */
const FLAP_INTERVAL = 2000;
const FIRST_SWEEP = 1000;

export class FlapLimiter {
  /** When each bucket will be full again. A full one needs no entry. */
  readonly #fullAt = new Map<string, number>();
  #sweepAt = FIRST_SWEEP;

  /** Takes a token, if there is one. */
  take(key: string): boolean {
    const now = performance.now();
    const backlog = Math.max((this.#fullAt.get(key) ?? now) - now, 0);
    if (backlog > (BURST - 1) * FLAP_INTERVAL) return false;
    this.#fullAt.set(key, now + backlog + FLAP_INTERVAL);
    if (this.#fullAt.size >= this.#sweepAt) this.#sweep(now);
    return true;
  }

  #sweep(now: number): void {
    for (const [key, fullAt] of this.#fullAt) if (fullAt <= now) this.#fullAt.delete(key);
    this.#sweepAt = Math.max(FIRST_SWEEP, 2 * this.#fullAt.size);
  }
}
