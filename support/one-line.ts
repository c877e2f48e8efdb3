// Spells out what would let text from elsewhere pass for a line of ours. The escapes are JSON's too.

const SHORT_ESCAPES: Partial<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

export const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

const shortestEscape = (character: string): string =>
  SHORT_ESCAPES[character] ?? unicodeEscape(character);

/** For a message: only its line breaks. `printable` sees to the rest as it is written. */
export function oneLine(text: string): string {
  return text.replace(/[\n\u2028\u2029]/g, shortestEscape);
}

/** For a device's value: every control character, as even a tab is part of the value. */
export function withoutControls(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, shortestEscape);
}
