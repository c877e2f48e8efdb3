// Removes what a terminal or a web page added to a walk. Text here is Latin-1, and keeps its lines.
import { stripVTControlCharacters } from "node:util";

/** A pager's prompt, and what wiped it to make room for the next line. */
const WIPED_PAGER = /^ {0,4}-{2,4} ?\(?more\b[^\r\n\x08]{0,30}(?: {0,200}[\r\x08]){1,200}(?!\n)/gim;

/** In UTF-8, in a code page where it is not part of a longer character, and in HTML. */
const ODD_SPACE = /\xc2\xa0|\xe2\x80[\x80-\x8a\xaf]|(?<![\x80-\xff])\xa0|&nbsp;/g;
/** Byte-order marks of files that were joined, and zero-width spaces. */
const INVISIBLE = /^(?:\xef\xbb\xbf|\xe2\x80\x8b)+|\xe2\x80\x8b(?=\r?$)/gm;
const ODD_QUOTE = String.raw`(?:\xe2\x80[\x9c-\x9e\xb3]|[\x93\x94]|&quot;)`;
const ODDLY_QUOTED = new RegExp(
  String.raw`(= (?:STRING: )?)${ODD_QUOTE}(.{0,4000}?)${ODD_QUOTE}(?= *\r?$)`,
  "gim",
);
const SUSPECT = /[\x93\x94\xa0\xe2\xef]|&(?:nbsp|quot);/;

/** Everything before a string's first character, or all of a line that has no string. */
const LAYOUT =
  /^[ \t]*(?:[\da-f ]*\r?$|#|[^\s.:]*[.:]\S+ +(?:= +(?:STRING:+ +|(?!STRING)[\w-]+:+ .*)?)?)/i;

/** Only from an ESC on: Node also takes 0x9B for the start of a code, and here that is a byte of text. */
const withoutTerminalCodes = (text: string): string =>
  text.replace(/\x1b[^\n\x9b]{0,1000}/g, stripVTControlCharacters);

/** The walk without terminal codes, pager prompts, odd spaces and curly quotes. */
export function withoutPasteMarks(saved: string): string {
  const text = withoutTerminalCodes(saved).replace(WIPED_PAGER, "");
  if (!SUSPECT.test(text)) return text;
  const lines = text.replace(INVISIBLE, "").split("\n");
  return lines.map(withPlainSpaces).join("\n").replace(ODDLY_QUOTED, '$1"$2"');
}

/** A no-break space within a string is the device's, unless the line's layout has them too. */
function withPlainSpaces(line: string): string {
  const first = line.search(ODD_SPACE);
  if (first < 0) return line;
  const plain = line.replace(ODD_SPACE, " ");
  const isInLayout = first < (LAYOUT.exec(plain.slice(0, 2000))?.[0].length ?? 0);
  if (isInLayout) return plain;
  const end = line.lastIndexOf('"') + 1;
  const isAfterQuote = end > 0 && line.slice(end).replace(ODD_SPACE, "").trim() === "";
  return isAfterQuote ? line.slice(0, end) : line;
}
