// Finds a capture's communities in values, indexes and names, so that none is written.
import { Tag } from "../../agent/ber/tag.js";
import type { Varbind } from "../../agent/message/pdu.js";

/** Shorter communities, and these two, occur in ordinary text. They count only as a whole value. */
const MIN_DISTINCTIVE_LENGTH = 4;
const ORDINARY_WORDS = ["public", "private"];

const isLetter = (code = 0): boolean =>
  (code >= 0x41 && code <= 0x5a) || (code >= 0x61 && code <= 0x7a);

export class Communities {
  /** The lengths of the distinctive communities, by their first two octets. */
  readonly #lengths = new Map<number, Set<number>>();
  /** Marks the octets that a community starts with, to pass over most text quickly. */
  readonly #isInitial = new Uint8Array(256);

  /** Text has a character for each octet. */
  constructor(private readonly names: ReadonlySet<string>) {
    for (const name of names) {
      this.#isInitial[name.charCodeAt(0)] = 1;
      if (name.length < MIN_DISTINCTIVE_LENGTH) continue;
      const start = name.charCodeAt(0) * 256 + name.charCodeAt(1);
      this.#lengths.set(start, (this.#lengths.get(start) ?? new Set<number>()).add(name.length));
    }
  }

  /** Whether the index or the value spells a community. */
  occurIn({ oid, value }: Varbind): boolean {
    if (this.#occurAsWord(oid, [])) return true;
    if (value.tag === Tag.Oid) return this.#occurAsWord(value.data, []);
    return value.tag === Tag.OctetString && this.occurInText(value.data);
  }

  occurInText(text: Uint8Array): boolean {
    const isWhole = this.#isInitial[text[0] ?? 0] === 1 && this.names.has(textOf(text));
    return isWhole || this.#occurAsWord(text, ORDINARY_WORDS);
  }

  /** A community within a longer run of letters is a coincidence, unless an option precedes it. */
  #occurAsWord(codes: Uint8Array | readonly number[], except: readonly string[]): boolean {
    for (let at = 0; at + MIN_DISTINCTIVE_LENGTH <= codes.length; at++) {
      if (codes[at]! > 0xff || this.#isInitial[codes[at]!] === 0) continue;
      if (isLetter(codes[at - 1]) && codes[at - 2] !== 0x2d) continue;
      for (const length of this.#lengths.get(codes[at]! * 256 + codes[at + 1]!) ?? []) {
        if (isLetter(codes[at + length])) continue;
        const word = textOf(codes.slice(at, at + length));
        if (this.names.has(word) && !except.includes(word)) return true;
      }
    }
    return false;
  }
}

const textOf = (codes: Uint8Array | readonly number[]): string =>
  Buffer.from(codes as Uint8Array).toString("latin1");
