// The addresses, names and serial numbers to replace, and the search for them in any encoding.
import { addressesIn, type WrittenAddress } from "./address-text.js";
import { Dictionary, type Found } from "./dictionary.js";
import { type Edit, withoutOverlaps } from "./edits.js";
import type { Octets } from "./octets.js";

/** A string this long that has a digit is recognised even in the middle of a word. */
const UNMISTAKABLE_LENGTH = 8;

export interface Match<Item> extends Found<Item> {
  /** Both are present for an address that is written as text. */
  readonly address?: Octets;
  readonly format?: WrittenAddress["format"];
}

/** Each original has an item, from which the caller makes its substitute. */
export class Originals<Item> {
  /** Addresses and other binary identifiers. */
  readonly binary = new Dictionary<Item>();
  readonly #words = new Dictionary<Item>();

  /** A name or a serial number. Its case does not matter. */
  addWord(word: Octets, item: Item): void {
    this.#words.add(word.toLowerCase(), item);
  }

  /** Known words, and the addresses for which `itemOf` has an item: by default the known ones. */
  inText(
    text: Octets,
    itemOf = ({ address }: WrittenAddress): Item | undefined => this.binary.get(address),
  ): Match<Item>[] {
    const addresses = addressesIn(text).flatMap((written) => {
      const item = itemOf(written);
      return item === undefined ? [] : [{ ...written, item }];
    });
    const words = this.#words.findAll(text.toLowerCase(), ({ start, end }) => {
      if (end - start >= UNMISTAKABLE_LENGTH && isSerialLike(text.slice(start, end))) return true;
      return !splitsWord(text, start) && !splitsWord(text, end);
    });
    return withoutOverlaps([...addresses, ...words]);
  }
}

const isSerialLike = (word: Octets): boolean => /^[\da-z]+$/i.test(word) && /\d{4}/.test(word);

const splitsWord = (text: Octets, at: number): boolean =>
  at > 0 && /^[\da-z]{2}$/i.test(text.slice(at - 1, at + 1));

/** The edit that puts a substitute in the place of a match, in the same notation. */
export function editOf<Found extends Match<unknown>>(
  match: Found,
  substitute: Octets,
): Found & Edit {
  return { ...match, substitute: match.format?.(substitute) ?? substitute };
}
