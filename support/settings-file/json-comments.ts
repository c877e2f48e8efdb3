const COMMENT = String.raw`\/\/.*|\/\*[^]*?(?:\*\/|$)`;
/** Strings and YAML's comments are matched too, so that what is in them is passed over. */
const PIECES = new RegExp(
  String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?|(?<!\S)#.*|(${COMMENT})`,
  "g",
);

/**
 * YAML takes JSON and its trailing commas, but not its comments. They become spaces, so that all else
 * stays in its place. In YAML, `a // b` is a value, so that is left as it is.
 */
export function blankJsonComments(text: string, file: string): string {
  if (!/^\s*[{/#]/.test(text)) return text;
  const blanked = text.replace(PIECES, (piece, comment?: string) =>
    comment === undefined ? piece : comment.replace(/[^\n]/g, " "),
  );
  const start = /\.json[c5]?$/i.test(file) ? /^\s*(\{|$)/ : /^\s*\{\s*["}]/;
  return start.test(blanked.replace(/(?<!\S)#.*/g, "")) ? blanked : text;
}
