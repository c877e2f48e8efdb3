/** Fewer than a receiver's socket holds by default. */
const WINDOW_SIZE = 64;
/** An inform that is not answered by then gives up its place, so a dead target holds up little. */
const SLOT_TIMEOUT_MS = 100;

/** Lets a burst of informs out as they are answered. Sent all at once, most would be lost or doubled. */
export class InformWindow {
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
