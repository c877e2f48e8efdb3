import { oneLine } from "../../support/one-line.js";
import { Throttle } from "../throttle.js";

/** A fleet's warnings, each said once. */
export class Warnings {
  /** Each thread finds the same faults in a source. */
  readonly #said = new Set<string>();
  #throttle: Throttle | undefined;

  constructor(private readonly write: (message: string) => void) {}

  say(warning: string): void {
    const message = oneLine(warning);
    if (this.#throttle) {
      if (this.#throttle.admits(message, "warnings")) this.write(message);
    } else if (!this.#said.has(message)) {
      this.#said.add(message);
      this.write(message);
    }
  }

  /** For when the sources are read: from then on, thousands of devices may all have one trouble. */
  limit(): void {
    this.#said.clear();
    this.#throttle = new Throttle((count) =>
      this.write(`${count} more warnings in the last minute`),
    );
  }

  end(): void {
    this.#throttle?.endWindow();
  }
}
