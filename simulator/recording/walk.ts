// What snmpwalk prints, as people save it. Text here is Latin-1, a character for each octet.
import type { Oid } from "../../agent/ber/oid.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { InputError, messageOf } from "../../support/errors.js";
import type { Warn } from "../base/source.js";
import { RecordingBuilder } from "./builder.js";
import { LostOctets } from "./lost-octets.js";
import type { Recording } from "./recording.js";
import { type Walk, walkOf } from "./walk-entries.js";
import { checked, readInstance, type Restore } from "./walk-index.js";
import { type Entry, isBlank, isComment, isLikeANote } from "./walk-lines.js";
import type { WalkMibs, WalkType } from "./walk-mibs.js";
import { readWalkName, UnknownName } from "./walk-names.js";
import { readWalkValue } from "./walk-values.js";

const NO_VALUE = /^(?:No more variables left|No Such (?:Object|Instance))/;
const NUMERIC_NAME = /^(?:iso)?[\d.]+$/;
/** A value that means the same whatever its MIB says. */
const SELF_DESCRIBING =
  /^(?:""|NULL|No |STRING:+ +"(?![^"\\]*" +\w)|OID:+ (?:iso|ccitt)?[\d.]+\s*$|INTEGER:+ (?:\S*\(|[\d.-]+(?:\s|$))|Gauge32:+ [\d.]+(?:\s|$)|(?!STRING|OID|INTEGER|Gauge32)[\w-]+(?: Address)?:+ )/i;
/** With the hint `x`, 10 is sixteen. */
const MAY_BE_HINTED = /^(?:INTEGER|Gauge32): \d+(?:\s|$)/;

const GUESSED = "types are guessed where neither the walk nor a MIB gives them";
const DOTTED =
  "a dot in a quoted index may stand for any octet that is not text, so such rows may be wrong; -On avoids this";
const QUOTED =
  "the quotes are served as part of the string, since this column's other strings have none";

/** `mibsAtHand` is called only for a walk that cannot be understood without MIBs. */
export function parseWalk(
  file: string,
  saved: string,
  warn: Warn,
  mibsAtHand: () => WalkMibs,
): Recording {
  const walk = walkOf(saved);
  const mibs = needsMibs(walk) ? mibsAtHand() : undefined;
  const reader = new WalkReader(new RecordingBuilder(file, warn, saved.length), walk, mibs);
  for (const entry of walk.entries()) {
    if (!NO_VALUE.test(entry.lines[0]!)) reader.read(entry);
  }
  return reader.finish();
}

class WalkReader {
  readonly #isTyped: boolean;
  readonly #advice: string;
  readonly #lostOctets: LostOctets | undefined;
  /** A missing module would otherwise be reported for each of its thousands of lines. */
  readonly #unknown = new Map<string, { line: number; count: number }>();
  readonly #said = new Set<string>();
  /** The type of the last string that had no quotes. Each column has a type object of its own. */
  #hinted: WalkType | undefined;

  constructor(
    private readonly builder: RecordingBuilder,
    { text, isTyped }: Walk,
    private readonly mibs: WalkMibs | undefined,
  ) {
    this.#isTyped = isTyped;
    this.#advice = text.includes("show snmp mib ")
      ? "give its MIB, as JunOS prints only names"
      : "give its MIB, or walk again with -On";
    this.#lostOctets = mibs && /\w\.\\?["']|\[["']/.test(text) ? new LostOctets() : undefined;
  }

