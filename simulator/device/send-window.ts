/** Fewer notifications than a receiver's default socket buffer holds. */
const WINDOW_SIZE = 64;
/** An unacknowledged inform frees its slot after this time, so a dead target delays little. */
const SLOT_TIMEOUT_MS = 100;

/** Limits the notifications in flight. If a burst were sent at once, most would be lost or duplicated. */
export class SendWindow {
  #free = WINDOW_SIZE;
  readonly #queue: (() => void)[] = [];

  async run<Result>(send: () => Promise<Result>): Promise<Result> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((enter) => this.#queue.push(enter));

    let isReleased = false;
    const release = (): void => {
      if (isReleased) return;
      isReleased = true;
      clearTimeout(timer);
      const next = this.#queue.shift();
      if (next) next();
      else this.#free++;
    };
    const timer = setTimeout(release, SLOT_TIMEOUT_MS);
    return send().finally(release);
  }
}
