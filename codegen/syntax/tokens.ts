export const Kind = { End: 0, Word: 1, Number: 2, Text: 3, Binary: 4, Symbol: 5 } as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

/** How far the parser may look ahead. */
export const LOOKAHEAD = 200;

const SIZE = 4 * 256;
const MASK = SIZE - 1;

/**
 * The tokens around the parser's place, in a ring, so that a large file needs no more memory than a
 * small one. A string keeps its opening quote, so that it is never taken for a keyword.
 */
export class Tokens {
  /** How many tokens were pushed in all. */
  count = 0;
  /** The offset at which to look for the next module. */
  end: number;
  /** Whether END was found. */
  closed = false;
  readonly #kinds = new Uint8Array(SIZE);
  readonly #starts = new Int32Array(SIZE);
  readonly #texts = Array<string>(SIZE).fill("");

  constructor(end: number) {
    this.end = end;
  }

  push(kind: Kind, text: string, start: number): void {
    const slot = this.count++ & MASK;
    this.#kinds[slot] = kind;
    this.#texts[slot] = text;
    this.#starts[slot] = start;
  }

  /** Removes the last token, and returns where it started. */
  pop(): number {
    return this.#starts[--this.count & MASK]!;
  }

  kind(index: number): Kind {
    return index < this.count ? (this.#kinds[index & MASK] as Kind) : Kind.End;
  }

  text(index: number): string {
    return index < this.count ? this.#texts[index & MASK]! : "";
  }

  start(index: number): number {
    return index < this.count ? this.#starts[index & MASK]! : this.end;
  }
}
