import type { Position } from "../model/diagnostics.js";

/** V8 makes a substring this long a view, which keeps the whole file's text in memory. */
const SHORTEST_VIEW = 13;

/** A copy of a piece of a file that does not hold on to the rest. */
export const copyString = (text: string): string =>
  text.length < SHORTEST_VIEW ? text : [text[0], text.slice(1)].join("");

/** Maps a file's offsets to lines and columns. */
export class Source {
  readonly path: string;
  readonly #lineStarts: Int32Array;

  constructor(path: string, text: string) {
    this.path = path;
    let starts = new Int32Array(1 + (text.length >> 5));
    let lines = 1;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
      if (lines === starts.length) {
        const full = starts;
        starts = new Int32Array(2 * lines);
        starts.set(full);
      }
      starts[lines++] = at + 1;
    }
    this.#lineStarts = starts.subarray(0, lines);
  }

  /** The line of an offset, counted from 1. */
  lineOf(offset: number): number {
    const starts = this.#lineStarts;
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  locate(offset: number): Position {
    const line = this.lineOf(offset);
    return { line, column: offset - this.#lineStarts[line - 1]! + 1 };
  }
}
