// Cuts a walk into its variables, some of which run over several lines.

/** A name or the first arcs, up to where the rest of an OID may follow. */
const CLEAR_HEAD = String.raw`[\w-]+::[\w-]+|\.?(?:[012]\.\d+|iso|ccitt|joint-iso-ccitt)(?=\.)`;
/** With -Os. A line of a string may look the same, so these count only in a walk that is full of them. */
const ANY_HEAD = String.raw`${CLEAR_HEAD}|\.?[a-zA-Z][\w-]*(?=[.[])|sysUpTimeInstance`;
/** Strings in an index are printed without escapes, so nothing tells where one ends. */
const withEquals = (head: string): string =>
  String.raw`^[ \t]*((?:${head})(?:\.[\w.-]{0,4000})?(?:(?:(?<=\.)[\\"']|\[).{0,900}?)?) +=(?: |(?=\r*$))`;
/** As printed with -Oq. */
const withoutEquals = (head: string): string =>
  String.raw`^((?:${head})(?:\.(?:[\w-]+|"[^"\n]*"|'[^'\n]*')|\[[^\]\n]*\]){0,128})(?: |(?=\r*$))`;
const SAMPLE_LENGTH = 64 * 1024;

const OPENING_QUOTE = /(?:Wrong Type \([^)\n]{0,80}\): )?(?:STRING: )?"/y;
const NOISE = [
  /^(?:End of MIB|Timeout: No Response|Error in packet|Error: OID not increasing)/,
  /^(?:Variables found: |Total traversal time)/,
  /^(?:.*[$#%>] ?)?(?:sudo )?\S*snmp(?:bulk)?(?:walk|get)(?:\.exe)? +-/,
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
  const hasEquals = 4 * count(withEquals(ANY_HEAD)) >= count(withoutEquals(ANY_HEAD));
  const form = hasEquals ? withEquals : withoutEquals;
  const isClear = 3 * count(form(CLEAR_HEAD)) > 2 * count(form(ANY_HEAD));
  return new RegExp(form(isClear ? CLEAR_HEAD : ANY_HEAD));
}

/** Where the quoted string of the value at `start` ends, or 0 if it has none. */
function endOfQuoted(text: string, start: number): number {
  OPENING_QUOTE.lastIndex = start;
  if (!OPENING_QUOTE.test(text)) return 0;
  let at = OPENING_QUOTE.lastIndex;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  // A quote that ends no line opens the next string: this one was cut short.
  const opensNext = [" = STRING: ", "): STRING: ", " = "].some((end) => text.endsWith(end, at));
  const endsLine = /^"[ \t\r]*(?:\n|$)/.test(text.slice(at, at + 80));
  return endsLine && !(opensNext && text.lastIndexOf("\n", at) > start) ? at : 0;
}

function withoutEmptyEnd(entry: Entry): Entry {
  while (entry.lines.length > 1 && entry.lines.at(-1)!.trim() === "") entry.lines.pop();
  return entry;
}
