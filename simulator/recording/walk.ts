// What snmpwalk prints, as people save it. Text here is Latin-1, a character for each octet.
import type { Oid } from "../../agent/ber/oid.js";
import { messageOf } from "../../support/errors.js";
import type { Warn } from "../ground/source.js";
import { excerpt } from "../ground/values.js";
import { RecordingBuilder } from "./builder.js";
import { LostOctets } from "./lost-octets.js";
import type { Recording } from "./recording.js";
import { type Entry, entriesOf } from "./walk-entries.js";
import { checked, readInstance, type Restore } from "./walk-index.js";
import type { WalkMibs, WalkType } from "./walk-mibs.js";
import { readWalkName, UnknownName } from "./walk-names.js";
import { readWalkValue } from "./walk-values.js";

const NO_VALUE = /^(?:No more variables left|No Such (?:Object|Instance))/;
const NUMERIC_NAME = /^(?:iso)?[\d.]+$/;
/** A value that means the same whatever its MIB says. */
const SELF_DESCRIBING =
  /^(?:""|NULL|No |STRING: "|OID: (?:iso|ccitt)?[\d.]+\s*$|INTEGER: (?:\S*\(|[\d.-]+(?:\s|$))|Gauge32: [\d.]+(?:\s|$)|(?!STRING|OID|INTEGER|Gauge32)[\w -]+: )/;
/** With the hint `x`, 10 is sixteen. */
const MAY_BE_HINTED = /^(?:INTEGER|Gauge32): \d+(?:\s|$)/;
const SAMPLE_LENGTH = 64 * 1024;

const GUESSED = "types are guessed where neither the walk nor a MIB gives them";
const DOTTED =
  "a dot in a quoted index may stand for any octet that is not text, so such rows may be wrong; -On avoids this";

export function parseWalk(file: string, text: string, warn: Warn, mibs?: WalkMibs): Recording {
  const reader = new WalkReader(new RecordingBuilder(file, warn, text.length), text, mibs);
  for (const entry of entriesOf(text)) {
    if (!NO_VALUE.test(entry.lines[0]!)) reader.read(entry);
  }
  return reader.finish();
}

class WalkReader {
  readonly #isTyped: boolean;
  readonly #lostOctets: LostOctets | undefined;
  /** A missing module would otherwise be reported for each of its thousands of lines. */
  readonly #unknown = new Map<string, { line: number; count: number }>();
  readonly #said = new Set<string>();
  /** The type of the last string that had no quotes. Each column has a type object of its own. */
  #hinted: WalkType | undefined;

  constructor(
    private readonly builder: RecordingBuilder,
    text: string,
    private readonly mibs: WalkMibs | undefined,
  ) {
    this.#isTyped = printsTypes(text.slice(0, SAMPLE_LENGTH));
    this.#lostOctets = mibs && /\w\.\\?["']|\[["']/.test(text) ? new LostOctets() : undefined;
  }

  read(entry: Entry): void {
    const { line, lines } = entry;
    let lineCount = lines.length;
    try {
      lineCount = this.#add(entry);
    } catch (error) {
      const message = messageOf(error);
      if (!(error instanceof UnknownName)) this.builder.skip(line, message);
      else if (this.#unknown.has(message)) this.#unknown.get(message)!.count++;
      else this.#unknown.set(message, { line, count: 1 });
    }
    for (let at = lineCount; at < lines.length; at++) {
      if (/^\s*(#|$)/.test(lines[at]!)) continue;
      this.builder.skip(line + at, `${excerpt(lines[at]!)} is no part of a variable`);
    }
  }

  finish(): Recording {
    for (const [message, { line, count }] of this.#unknown) {
      this.builder.report(
        line,
        `skipped${count > 1 ? `, with ${count - 1} more` : ""}: ${message}`,
      );
    }
    return this.builder.finish();
  }

  /** Returns how many of its lines the variable took. */
  #add({ line, name, lines }: Entry): number {
    const { mibs } = this;
    const [node, index] = readWalkName(name, mibs);
    const type = node.type ?? this.#typeAt(node.oid, name, lines[0]!);
    if (/^STRING: (?!")/.test(lines[0]!)) this.#hinted = type;
    const isHinted = type?.hint !== undefined && type === this.#hinted;
    const clues = { type, mibs, isTyped: this.#isTyped, isHinted };
    const { value, lineCount, isGuess } = readWalkValue(lines, clues);

    const read = (restore?: Restore): Oid => readInstance(node, index, mibs, restore);
    this.builder.add(
      line,
      checked(this.#lostOctets?.oidOf(node.oid, value, read) ?? read(), name),
      value,
    );
    if (isGuess) this.#sayOnce(line, GUESSED);
    if (this.#lostOctets?.isUsed) this.#sayOnce(line, DOTTED);
    return lineCount;
  }

  #typeAt(oid: Oid, name: string, text: string): WalkType | undefined {
    // Unless -On hid it, a name that stops short of the object shows that snmpwalk had no hint.
    const mayHaveHint = /^[\d.]+$/.test(name);
    const isNeeded = !SELF_DESCRIBING.test(text) || (mayHaveHint && MAY_BE_HINTED.test(text));
    const type = this.mibs?.typeAt(oid, isNeeded);
    return mayHaveHint ? type : type && { base: type.base };
  }

  #sayOnce(line: number, message: string): void {
    if (!this.#said.has(message)) this.builder.report(line, message);
    this.#said.add(message);
  }
}

/** By most of its lines, since a string may hold anything. */
function printsTypes(sample: string): boolean {
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  const typed = count(/ = (?:INTEGER|(?:Hex-)?STRING|OID|(?:Counter|Gauge)\d*|IpAddress): /gi);
  return typed > 0 && 4 * typed >= count(/^\S+ (?!= "")/gm);
}

/** Whether any name or value in a walk can be understood only with a MIB. */
export function needsMibs(text: string): boolean {
  for (const { name, lines } of entriesOf(text)) {
    if (!NUMERIC_NAME.test(name) || !SELF_DESCRIBING.test(lines[0]!)) return true;
  }
  return false;
}

export function modulesNamedIn(text: string): Set<string> {
  const names = new Set<string>();
  for (const [, name] of text.matchAll(/(?<![\w-])([\w-]{1,64})::[a-zA-Z]/g)) names.add(name!);
  return names;
}
