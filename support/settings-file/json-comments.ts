import { createScanner } from "jsonc-parser";

/**
 * YAML reads JSON, also with trailing commas, but not with comments. They become spaces, so that
 * offsets stay the same. In YAML, `a // b` is a value, so a file that is not JSON is left as it is.
 */
export function blankJsonComments(text: string, file: string): string {
  if (!/^\s*[{/#]/.test(text)) return text;
  const scanner = createScanner(text);
  let [blanked, copied] = ["", 0];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const start = scanner.getTokenOffset();
    // An unquoted `http://host` holds no comment.
    if (!/^\/[/*]/.test(text.slice(start, start + 2)) || /\w:$/.test(text.slice(start - 2, start)))
      continue;
    blanked += text.slice(copied, start);
    copied = scanner.getPosition();
    blanked += text.slice(start, copied).replace(/[^\n]/g, " ");
  }
  blanked += text.slice(copied);
  const jsonStart = /\.json[c5]?$/i.test(file) ? /^\s*(\{|$)/ : /^\s*\{\s*["}]/;
  return jsonStart.test(blanked.replace(/(?<!\S)#.*/g, "")) ? blanked : text;
}