  read(entry: Entry): void {
    const { line, lines } = entry;
    let lineCount = lines.length;
    try {
      lineCount = this.#add(entry);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const message = messageOf(error);
      if (!(error instanceof UnknownName)) this.builder.skip(line, message);
      else if (this.#unknown.has(message)) this.#unknown.get(message)!.count++;
      else this.#unknown.set(message, { line, count: 1 });
    }
    for (let at = lineCount; at < lines.length; at++) {
      if (isBlank(lines[at]!) || isComment(lines[at]!)) continue;
      this.builder.skip(line + at, `${excerpt(lines[at]!)} is no part of a variable`);
    }
  }

  finish(): Recording {
    for (const [message, { line, count }] of this.#unknown) {
      this.builder.report(
        line,
        `skipped${count > 1 ? `, with ${count - 1} more` : ""}: ${message}; ${this.#advice}`,
      );
    }
    return this.builder.finish();
  }

  /** Returns how many of its lines the variable took. */
  #add({ line, name, lines, fault, caveat }: Entry): number {
    if (fault !== undefined) throw new RangeError(fault);
    const { mibs } = this;
    const [node, index] = readWalkName(name, mibs);
    const type = node.type ?? this.#typeAt(node.oid, name, lines[0]!);
    if (/^STRING: [^"\s]/.test(lines[0]!)) this.#hinted = type;
    // Only a name shows that snmpwalk had the hint. Walks by number are often edited, or pieced together.
    const isHinted = node.type?.hint !== undefined && type === this.#hinted;
    const clues = { type, mibs, isTyped: this.#isTyped, isHinted, isNamed: !!node.type };
    const { value, lineCount, isGuess } = readWalkValue(lines, clues);

    const read = (restore?: Restore): Oid => readInstance(node, index, mibs, restore);
    this.builder.add(
      line,
      checked(this.#lostOctets?.oidOf(node.oid, value, read) ?? read(), name),
      value,
    );
    if (caveat !== undefined) this.#sayOnce(line, caveat);
    if (isHinted && /^STRING: ".*"\r?$/.test(lines[0]!)) this.#sayOnce(line, QUOTED);
    if (lineCount > 1) this.#doubtNotes(line, lines.slice(0, lineCount));
    if (isGuess) this.#sayOnce(line, GUESSED);
    if (this.#lostOctets?.isUsed) this.#sayOnce(line, DOTTED);
    return lineCount;
  }

  /** Nothing ends a string without quotes, so it keeps what may be somebody's note below it. */
  #doubtNotes(line: number, own: readonly string[]): void {
    const first = own[0]!.replace(/^STRING:+ */i, "");
    if (first.startsWith('"') || isLikeANote(first)) return;
    const isNote = (text: string, at: number): boolean =>
      isLikeANote(text) || (at === own.length - 1 && text.endsWith(":"));
    const at = own.findIndex((text, place) => place > 0 && isNote(text, place));
    if (at < 0) return;
    this.builder.report(
      line + at,
      `${excerpt(own[at]!)} is served as part of the string on line ${line}; if it is a note, start it with #`,
    );
  }

  #typeAt(oid: Oid, name: string, text: string): WalkType | undefined {
    // Unless -On hid it, a name that stops short of the object shows that snmpwalk had no hint.
    const mayHaveHint = /^[\d.]+$/.test(name);
    const isNeeded =
      !isSelfDescribing(text, this.#isTyped) || (mayHaveHint && MAY_BE_HINTED.test(text));
    if (!isNeeded && !mayHaveHint) return undefined;
    const type = this.mibs?.typeAt(oid, isNeeded);
    return mayHaveHint ? type : type && { base: type.base };
  }

  #sayOnce(line: number, message: string): void {
    if (!this.#said.has(message)) this.builder.report(line, message);
    this.#said.add(message);
  }
}

/** Among typed values, a bare number is ticks as -Ot prints them. */
const isSelfDescribing = (text: string, isTyped: boolean): boolean =>
  isTyped ? SELF_DESCRIBING.test(text) || /^\d+\r?$/.test(text) : text === '""';

/** Whether any name or value in a walk can be understood only with a MIB. */
function needsMibs(walk: Walk): boolean {
  for (const { name, lines, fault } of walk.entries()) {
    const isClear = NUMERIC_NAME.test(name) && isSelfDescribing(lines[0]!, walk.isTyped);
    if (!isClear && fault === undefined) return true;
  }
  return false;
}
