import { printable } from "../support/text.js";

/** Writes a result to standard output. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** Writes a message to standard error. */
export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

const REDRAW_MS = 100;

/** A line of progress that rewrites itself. It shows only on a terminal, and only in a long run. */
export class Progress {
  #drawnAt = performance.now();
  #showing = false;

  update(text: string): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = performance.now();
    this.#showing = true;
    process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (this.#showing) process.stderr.write("\r\x1b[K");
    this.#showing = false;
  }
}
