// What a word processor, a chat or a web page puts into text that is copied from it.

const QUOTE = "[‘’‚‛“”„‟«»‹›＂＇]";
const SPACE = /[\u00A0\u2000-\u200A\u202F\u205F]/;
const UNSEEN = /[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\uFEFF]/;
const ANY_QUOTE = new RegExp(QUOTE);
const OUTER_QUOTE = new RegExp(`^${QUOTE}|${QUOTE}$`);

function traceIn(text: string, quotes: RegExp): string | undefined {
  if (SPACE.test(text)) return "a no-break space";
  if (quotes.test(text)) return "typeset quotes";
  return UNSEEN.test(text) ? "an invisible character" : undefined;
}

/** What may be behind a fault in this line. */
export const traceInLine = (line: string): string | undefined => traceIn(line, ANY_QUOTE);

/** What keeps a name or a password from being the one that a manager types. An apostrophe may be meant. */
export function traceInSecret(value: string): string | undefined {
  return /[\r\n]/.test(value) ? "a line break" : traceIn(value, OUTER_QUOTE);
}
