// What snmpwalk prints, as people save it. Text here is Latin-1, a character for each octet.
import type { Oid } from "../../agent/ber/oid.js";
import { excerpt } from "../../agent/handlers/values/base-values.js";
import type { Restore } from "../../codegen/render/indexes.js";
import { describeAmbiguity } from "../../codegen/render/names.js";
import type { Syntax } from "../../codegen/render/parse-value.js";
import { InputError, messageOf } from "../../support/errors.js";
import type { Warn } from "../base/source.js";
import { RecordingBuilder } from "./builder.js";
import { IndexRestorer } from "./index-restorer.js";
import type { Recording } from "./recording.js";
import { type Walk, splitWalk } from "./walk-entries.js";
import { type Entry, isBlank, isComment, looksLikeNote } from "./walk-lines.js";
import type { WalkMibs } from "./walk-mibs.js";
import { encodable, MissingModule, WalkNames } from "./walk-names.js";
import { readWalkValue } from "./walk-values.js";

const NO_VALUE = /^(?:No more variables left|No Such (?:Object|Instance))/;
const NUMERIC_NAME = /^(?:iso)?[\d.]+$/;
/** A value that means the same whatever its MIB says. */
const SELF_DESCRIBING =
  /^(?:""|NULL|No |STRING:+ +"(?![^"\\]*" +\w)|OID:+ (?:iso|ccitt)?[\d.]+\s*$|INTEGER:+ (?:\S*\(|[\d.-]+(?:\s|$))|Gauge32:+ [\d.]+(?:\s|$)|(?!STRING|OID|INTEGER|Gauge32)[\w-]+(?: Address)?:+ )/i;
/** With the hint `x`, 10 is sixteen. */
const MAY_BE_HINTED = /^(?:INTEGER|Gauge32): \d+(?:\s|$)/;

/** Four words in a row, or a word that people start a note with. */
const PROSE = /(?:\b[a-z]{1,20},? ){3}[a-z]{2}|^\s*(?:note|todo|fixme|nb)\b/i;

const GUESSED = "types are guessed where neither the walk nor a MIB gives them";
const DOTTED =
  "a dot in a quoted index may stand for any octet that is not text, so such rows may be wrong; -On avoids this";
const QUOTED =
  "the quotes are served as part of the string, since this column's other strings have none";

/** `loadMibs` is called only for a walk that cannot be understood without MIBs. */
export function parseWalk(
  file: string,
  saved: string,
  warn: Warn,
  loadMibs: () => WalkMibs,
): Recording {
  const walk = splitWalk(saved);
  const mibs = needsMibs(walk) ? loadMibs() : undefined;
  const reader = new WalkReader(new RecordingBuilder(file, warn, saved.length), walk, mibs);
  for (const entry of walk.entries()) {
    if (!NO_VALUE.test(entry.lines[0]!)) reader.read(entry);
  }
  return reader.finish();
}

class WalkReader {
  readonly #isTyped: boolean;
  readonly #advice: string;
  readonly #restorer: IndexRestorer | undefined;
  /** A missing module would otherwise be reported for each of its thousands of lines. */
  readonly #unknown = new Map<string, { line: number; count: number }>();
  readonly #reported = new Set<string>();
  readonly #names: WalkNames;
  /** The object of the last string that had no quotes. */
  #hinted: Syntax | undefined;
  #line = 0;

