/** Spells out line breaks, so that text from elsewhere cannot pass for a line of ours. */
export function oneLine(text: string): string {
  return text.replace(/[\n\u2028\u2029]/g, (end) =>
    end === "\n" ? "\\n" : `\\u${end.charCodeAt(0).toString(16)}`,
  );
}
