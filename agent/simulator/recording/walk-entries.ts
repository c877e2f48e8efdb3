// Cuts a walk into its variables, some of which run over several lines.

/** A name or the first arcs, up to where the rest of an OID may follow. */
const HEAD = String.raw`(?:[\w-]+::[\w-]+|\.?[a-zA-Z][\w-]*(?=[.[])|\.?[012]\.\d+(?=\.)|sysUpTimeInstance)`;
/** Strings in an index are printed without escapes, so nothing tells where one ends. */
const WITH_EQUALS = String.raw`^[ \t]*(${HEAD}(?:[.[][\w.-]*(?:(?<=\.)[\\"'].{0,900}?|(?<=\[[\w.-]*)[^\w.\n-].{0,900}?)?)?) +=(?: |(?=\r*$))`;
/** As printed with -Oq. */
const WITHOUT_EQUALS = String.raw`^(${HEAD}(?:\.(?:[\w-]+|"[^"\n]*"|'[^'\n]*')|\[[^\]\n]*\]){0,128})(?: |(?=\r*$))`;
const SAMPLE_LENGTH = 64 * 1024;

const OPENING_QUOTE = /(?:Wrong Type \([^)\n]{0,80}\): )?(?:STRING: )?"/y;
const NOISE = [
  /^(?:End of MIB|Timeout: No Response|Error in packet|Error: OID not increasing)/,
  /^(?:Variables found: |Total traversal time)/,
  // The prompts of PowerShell, cmd and Unix shells.
  /^(?:PS |[A-Z]:\\)[^>]*>/,
  /^(?:\[?[\w.-]+@[\w.-]+[: ][^$#%]*[$#%]|\$)(?: |$)/,
];

export interface Entry {
  readonly line: number;
  readonly name: string;
  /** The value's first line, and those up to the next variable. */
  readonly lines: string[];
}

export function* entriesOf(saved: string): Generator<Entry> {
  const text = withUnixLineEnds(saved);
  const start = startPatternOf(text.slice(0, SAMPLE_LENGTH));
  let entry: Entry | undefined;
  let quotedUntil = 0;
  for (let at = 0, line = 1; at < text.length; line++) {
    const found = text.indexOf("\n", at);
    const content = text.slice(at, found < 0 ? undefined : found);
    const isQuoted = at < quotedUntil;
    const match = isQuoted ? null : start.exec(content);
    if (match) {
      if (entry) yield entry;
      entry = { line, name: match[1]!, lines: [content.slice(match[0].length)] };
      quotedUntil = endOfQuoted(text, at + match[0].length);
    } else if (entry && !isQuoted && isNoise(content.slice(0, 200).trimEnd())) {
      yield withoutEmptyEnd(entry);
      entry = undefined;
    } else {
      entry?.lines.push(content);
    }
    at += content.length + 1;
  }
  if (entry) yield withoutEmptyEnd(entry);
}

const isNoise = (line: string): boolean => NOISE.some((pattern) => pattern.test(line));

/** Only the file's own line ends change: a carriage return within a value is the device's. */
function withUnixLineEnds(text: string): string {
  if (!text.includes("\n")) return text.replaceAll("\r", "\n");
  return /[^\r\n]\n/.test(text) ? text : text.replaceAll("\r\n", "\n");
}

function startPatternOf(sample: string): RegExp {
  const count = (pattern: string): number => sample.match(new RegExp(pattern, "gm"))?.length ?? 0;
  return new RegExp(4 * count(WITH_EQUALS) < count(WITHOUT_EQUALS) ? WITHOUT_EQUALS : WITH_EQUALS);
}

/** Where the quoted string of the value at `start` ends, or 0 if it has none. */
function endOfQuoted(text: string, start: number): number {
  OPENING_QUOTE.lastIndex = start;
  if (!OPENING_QUOTE.test(text)) return 0;
  let at = OPENING_QUOTE.lastIndex;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  // A quote that ends no line opens the next string: this one was cut short.
  const opensNext = text.endsWith("STRING: ", at) || text.endsWith(" = ", at);
  const endsLine = /^"[ \t\r]*(?:\n|$)/.test(text.slice(at, at + 80));
  return endsLine && !(opensNext && text.lastIndexOf("\n", at) > start) ? at : 0;
}

function withoutEmptyEnd(entry: Entry): Entry {
  while (entry.lines.length > 1 && entry.lines.at(-1)!.trim() === "") entry.lines.pop();
  return entry;
}