  constructor(
    private readonly builder: RecordingBuilder,
    { text, isTyped }: Walk,
    private readonly mibs: WalkMibs | undefined,
  ) {
    this.#isTyped = isTyped;
    // The walk does not say which module it meant, and the other lines must still be served.
    this.#names = new WalkNames(mibs?.libraries ?? (() => []), (candidates) => {
      this.#reportOnce(this.#line, `${describeAmbiguity(candidates)}; the first is used`);
      return candidates[0]!;
    });
    this.#advice = text.includes("show snmp mib ")
      ? "give its MIB, as JunOS prints only names"
      : "give its MIB, or walk again with -On";
    this.#restorer = mibs && /\w\.\\?["']|\[["']/.test(text) ? new IndexRestorer() : undefined;
  }

  read(entry: Entry): void {
    const { line, lines } = entry;
    let lineCount = lines.length;
    try {
      lineCount = this.#add(entry);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const message = messageOf(error);
      if (!(error instanceof MissingModule)) this.builder.skip(line, message);
      else if (this.#unknown.has(message)) this.#unknown.get(message)!.count++;
      else this.#unknown.set(message, { line, count: 1 });
    }
    for (let at = lineCount; at < lines.length; at++) {
      if (isBlank(lines[at]!) || isComment(lines[at]!)) continue;
      this.builder.skip(line + at, `${excerpt(lines[at]!)} is not part of a variable`);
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
  #add({ line, name, lines, error, caveat }: Entry): number {
    if (error !== undefined) throw new RangeError(error);
    this.#line = line;
    const names = this.#names;
    const resolved = names.resolve(name);
    const named = resolved.definition?.type && resolved.definition;
    const syntax = named ?? this.#syntaxAt(resolved.oid, name, lines[0]!);
    if (/^STRING: [^"\s]/.test(lines[0]!)) this.#hinted = syntax;
    // Only a name shows that snmpwalk had the hint. Numeric walks are often edited or merged.
    const isHinted = named?.type?.hint !== undefined && syntax === this.#hinted;
    const { value, lineCount, isGuess } = readWalkValue(lines, {
      type: syntax?.type,
      units: syntax?.units,
      names,
      isTyped: this.#isTyped,
      isHinted,
      isNamed: named !== undefined,
      isQualified: name.includes("::"),
    });

    const read = (restore?: Restore): Oid => names.complete(resolved, restore);
    const oid = this.#restorer?.oidOf(resolved.oid, value, read) ?? read();
    this.builder.add(line, encodable(oid, name), value);
    if (caveat !== undefined) this.#reportOnce(line, caveat);
    if (isHinted && /^STRING: ".*"\r?$/.test(lines[0]!)) this.#reportOnce(line, QUOTED);
    if (lineCount > 1) this.#reportJoinedLines(line, lines.slice(0, lineCount));
    if (isGuess) this.#reportOnce(line, GUESSED);
    if (this.#restorer?.isUsed) this.#reportOnce(line, DOTTED);
    return lineCount;
  }

  /** Nothing ends a string without quotes, so it may have taken in a note that was written below it. */
  #reportJoinedLines(line: number, own: readonly string[]): void {
    const first = own[0]!.replace(/^STRING:+ */i, "");
    if (!/^STRING:|^[^:]*$/i.test(own[0]!) && this.#isTyped) return;
    if (first.startsWith('"') || looksLikeNote(first)) return;
    // A line end of the device's own is CR LF (RFC 2579), and people do not type those into a walk.
    const isProse = (text: string, at: number): boolean =>
      !own[at - 1]!.endsWith("\r") && !isBlank(text) && (isBlank(own[at - 1]!) || PROSE.test(text));
    const isNote = (text: string, at: number): boolean =>
      looksLikeNote(text) || isProse(text, at) || (at === own.length - 1 && text.endsWith(":"));
    const at = own.findIndex((text, position) => position > 0 && isNote(text, position));
    if (at < 0) return;
    this.builder.report(
      line + at,
      `${excerpt(own[at]!)} is served as part of the string on line ${line}; if it is a note, start it with #`,
    );
  }

  #syntaxAt(oid: Oid, name: string, text: string): Syntax | undefined {
    // Unless -On hid it, a name that stops short of the object shows that snmpwalk had no hint.
    const mayHaveHint = /^[\d.]+$/.test(name);
    const isNeeded =
      !isSelfDescribing(text, this.#isTyped) || (mayHaveHint && MAY_BE_HINTED.test(text));
    if (!isNeeded && !mayHaveHint) return undefined;
    const object = this.mibs?.objectAt(oid, isNeeded);
    if (mayHaveHint || !object?.type) return object;
    return { type: { ...object.type, hint: undefined, labels: undefined } };
  }

  #reportOnce(line: number, message: string): void {
    if (!this.#reported.has(message)) this.builder.report(line, message);
    this.#reported.add(message);
  }
}

/** Among typed values, a bare number is ticks as -Ot prints them. */
const isSelfDescribing = (text: string, isTyped: boolean): boolean =>
  isTyped ? SELF_DESCRIBING.test(text) || /^\d+\r?$/.test(text) : text === '""';

/** Whether any name or value in a walk can be understood only with a MIB. */
function needsMibs(walk: Walk): boolean {
  for (const { name, lines, error } of walk.entries()) {
    const isClear = NUMERIC_NAME.test(name) && isSelfDescribing(lines[0]!, walk.isTyped);
    if (!isClear && error === undefined) return true;
  }
  return false;
}
