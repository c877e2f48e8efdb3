// Takes what was typed as what the schema wants, where nothing else can have been meant.
import { isMap, isScalar, type Scalar, type YAMLMap } from "yaml";
import { type SettingsIssue, flagOf, wordsOffered } from "../settings.js";
import type { Places } from "./places.js";

const sameWord = (one: string, other: string): boolean => one.toLowerCase() === other.toLowerCase();

export class Mender {
  /** Each is changed once at most, so that mending ends. */
  readonly #mended = new Set<Scalar>();

  constructor(private readonly places: Places) {}

  /** Returns whether it changed the document. */
  mend(fault: SettingsIssue): boolean {
    const { parent, node } = this.places.find(fault.path);
    const key = String(fault.path.at(-1));
    if (isMap(parent) && fault.message.startsWith("unknown key")) {
      const meant = wordsOffered(fault).find((word) => sameWord(word, key));
      return this.#rename(parent, key, meant);
    }
    if (isMap(parent) && node === undefined) {
      const typed = [...this.places.pairsOf(parent).keys()].find((word) => sameWord(word, key));
      return this.#rename(parent, typed, key);
    }
    if (!isScalar(node) || node.value === null) return false;
    const text = typeof node.value === "string" ? node.value : node.source;
    return text !== undefined && this.#change(node, valueFor(fault, text));
  }

  #rename(map: YAMLMap, from: string | undefined, to: string | undefined): boolean {
    const pairs = this.places.pairsOf(map);
    if (from === undefined || to === undefined || pairs.has(to)) return false;
    const pair = pairs.get(from);
    if (!isScalar(pair?.key) || !this.#change(pair.key, to)) return false;
    pairs.delete(from);
    pairs.set(to, pair);
    return true;
  }

  #change(node: Scalar, value: unknown): boolean {
    if (value === undefined || this.#mended.has(node)) return false;
    node.value = value;
    this.#mended.add(node);
    return true;
  }
}

/** YAML reads `12345678` as a number, and both `yes` and a variable as text. */
function valueFor(fault: SettingsIssue, text: string): unknown {
  switch (fault.expected) {
    case "string":
      return text;
    case "number":
    case "int":
      return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
    case "boolean":
      return flagOf(text);
    default: {
      const meant = wordsOffered(fault).filter((word) => sameWord(word, text));
      return meant.length === 1 ? meant[0] : undefined;
    }
  }
}
