// The numbers and names given out so far. Nothing is ever taken out, so nothing is used twice.
import { hash } from "node:crypto";
import { nextId } from "../../../agent/base/integers.js";
import { groupBy } from "../../../support/group-by.js";
import {
  type Attributes,
  type Definition,
  type Entry,
  formatReference,
  formatSignature,
  type Signature,
} from "./entry.js";
import { isMember, type Layout, layoutOf, type Leaf, namesOf } from "./layout.js";
import { MAX_NAME, pascalCase, plainText, prefixOf, withoutAccents } from "./names.js";

/** Names made from data would otherwise grow the file for ever. */
export const MAX_ENTRIES = 2000;
/** Each new label makes a wider table, so the file grows with the square of their number. */
export const MAX_LABELS = 32;
export const MAX_HELP = 2000;

/** The module's own definitions, after its prefix. */
const RESERVED = ["MIB", "Served", "Metrics", "Conformance", "Compliance", "Group", "Groups"]
  .concat("Label")
  .concat(Array.from({ length: 9 }, (_, at) => `Decimal${at + 1}`))
  .concat("MIBNotifications", "MIBFields", "MIBText", "MIBObsolete");

/** A column leaves room for the index columns below it, and for an object on either side. */
const FIRST_MEMBER = 100;
const MEMBER_STEP = 4;
/** A declared column's number is its position in millions, plus a digest. */
const POSITION_STEP = 1_000_000;

export const ALARM_LIST: Signature = { type: "alarms", name: "alarm", labels: [], decimals: 0 };

export interface Revision {
  readonly date: string;
  readonly description: string;
}

/** The texts of the MODULE-IDENTITY. */
export interface ModuleTexts {
  readonly organization: string;
  readonly contact: string;
  readonly description: string;
}

export class Catalogue {
  texts: ModuleTexts = { organization: "Unknown", contact: "Unknown", description: "" };
  /** The newest first. */
  revisions: readonly Revision[] = [];
  readonly prefix: string;
  /** By signature. */
  readonly #entries = new Map<string, Entry>();
  readonly #byName = new Map<string, Set<string>>();
  readonly #numbers = new Set<number>();
  /** In lower case, as some managers ignore case. */
  readonly #names: Set<string>;
  /** For each stem that was wanted, the first numeric suffix that may be free. */
  readonly #suffixes = new Map<string, number>();
  #layouts: readonly Layout[] | undefined;

  constructor(
    readonly moduleName: string,
    readonly root: string,
  ) {
    this.prefix = prefixOf(moduleName);
    const reserved = [...RESERVED, ...root.split(".").map((_, at) => `Arc${at + 1}`)];
    this.#names = new Set(reserved.map((name) => (this.prefix + name).toLowerCase()));
  }

  get entries(): Entry[] {
    return [...this.#entries.values()];
  }

  /** In the order of their numbers. It is the same array until an entry changes. */
  get layouts(): readonly Layout[] {
    return (this.#layouts ??= linked(
      this.entries.sort((a, b) => a.number - b.number).map((entry) => layoutOf(this.root, entry)),
    ));
  }

  find(signature: Signature): Entry | undefined {
    return this.#entries.get(formatSignature(signature));
  }

