// Where comments and strings end. Authors break ASN.1's rules for both, so what follows decides.
import type { ReportDiagnostic } from "./ast.js";
import { ANY_CLAUSE, ANY_MACRO } from "./keywords.js";

const LONGEST_SAMPLE = 200;

const LOOKS_LIKE_CODE = new RegExp(
  [
    String.raw`::=\s*(?:[{\dA-Z]|$)`,
    String.raw`^[,;{}()][\s,;{}()]*$`,
    String.raw`^[,{]?\s*(?:[\w-]+\s*\(\s*-?\d+\s*\)[\s,}]*)+$`,
    String.raw`^\(\s*(?:SIZE|-?\d+\s*(?:\.\.|\|))[^a-z]*$`,
    String.raw`^(?:${ANY_CLAUSE}|FROM\s)\s*(?:$|["{]|[\w-]+(?: STRING| IDENTIFIER)?\s*(?:$|[({;]|${ANY_CLAUSE}))`,
    String.raw`^(?:[\w-]+\s+)?${ANY_MACRO}\s*(?:$|,|${ANY_CLAUSE})`,
    String.raw`^(?:[\w-]+\s*,\s*)+$`,
    String.raw`^[a-z][\w-]*\s+(?:[A-Z][\w-]*|OCTET STRING)\s*,$`,
    String.raw`^(?:INTEGER|OCTET STRING|BEGIN)\s*(?:$|[({,])`,
  ].join("|"),
);

/** Words after which a comment cannot have been meant to hide the rest of its line. */
const NEEDS_VALUE = new RegExp(`^(?:${ANY_CLAUSE}|::=|FROM|OF)$`);

/**
 * The offset after a comment. By the standard, a second `--` ends it; but where prose or an odd
 * dash follows that, the author meant the whole line.
 */
export function endOfComment(
  text: string,
  start: number,
  lineEnd: number,
  previous: string,
  report: ReportDiagnostic,
): number {
  for (let open = start; ;) {
    const close = text.indexOf("--", open + 2);
    if (close < 0 || close >= lineEnd) return lineEnd;
    open = close + 2;
    if (text.startsWith("--", open)) continue;
    const sample = text.slice(open, Math.min(lineEnd, open + LONGEST_SAMPLE));
    const rest = sample.split("--", 1)[0]!.trim();
    const isWanted =
      previous !== "MODULE" && NEEDS_VALUE.test(previous) && /^["{]|^\S+$/.test(rest);
    if (rest === "" || LOOKS_LIKE_CODE.test(rest) || (isWanted && !rest.startsWith("-")))
      return open;
    const message = `"--" ends a comment, so other tools read the rest of this line as code; it is taken as comment`;
    report("comment-terminates", close, message);
    return lineEnd;
  }
}

const MAY_FOLLOW_STRING = new RegExp(
  String.raw`\s*(?:[,;]\s*)?(?:::=|${ANY_CLAUSE}|\}|--|$|END\b|[\w-]{1,128}\s+(?:${ANY_MACRO}|::=\s*[A-Z]))`,
  "y",
);

/** Text that is almost certainly code and not prose. */
const CODE_RESUMES = new RegExp(
  String.raw`::=\s*[{\d]|(?:DESCRIPTION|REFERENCE|REVISION|ORGANIZATION|CONTACT-INFO)\s*$|\n[ \t]*(?:` +
    [
      String.raw`SYNTAX\s+[A-Z]`,
      String.raw`(?:INDEX|AUGMENTS|DEFVAL|OBJECTS|VARIABLES)\s*\{`,
      String.raw`STATUS\s+(?:current|mandatory|deprecated|obsolete|optional)`,
      String.raw`(?:MAX-)?ACCESS\s+(?:read|not|write|accessible)-`,
      String.raw`MODULE[ \t]*(?:--|\n)`,
      String.raw`[\w-]{1,128}\s+(?:${ANY_MACRO}\s*(?:\n|::=|${ANY_CLAUSE})|::=\s*(?:TEXTUAL|SEQUENCE))`,
    ].join("|") +
    ")",
);

function mayFollowString(text: string, offset: number): boolean {
  MAY_FOLLOW_STRING.lastIndex = offset;
  return MAY_FOLLOW_STRING.test(text);
}

function nextQuote(text: string, from: number, isCurly: boolean): number {
  if (!isCurly) return text.indexOf('"', from);
  const quote = /["“”]/g;
  quote.lastIndex = from;
  return quote.exec(text)?.index ?? -1;
}

/** The offset of a string's closing quote; where that is missing, of the code that follows. */
export function endOfString(text: string, start: number, report: ReportDiagnostic): number {
  const isCurly = text[start] !== '"';
  if (isCurly) report("string-quote", start, `a curly quote is taken as '"'`);
  let end = nextQuote(text, start + 1, isCurly);
  if (end >= 0 && mayFollowString(text, end + 1)) return end;

  const content = text.slice(start + 1, end < 0 ? undefined : end);
  const resumes = content.search(CODE_RESUMES);
  if (resumes >= 0 || end < 0) {
    report("string-quote", start, "this string is not closed; it is ended before the next clause");
    return start + 1 + (resumes < 0 ? content.length : resumes);
  }
  const first = end;
  do {
    const next = nextQuote(text, end + 1, isCurly);
    if (next < 0 || CODE_RESUMES.test(text.slice(end + 1, next))) break;
    end = next;
  } while (!mayFollowString(text, end + 1));
  if (end !== first)
    report("string-quote", first, "a string cannot hold a quote; it is kept as text");
  return end;
}

const TAB_WIDTH = 8;

/** A description without the indentation of its file. */
export function dedent(text: string): string {
  if (!text.includes("\n")) return text.trim();
  const lines = text.split("\n");
  let margin = Infinity;
  for (let at = 1; at < lines.length; at++) {
    const line = (lines[at] = expandIndent(lines[at]!.trimEnd()));
    if (line !== "") margin = Math.min(margin, indentOf(line));
  }
  const first = (lines[0] = lines[0]!.trim());
  for (let at = 1; at < lines.length; at++) lines[at] = lines[at]!.slice(margin);
  const joined = lines.join("\n").trim();
  // Once an empty first line is gone, the others may have a margin of their own.
  return first === "" ? dedent(joined) : joined;
}

function indentOf(line: string): number {
  let width = 0;
  while (line[width] === " ") width++;
  return width;
}

function expandIndent(line: string): string {
  if (!line.includes("\t")) return line;
  return line.replace(/^[ \t]+/, (indent) => {
    let width = 0;
    for (const space of indent) width += space === "\t" ? TAB_WIDTH - (width % TAB_WIDTH) : 1;
    return " ".repeat(width);
  });
}
