// Splits a walk into its variables, some of which run over several lines.
import { excerpt } from "../../agent/handlers/values/base-values.js";
import { type Entry, isBlank, isComment, isToolOutput, USUAL_TYPE } from "./walk-lines.js";
import { withoutPasteMarks } from "./walk-paste.js";
import { entriesByTool, toolOf } from "./walk-tools.js";

/** A name or the first arcs, up to where the rest of an OID may follow. */
const CLEAR_HEAD = String.raw`[\w-]+::[\w-]+|\.?(?:[012]\.\d+|iso|ccitt|joint-iso-ccitt)(?=\.)`;
/** With -Os. A line of a string may look the same, so these count only in a walk that is full of them. */
const ANY_HEAD = String.raw`${CLEAR_HEAD}|\.?[a-zA-Z][\w-]*(?=[.[])|sysUpTimeInstance`;
/** Strings in an index are printed without escapes, so their end is not marked. */
const withEquals = (head: string): string =>
  String.raw`^[ \t]*((?:${head})(?:\.[\w.-]{0,4000})?(?:(?:(?<=\.)[\\"']|\[).{0,900}?)?)[ \t]+=(?:[ \t]|(?=\r*$))`;
/** As printed with -Oq, and by Checkmk. */
const withoutEquals = (head: string): string =>
  String.raw`^[ \t]*((?:${head})(?:\.(?:[\w-]+|"[^"\n]*"|'[^'\n]*')|\[[^\]\n]*\]){0,2000})(?:[ \t]|(?=\r*$))`;