  /** The entries of every type and scale that have this name. */
  named(name: string): Entry[] {
    return Array.from(this.#byName.get(name) ?? [], (key) => this.#entries.get(key)!);
  }

  /** Takes in a recorded entry. Returns false if it, its number or one of its names is taken. */
  restore(entry: Entry): boolean {
    const names = namesOf(layoutOf(this.root, entry)).map((name) => name.toLowerCase());
    if (this.find(entry) || this.#numbers.has(entry.number)) return false;
    if (names.some((name) => this.#names.has(name))) return false;
    for (const name of names) this.#names.add(name);
    this.#numbers.add(entry.number);
    const keys = this.#byName.get(entry.name) ?? new Set();
    this.#byName.set(entry.name, keys.add(formatSignature(entry)));
    this.update(entry);
    return true;
  }

  /** Replaces an entry by one with the same signature, number and stem. */
  update(entry: Entry): void {
    this.#entries.set(formatSignature(entry), entry);
    this.#layouts = undefined;
  }

  /** Whether `enter` would change what the file says. */
  wouldChange(definition: Definition): boolean {
    const known = this.find(definition);
    if (!known) return this.#entries.size < MAX_ENTRIES && definition.labels.length <= MAX_LABELS;
    const wanted = revised(known, definition);
    // A change of only `declared`, in an entry of format 1, does not need a write.
    const attributes = { ...known.attributes, declared: wanted.attributes.declared };
    return (
      known.isObsolete ||
      known.help !== wanted.help ||
      formatReference({ ...known, attributes }) !== formatReference(wanted)
    );
  }

  /** Adds a definition if there is room, or brings its entry up to date. */
  enter(definition: Definition): void {
    const known = this.find(definition);
    if (known) return this.update(revised(known, definition));
    if (!this.wouldChange(definition)) return;
    const { type, name, labels, decimals, event, attributes } = definition;
    const [help, number] = [helpOf(definition), this.#numberFor(definition)];
    const place = { number, stem: "", isObsolete: false };
    this.#add({ type, name, labels, decimals, event, attributes, help, ...place });
  }

  /** From a digest, so that replicas give the same number, whatever they register and when. */
  #numberFor(definition: Definition): number {
    const isFree = (number: number): boolean =>
      !this.#numbers.has(number) &&
      (!isMember(definition) || (number >= FIRST_MEMBER && number % MEMBER_STEP === 0));
    const digest = parseInt(hash("sha256", formatSignature(definition)).slice(0, 8), 16);
    const { position } = definition;
    let number = nextId(
      position === undefined ? digest : position * POSITION_STEP + (digest % POSITION_STEP),
    );
    while (!isFree(number)) number = nextId(number);
    return number;
  }

  /** A name that is taken gets a 2, a 3 and so on. */
  #add(entry: Entry): void {
    const endings = namesOf(layoutOf(this.root, entry));
    const verb = entry.type === "raise" ? "Raised" : entry.type === "clear" ? "Cleared" : "";
    const room = MAX_NAME - Math.max(...endings.map(({ length }) => length));
    const start = this.prefix + pascalCase(withoutAccents(entry.name));
    const wanted = start.slice(0, room - verb.length) + verb;
    const stemWith = (suffix: number): string =>
      suffix === 1 ? wanted : wanted.slice(0, room - String(suffix).length) + String(suffix);
    // Long names that begin alike are cut to one stem, and must not each try every suffix again.
    const key = `${room} ${endings[0]} ${wanted.toLowerCase()}`;
    let suffix = this.#suffixes.get(key) ?? 1;
    while (this.#names.has(`${stemWith(suffix)}${endings[0]}`.toLowerCase())) suffix++;
    this.#suffixes.set(key, suffix);
    while (!this.restore({ ...entry, stem: stemWith(suffix) })) suffix++;
  }
}

function helpOf({ name, help }: Definition): string {
  return (plainText(help) || plainText(name)).slice(0, MAX_HELP).trimEnd();
}

/** An entry takes a new definition's details, but keeps all that decides its objects and numbers. */
function revised(known: Entry, definition: Definition): Entry {
  const [before, given] = [known.attributes, definition.attributes];
  const { table, index, single } = before;
  const wide = table === undefined ? undefined : (before.wide ?? given.wide);
  const attributes = { ...given, table, index, single, wide, ...enumeration(before, given) };
  return { ...known, attributes, help: helpOf(definition), isObsolete: false };
}

/** New labels go last, and removed ones stay, so that no number moves. */
function enumeration(before: Attributes, given: Attributes): Attributes {
  if (!given.values) return {};
  const values = [...new Set([...(before.values ?? []), ...given.values])];
  const used = new Set(given.values);
  const unused = values.filter((label) => !used.has(label));
  return { values, unused: unused.length > 0 ? unused : undefined };
}

/** Puts columns into their tables, and gives notifications their objects. */
function linked(layouts: readonly Layout[]): Layout[] {
  const tableKey = (name: string, { labels }: Entry): string => JSON.stringify([name, labels]);
  const columns = groupBy(layouts, ({ entry }) =>
    entry.attributes.table === undefined ? [] : [tableKey(entry.attributes.table, entry)],
  );
  const fields = new Map(
    layouts.flatMap(({ entry, scalars }) =>
      entry.event === undefined ? [] : [[`${entry.event} ${fieldKey(entry)}`, scalars] as const],
    ),
  );
  const alarms = layouts.find(({ entry }) => entry.type === "alarms");
  const objectsOf = ({ type, name, labels }: Entry): readonly Leaf[] | undefined => {
    if (type === "event") return labels.flatMap((key) => fields.get(`${name} ${key}`) ?? []);
    if (type === "heartbeat") return alarms?.scalars;
    return type === "raise" || type === "clear" ? alarms?.tables[0]!.columns.slice(1) : undefined;
  };
  return layouts.map((layout) => {
    const { entry, tables } = layout;
    if (entry.type !== "table") return { ...layout, objects: objectsOf(entry) ?? [] };
    const added = columns.get(tableKey(entry.name, entry))?.flatMap((each) => each.columns) ?? [];
    return { ...layout, tables: [{ ...tables[0]!, columns: [...tables[0]!.columns, ...added] }] };
  });
}

/** How an event's signature names one of its fields: `release:text:0`. */
export function fieldKey({ name, event = "", type, decimals }: Signature): string {
  return `${name.slice(event.length + 1)}:${type}:${decimals}`;
}
