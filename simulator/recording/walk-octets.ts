// Strings as net-snmp prints them: in quotes, or by a DISPLAY-HINT.
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { isTextHint, parseOctets } from "../../codegen/render/hints.js";
import { parseHex } from "../../codegen/render/octets.js";
import { type Syntax, withoutUnits } from "../../codegen/render/parse-value.js";
import { guessHintedOctets } from "./walk-guess.js";
import type { Octets } from "./walk-hex.js";
import { isBlank, isComment, isGap } from "./walk-lines.js";

/** With `isHinted`, the string is known to have been printed by its hint, and so without quotes. */
export function readString(lines: readonly string[], syntax: Syntax, isHinted = false): Octets {
  // A mail program breaks a long line at its last space.
  if (!isHinted && isBlank(lines[0]!) && lines[1]?.startsWith('"')) {
    const { octets, lineCount } = readString(lines.slice(1), syntax);
    return { octets, lineCount: lineCount + 1 };
  }
  const hint = syntax.type?.hint;
  const textOf = (count: number): string =>
    withoutUnits(lines.slice(0, count).join("\n").replace(/\r$/, ""), syntax.units);
  const ownLines = countOwnLines(lines);
  // An address or a date ends with its line, so other text below it is not part of it.
  const isOneLine =
    ownLines > 1 && undoHint(textOf(1), hint)?.length && !undoHint(textOf(ownLines), hint);
  const lineCount = isOneLine ? 1 : ownLines;
  const text = textOf(lineCount);
  if (isHinted || !/^[ \t]*"/.test(text)) {
    if (text.includes(" = ") && BARE_RUNS_INTO_NEXT.test(text))
      throw new RangeError(`the string ${excerpt(text)} runs into the next variable`);
    return { octets: undoHint(text, hint) ?? Buffer.from(text, "latin1"), lineCount };
  }

  const quoted = unquoted(lines.join("\n")) ?? unquoted(text) ?? withoutEscapes(text);
  if (quoted !== undefined) {
    return { octets: Buffer.from(quoted, "latin1"), lineCount: quoted.split("\n").length };
  }
  const hasSecondQuote = text.indexOf('"') < text.lastIndexOf('"');
  if (hasSecondQuote && isTextHint(hint) && !RUNS_INTO_NEXT.test(text)) {
    return { octets: Buffer.from(text, "latin1"), lineCount };
  }
  const reason = hasSecondQuote ? "goes on after its closing quote" : "has no closing quote";
  throw new RangeError(`the string ${excerpt(text.trimStart().slice(1))} ${reason}`);
}

/** Nothing ends a string without quotes, so comments below it are recognized by their form. */
function countOwnLines(lines: readonly string[]): number {
  // A banner may be drawn with the comment sign.
  if (lines.length === 1 || lines[0]!.startsWith("##")) return lines.length;
  const isAside = (line: string): boolean => isComment(line) || isGap(line);
  const count =
    1 + lines.findLastIndex((line, at) => at === 0 || !(isAside(line) || isBlank(line)));
  return lines.slice(count).some(isAside) ? count : lines.length;
}

/** The octets behind text that a hint produced. Returns undefined for plain text. */
function undoHint(text: string, hint: string | undefined): Buffer | undefined {
  const shown = text.trim();
  if (hint === undefined) return guessHintedOctets(shown);
  if (isTextHint(hint)) return undefined;
  // Other tools print hex whatever the hint. A few letters may be the octets themselves.
  const mayBeHex = /^0x|^\w\w[ :-]\w\w\b|^\w{4}[ .]\w{4}|^\w{12}/.test(shown);
  return (
    parseOctets(hint, text, "latin1") ??
    parseOctets(hint, shown, "latin1") ??
    (mayBeHex ? parseHex(shown) : undefined)
  );
}

/** After the quote may come a comment, or from UCD-SNMP the same octets in hex. */
const CLOSING_QUOTE = /^"[ \t\r]*(?:\n|$|(?<=\s)(?:# |Hex: ))/;

function unquoted(text: string): string | undefined {
  const start = text.indexOf('"') + 1;
  let end = start;
  while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
  if (!CLOSING_QUOTE.test(text.slice(end))) return undefined;
  const content = text.slice(start, end);
  // One backslash that escapes nothing shows that none does.
  const hasEscapes = !content.replace(/\\["\\]/g, "").includes("\\");
  return hasEscapes ? content.replace(/\\(["\\])/g, "$1") : content;
}

/** This happens when files are concatenated and the first lacks its final line end. */
const RUNS_INTO_NEXT = /" ?(?:\.?1\.3\.|iso\.3\.|[\w-]{1,80}::)[\w.-]{1,900} = STRING: "/;
/** A string may quote a walk's line, but then not in the middle of a word. */
const BARE_RUNS_INTO_NEXT =
  /(?:[\w)](?:\.1|iso)\.3\.6\.1\.|[a-z][A-Z]{2}[\w-]{1,80}::)[\w.-]{1,900} = [A-Z][\w-]{2,9}: /;

/** Old releases and other tools do not escape quotes and backslashes. */
function withoutEscapes(text: string): string | undefined {
  if (RUNS_INTO_NEXT.test(text)) return undefined;
  const [start, end] = [text.indexOf('"') + 1, text.lastIndexOf('"')];
  return end >= start && text.slice(end + 1).trim() === "" ? text.slice(start, end) : undefined;
}
