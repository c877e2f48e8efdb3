// Undoes what a word processor or a PDF does to hyphens, apostrophes, quotes and spaces.
import { ANY_CLAUSE } from "./keywords.js";

// Each branch looks behind only after it has found a dash, which is much faster.
const HYPHEN =
  /[\u2010\u2011\u2212\uFE63\uFF0D]|\u2013(?<![\d.].|\d .)(?=\d)|[\u2012\u2013](?<=[A-Za-z].)(?=[A-Za-z])|\u2013(?<=\.\..)/g;
const APOSTROPHE = /[\u2018\u2019\u201A\u201B\u2032\u00B4\uFF07]/g;
const ANY = /[\u00AD\u00B4\u2010-\u201B\u2032\u2212\uFE63\uFF07\uFF0D\uFFFD]/;

// Bytes that are not UTF-8 arrive as U+FFFD. Only their position shows what they were.
const BEFORE_STRING = String.raw`(?:DESCRIPTION|REFERENCE|UNITS|DISPLAY-HINT|ORGANIZATION|CONTACT-INFO|LAST-UPDATED|REVISION)\s[\s\uFFFD]{0,200}`;
const STRAY_QUOTES = new RegExp(
  String.raw`(${BEFORE_STRING})\uFFFD(?![\s\uFFFD"“-])((?:(?!${BEFORE_STRING})[^"])*?[^\s\uFFFD"]\s?)\uFFFD(?=\s[\s\uFFFD]{0,200}(?:${ANY_CLAUSE}|::=))`,
  "g",
);
/** The group matches those that are not spaces: letters in a name, and what may be a minus sign. */
const STRAY_BYTES = /((?<=[a-z])\uFFFD+(?=[a-z])|(?<=[(.])\uFFFD(?=\d))|\uFFFD+/g;

/** Replaces typographic punctuation with ASCII. The length stays the same, and so do all offsets. */
export function toPlainPunctuation(text: string): string {
  // The byte count is a quick test for plain ASCII.
  if (Buffer.byteLength(text) === text.length || !ANY.test(text)) return text;
  // Some PDFs give every hyphen as a soft one. Elsewhere a soft hyphen is nothing.
  const hard = /OBJECT\u00ADTYPE|\u00AD(?:SMI|MIB)\b/.test(text)
    ? text.replaceAll("\u00AD", "-")
    : text;
  const plain = hard.replace(HYPHEN, "-").replace(APOSTROPHE, "'");
  if (!plain.includes("\uFFFD")) return plain;
  return plain
    .replace(STRAY_QUOTES, "$1“$2”")
    .replace(STRAY_BYTES, (run, kept?: string) => kept ?? " ".repeat(run.length));
}
