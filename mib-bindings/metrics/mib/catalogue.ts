// The numbers and names given out so far. Nothing is ever taken out, so nothing is used twice.
import { hash } from "node:crypto";
import { nextId } from "../../../agent/base/integers.js";
import { type Entry, type Layout, layoutOf, namesOf } from "./layout.js";
import { joined, MAX_NAME, plainText, prefixOf } from "./names.js";
import { formatSignature, type Signature } from "./entry.js";
import type { Writer } from "../source.js";

/** Names made from data would otherwise grow the file for ever. */
export const MAX_METRICS = 2000;
const MAX_HELP = 2000;

/** The module's own definitions, after its prefix. */
const RESERVED = ["MIB", "Served", "Metrics", "Conformance", "Compliance", "Group", "Groups"]
  .concat("Label")
  .concat(Array.from({ length: 9 }, (_, at) => `Decimal${at + 1}`));

export class Catalogue {
  /** The two texts of the file that are the user's to edit. */
  organization = "Unknown";
  contact = "Unknown";
  readonly prefix: string;
  readonly #layouts = new Map<string, Layout>();
  readonly #numbers = new Set<number>();
  /** In lower case, as some managers ignore it. */
  readonly #names: Set<string>;
  /** By a stem in lower case, the first of its turns that may be free. */
  readonly #turns = new Map<string, number>();

  constructor(
    readonly moduleName: string,
    readonly root: string,
    readonly writer: Writer,
  ) {
    this.prefix = prefixOf(moduleName);
    const reserved = [...RESERVED, ...root.split(".").map((_, at) => `Arc${at + 1}`)];
    this.#names = new Set(reserved.map((name) => (this.prefix + name).toLowerCase()));
  }

  /** In the order of their OIDs. */
  get layouts(): Layout[] {
    return [...this.#layouts.values()].sort((a, b) => a.entry.number - b.entry.number);
  }

  find(signature: Signature): Layout | undefined {
    return this.#layouts.get(formatSignature(signature));
  }

  /** Takes in a recorded metric; nothing, if it or its number or one of its names is taken. */
  restore(entry: Entry): Layout | undefined {
    const layout = layoutOf(this.root, entry);
    const names = namesOf(layout).map((name) => name.toLowerCase());
    if (this.find(entry) || this.#numbers.has(entry.number)) return undefined;
    if (names.some((name) => this.#names.has(name))) return undefined;
    for (const name of names) this.#names.add(name);
    this.#numbers.add(entry.number);
    this.#layouts.set(formatSignature(entry), layout);
    return layout;
  }

  /** Whether `enter` would change anything. */
  lacks(signature: Signature, help: string): boolean {
    const known = this.find(signature);
    return known ? known.entry.help !== helpOf(signature, help) : this.#layouts.size < MAX_METRICS;
  }

  /** Adds a metric if there is room, or brings its help up to date. */
  enter(signature: Signature, givenHelp: string): void {
    if (!this.lacks(signature, givenHelp)) return;
    const help = helpOf(signature, givenHelp);
    const known = this.find(signature);
    if (known) {
      this.#layouts.set(formatSignature(signature), { ...known, entry: { ...known.entry, help } });
    } else {
      this.#add({ ...signature, help, number: this.#numberFor(signature), stem: "" });
    }
  }

  /** From a digest, so that replicas give the same number, whatever they register and when. */
  #numberFor(signature: Signature): number {
    const digest = hash("sha256", formatSignature(signature));
    let number = nextId(parseInt(digest.slice(0, 8), 16));
    while (this.#numbers.has(number)) number = nextId(number);
    return number;
  }

  /** A name that is taken gets a 2, a 3 and so on. */
  #add(entry: Entry): void {
    const endings = namesOf(layoutOf(this.root, entry));
    const room = MAX_NAME - Math.max(...endings.map(({ length }) => length));
    const wanted = (this.prefix + joined(entry.name)).slice(0, room);
    const stemAt = (turn: number): string =>
      turn === 1 ? wanted : wanted.slice(0, room - String(turn).length) + String(turn);
    // Long names that begin alike are cut to one stem, and must not each try all the others' turns.
    const key = `${room} ${wanted.toLowerCase()}`;
    let turn = this.#turns.get(key) ?? 1;
    while (this.#names.has(`${stemAt(turn)}Metric`.toLowerCase())) turn++;
    this.#turns.set(key, turn);
    while (!this.restore({ ...entry, stem: stemAt(turn) })) turn++;
  }
}

function helpOf({ name }: Signature, help: string): string {
  return (plainText(help) || plainText(name)).slice(0, MAX_HELP).trimEnd();
}
