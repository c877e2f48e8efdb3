// Escapes characters with which untrusted text could forge a log line. The escapes are valid JSON.

const SHORT_ESCAPES: Partial<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

export const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

const shortestEscape = (character: string): string =>
  SHORT_ESCAPES[character] ?? unicodeEscape(character);

/** Escapes the line breaks in a message. `printable` escapes other control characters on output. */
export function oneLine(text: string): string {
  return text.replace(/[\n\u2028\u2029]/g, shortestEscape);
}

/** Escapes every control character in a device's value, where even a tab is part of the value. */
export function withoutControls(text: string): string {
  if (!/[^ -~]/.test(text)) return text; // Several times quicker than the classes below.
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, shortestEscape);
}