/** JunOS prints an empty string as its name alone. A word without a capital is more likely part of a string. */
const NAME_ALONE = /^[ \t]*([a-z][a-z\d]{0,60}[A-Z]\w{0,60}(?:\.(?:\d+|"[^"]*")){1,128})[ \t\r]*$/;
/** A name that is followed by a type is a name, however the line was edited. */
const BEFORE_TYPE = new RegExp(
  String.raw`^[ \t]*((?:${ANY_HEAD})[\w.-]{0,4000})(?:[ \t]*[=:][ \t]*|[ \t]+)(?=${USUAL_TYPE})`,
  "i",
);
/** A damaged variable, which must not be taken for a banner or for more of the string above. */
const LIKE_A_VARIABLE = new RegExp(
  String.raw`= ?${USUAL_TYPE}|^\W{0,8}(?:1|iso)\.3\.6\.1\.\d[\d.]*(?:\s*=|\s*$)|^\.?(?:1|iso)\.3\.6\.1\.\d[\d.]*[\s|]`,
  "i",
);
/** A blank line after a number shows that such lines are layout, and not the ends of strings. */
const SPACED_OUT = /= (?!STRING)[\w-]{1,20}: .{0,200}\r?\n[ \t\r]*\n[ \t]*\S/i;
const SAMPLE_LENGTH = 64 * 1024;

const OPENING_QUOTE = /(?:Wrong Type \([^)\n]{0,80}\): )?(?:STRING:{1,2} {0,8})?"/iy;

export interface Walk {
  /** The text without terminal codes and paste artifacts. */
  readonly text: string;
  /** Whether it prints types, which with -Oq and -OQ it does not. */
  readonly isTyped: boolean;
  entries(): Iterable<Entry>;
}

/** Detects the layout of a saved walk. */
export function splitWalk(saved: string): Walk {
  const text = withoutPadding(withUnixLineEnds(withoutPasteMarks(saved))).replace(
    / End of MIB\s*$/,
    "",
  );
  const sample = text.slice(0, SAMPLE_LENGTH);
  const count = (pattern: string, flags = "gm"): number =>
    sample.match(new RegExp(pattern, flags))?.length ?? 0;
  // The majority of lines decides, since a string may hold anything.
  const typed = count(String.raw`(?:=|^\S+)[ \t]{0,40}(?<=[ \t=])${USUAL_TYPE}`, "gim");
  const tool = toolOf(sample, typed);
  if (tool) return { text, isTyped: true, entries: () => entriesByTool(text, tool) };
  const hasEquals =
    4 * count(withEquals(ANY_HEAD)) >= count(withoutEquals(ANY_HEAD)) - count(NAME_ALONE.source);
  const form = hasEquals ? withEquals : withoutEquals;
  const [clear, any] = [count(form(CLEAR_HEAD)), count(form(ANY_HEAD))];
  const start = new RegExp(form(3 * clear > 2 * any ? CLEAR_HEAD : ANY_HEAD));
  const isTyped = typed > 0 && 4 * typed >= any - count(String.raw` = ""$`);
  const startOf = (line: string): RegExpExecArray | null =>
    BEFORE_TYPE.exec(line) ?? start.exec(line) ?? (isTyped ? null : NAME_ALONE.exec(line));
  return { text, isTyped, entries: () => entriesOf(text, startOf, SPACED_OUT.test(sample)) };
}

function* entriesOf(
  text: string,
  startOf: (line: string) => RegExpExecArray | null,
  isSpacedOut: boolean,
): Generator<Entry> {
  let entry: Entry | undefined;
  let indent = "";
  let quotedUntil = 0;
  for (let at = 0, line = 1; at < text.length; line++) {
    const found = text.indexOf("\n", at);
    const content = text.slice(at, found < 0 ? undefined : found);
    const isQuoted = at < quotedUntil;
    const match = isQuoted ? null : startOf(content);
    if (match) {
      if (entry) yield isSpacedOut ? withoutEmptyEnd(entry) : entry;
      entry = { line, name: match[1]!, lines: [content.slice(match[0].length)] };
      indent = content.slice(0, match[0].indexOf(entry.name));
      quotedUntil = endOfQuoted(text, at + match[0].length);
    } else if (!isQuoted && isToolOutput(content)) {
      if (entry) yield withoutEmptyEnd(entry);
      entry = undefined;
    } else if (!isQuoted && !isComment(content) && LIKE_A_VARIABLE.test(content)) {
      if (entry) yield withoutEmptyEnd(entry);
      entry = {
        line,
        name: "",
        lines: [content],
        error: `${excerpt(content)} is not NAME = VALUE`,
      };
    } else {
      entry?.lines.push(content.startsWith(indent) ? content.slice(indent.length) : content);
    }
    at += content.length + 1;
  }
  if (entry) yield withoutEmptyEnd(entry);
}

/** Only the file's own line ends change: a carriage return within a value is the device's. */
function withUnixLineEnds(text: string): string {
  if (!text.includes("\n")) return text.replaceAll("\r", "\n");
  if (/[^\r\n]\n/.test(text)) return text;
  // A terminal's log of a remote shell has two.
  return text.replaceAll(/[^\r\n]\r\n/.test(text) ? "\r\n" : "\r\r\n", "\n");
}

/** Spaces at the end of a string are the device's, unless every line has them, as on a screen. */
function withoutPadding(text: string): string {
  const isPadded =
    /(?:INTEGER|Timeticks|32|64): [^\n]{1,400} \n/.test(text.slice(0, SAMPLE_LENGTH)) &&
    !/[^ \n]\n/.test(text);
  return isPadded ? text.replace(/(?<! ) +$/gm, "") : text;
}

/** Where the quoted string of the value at `start` ends, or 0 if it has none. */
function endOfQuoted(text: string, start: number): number {
  OPENING_QUOTE.lastIndex = start;
  if (!OPENING_QUOTE.test(text)) return 0;
  let at = OPENING_QUOTE.lastIndex;
  while (at < text.length && text[at] !== '"') {
    // Where backslashes are not doubled, `"C:\"` is whole.
    if (text[at] === "\\" && isLastOfVariable(text, at + 1)) return 0;
    at += text[at] === "\\" ? 2 : 1;
  }
  // A quote that ends no line opens the next string: this one was cut short.
  const lastLine = text.slice(Math.max(text.lastIndexOf("\n", at) + 1, start), at);
  const opensNext =
    at - lastLine.length > start && /(?: = |\): )(?:STRING:+ .*)?$/is.test(lastLine);
  return /^"[ \t\r]*(?:\n|$)/.test(text.slice(at, at + 80)) && !opensNext ? at : 0;
}

const isLastOfVariable = (text: string, at: number): boolean =>
  text.startsWith('"\n', at) && BEFORE_TYPE.test(text.slice(at + 2, at + 1000));

function withoutEmptyEnd(entry: Entry): Entry {
  while (entry.lines.length > 1 && isBlank(entry.lines.at(-1)!)) entry.lines.pop();
  return entry;
}
