// What snmpwalk prints, as people save it. Text here is Latin-1, a character for each octet.
import { messageOf } from "../../../support/errors.js";
import type { Warn } from "../source.js";
import { excerpt } from "../values.js";
import { RecordingBuilder } from "./builder.js";
import type { Recording } from "./recording.js";
import { entriesOf } from "./walk-entries.js";
import { readWalkOid, UnknownName, type WalkMibs } from "./walk-names.js";
import { readWalkValue } from "./walk-values.js";

const NO_VALUE = /^(?:No more variables left|No Such (?:Object|Instance))/;

export function parseWalk(file: string, text: string, warn: Warn, mibs?: WalkMibs): Recording {
  const builder = new RecordingBuilder(file, warn, text.length);
  // A missing module would otherwise be reported for each of its thousands of lines.
  const unknown = new Map<string, { line: number; count: number }>();
  let guesses = 0;
  for (const { line, name, lines } of entriesOf(text)) {
    if (NO_VALUE.test(lines[0]!)) continue;
    try {
      const oid = readWalkOid(name, mibs);
      const { value, lineCount, isGuess } = readWalkValue(lines, mibs?.typeAt(oid), mibs);
      builder.add(line, { oid, value });
      if (isGuess && guesses++ === 0) {
        builder.report(line, "types are guessed where neither the walk nor a MIB gives them");
      }
      for (const [at, stray] of lines.entries()) {
        if (at < lineCount || /^\s*(#|$)/.test(stray)) continue;
        builder.report(line + at, `skipped: ${excerpt(stray)} is no part of a variable`);
      }
    } catch (error) {
      const message = messageOf(error);
      if (!(error instanceof UnknownName)) builder.report(line, `skipped: ${message}`);
      else if (unknown.has(message)) unknown.get(message)!.count++;
      else unknown.set(message, { line, count: 1 });
    }
  }
  for (const [message, { line, count }] of unknown) {
    builder.report(line, `skipped${count > 1 ? `, with ${count - 1} more` : ""}: ${message}`);
  }
  return builder.finish();
}

const SELF_DESCRIBING =
  /^(?:iso)?[\d.]+ = (?:""|NULL|No |STRING: "|OID: (?:iso|ccitt)?[\d.]+\s*$|(?!STRING|OID)[\w-]+: )/;

/** Whether any name or value in a walk can be understood only with a MIB. */
export function needsMibs(text: string): boolean {
  for (const { name, lines } of entriesOf(text)) {
    if (!SELF_DESCRIBING.test(`${name} = ${lines[0]!}`)) return true;
  }
  return false;
}

export function modulesNamedIn(text: string): Set<string> {
  const names = new Set<string>();
  for (const [, name] of text.matchAll(/(?<![\w-])([A-Z][\w-]{0,63})::[a-z]/g)) names.add(name!);
  return names;
}
