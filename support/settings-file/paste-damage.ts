// Finds the characters that a word processor, a chat or a web page puts into copied text.

const QUOTE = "[‘’‚‛“”„‟«»‹›＂＇′″´「」『』]";
const SPACE = /[\u00A0\u2000-\u200A\u202F\u205F\u3000]/;
/** The joiners belong to the spelling of some scripts, but never follow ASCII there. */
const INVISIBLE =
  /[\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060-\u2069\uFEFF]|(?:^|[ -~])[\u200C-\u200D]/;
const ANY_QUOTE = new RegExp(QUOTE);
const OUTER_QUOTE = new RegExp(`^${QUOTE}|${QUOTE}$`);

function pasteDamageIn(text: string, quotes: RegExp): string | undefined {
  if (SPACE.test(text)) return "a no-break space";
  if (quotes.test(text)) return "typeset quotes";
  return INVISIBLE.test(text) ? "an invisible character" : undefined;
}

/** Names a character that may be the cause of an error in this line. */
export const pasteDamageInLine = (line: string): string | undefined =>
  pasteDamageIn(line, ANY_QUOTE);

/** Names a character that a manager would not type in a name or a password. An apostrophe may be meant. */
export function pasteDamageInSecret(value: string): string | undefined {
  return /[\r\n\u0085\u2028\u2029]/.test(value)
    ? "a line break"
    : pasteDamageIn(value, OUTER_QUOTE);
}
