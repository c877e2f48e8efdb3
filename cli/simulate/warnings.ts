import { oneLine } from "../../support/one-line.js";
import { RateLimiter } from "../../support/rate-limiter.js";

/** A fleet's warnings, each said once. */
export class Warnings {
  /** Each thread finds the same faults in a source. */
  readonly #said = new Set<string>();
  #limiter: RateLimiter | undefined;

  constructor(private readonly write: (message: string) => void) {}

  say(warning: string): void {
    const message = oneLine(warning);
    if (this.#limiter) {
      if (this.#limiter.admits(message)) this.write(message);
    } else if (!this.#said.has(message)) {
      this.#said.add(message);
      this.write(message);
    }
  }

  /** For when the sources are read: from then on, thousands of devices may all have one trouble. */
  limit(): void {
    this.#said.clear();
    this.#limiter = new RateLimiter({
      summarize: (count) => this.write(`${count} more warnings in the last minute`),
    });
  }

  end(): void {
    this.#limiter?.endWindow();
  }
}
