import { oneLine } from "../../support/one-line.js";
import { RateLimiter } from "../../support/rate-limiter.js";

/** Prints a fleet's warnings without repeats. */
export class Warnings {
  /** Every thread reports the same errors in a source. */
  readonly #said = new Set<string>();
  #limiter: RateLimiter | undefined;

  constructor(private readonly write: (message: string) => void) {}

  say(warning: string): void {
    const message = oneLine(warning);
    if (this.#limiter) {
      if (this.#limiter.allows(message)) this.write(message);
    } else if (!this.#said.has(message)) {
      this.#said.add(message);
      this.write(message);
    }
  }

  /** Starts rate limiting. Once the lab runs, thousands of devices may report the same problem. */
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
