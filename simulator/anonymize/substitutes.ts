// Random substitutes. Within a run each original has one, and no two originals have the same.
import { randomInt } from "node:crypto";
import type { Octets } from "../replacement/octets.js";
import { isHarmless } from "./harmless-text.js";
import { IpMap } from "./ip-map.js";

const DIGITS = "0123456789";
const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const SECRET_LENGTH = 12;
/** After so many draws a substitute may be an original: a recording can have all of 0 to 9. */
const MAX_STRICT_DRAWS = 20;
const MAX_DRAWS_PER_LENGTH = 200;
/** The characters between words, which stay. */
const SEPARATORS = String.raw`\0\t\n\r .,:;/\\_@()[\]=+"'-`;
const WORD = new RegExp(`[^${SEPARATORS}]+`, "g");
/** Zero, broadcast, and the groups of IEEE 802.1 and of Cisco's protocols. */
const WELL_KNOWN_MAC = /^(?:\0{6}|\xff{6}|\x01\x80\xc2\0\0|\x01\0\x0c[\xcc\xcd\xdd]{2})/;

/** One kind of substitute. */
class Draws {
  readonly #substitutes = new Map<Octets, Octets>();
  readonly #taken = new Set<Octets>();

  /** `draw` is given the number of draws so far. */
  substitute(original: Octets, draw: (draws: number) => Octets): Octets {
    let substitute = this.#substitutes.get(original);
    for (let draws = 0; substitute === undefined; draws++) {
      const drawn = draw(draws);
      const isOriginal = drawn === original || this.#substitutes.has(drawn);
      if (!this.#taken.has(drawn) && (!isOriginal || draws > MAX_STRICT_DRAWS)) substitute = drawn;
    }
    this.#substitutes.set(original, substitute);
    this.#taken.add(substitute);
    return substitute;
  }
}

const oneOf = (alphabet: string): string => alphabet[randomInt(alphabet.length)]!;
const octetFrom = (least: number, end = 256): Octets => String.fromCharCode(randomInt(least, end));

export class Substitutes {
  readonly ips = new IpMap();
  readonly #macs = new Draws();
  readonly #words = new Draws();
  readonly #secrets = new Draws();
  readonly #binaries = new Draws();

  /**
   * An IP or MAC address.
   * A MAC address becomes a locally administered one. No host's IPv4 address starts with
   * one of its later octets, so a search for the originals finds none there by chance.
   */
  address(address: Octets): Octets {
    if (address.length !== 6) return this.ips.substitute(address);
    if (WELL_KNOWN_MAC.test(address)) return address;
    const first = address.charCodeAt(0) % 2 === 0 ? "\x02" : "\x03";
    return this.#macs.substitute(
      address,
      () => first + "12345".replace(/./g, () => octetFrom(224, 255)),
    );
  }

  /** Replaces each word with one of the same form, so that a name still matches within a path. */
  text(text: Octets, isKept?: (word: Octets) => boolean): Octets {
    return text.replace(WORD, (word) => (isKept?.(word) ? word : this.#word(word)));
  }

  /** Shows neither the length nor the form. */
  secret(secret: Octets): Octets {
    const draw = (): Octets => Array.from({ length: SECRET_LENGTH }, () => oneOf(LETTERS)).join("");
    return this.#secrets.substitute(secret, draw);
  }

  /** Zeros stay, since they are mostly padding. */
  binary(octets: Octets): Octets {
    return this.#binaries.substitute(octets, () => octets.replace(/[^\0]/g, () => octetFrom(1)));
  }

  #word(word: Octets): Octets {
    const lower = word.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
    const draw = (draws: number): Octets => {
      // Signs and other scripts become letters too, so short substitutes can run out.
      const form = lower + "a".repeat(Math.floor(draws / MAX_DRAWS_PER_LENGTH));
      const drawn = form.replace(/[^]/g, (each) => oneOf(DIGITS.includes(each) ? DIGITS : LETTERS));
      // Harmless words stay as they are, so one of them could make two rows the same.
      return isHarmless(drawn) && !isHarmless(lower) ? draw(draws + 1) : drawn;
    };
    const substitute = this.#words.substitute(lower, draw);
    return substitute.replace(/[a-z]/g, (letter, at: number) =>
      /[A-Z]/.test(word[at] ?? "") ? letter.toUpperCase() : letter,
    );
  }
}
