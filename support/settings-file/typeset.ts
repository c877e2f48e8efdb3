// What a word processor, a chat or a web page puts into text that is copied from it.

const QUOTE = "[‘’‚‛“”„‟«»‹›＂＇′″´「」『』]";
const SPACE = /[\u00A0\u2000-\u200A\u202F\u205F\u3000]/;
/** The joiners belong to the spelling of some scripts, but never follow ASCII there. */
const UNSEEN =
  /[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060-\u2069\uFEFF]|(?:^|[ -~])[\u200C-\u200D]/;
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
  return /[\r\n\u0085\u2028\u2029]/.test(value) ? "a line break" : traceIn(value, OUTER_QUOTE);
}
