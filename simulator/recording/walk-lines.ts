// The kinds of line in a saved walk.

/** A variable as it was printed. */
export interface Entry {
  readonly line: number;
  readonly name: string;
  /** The value's first line, and those up to the next variable. */
  readonly lines: string[];
  /** Why it cannot be read, where its layout already shows that. */
  readonly error?: string;
  /** Why it may not be what the device sent. */
  readonly caveat?: string | undefined;
}

/** A pattern for the common type names with their colon. It needs the flag `i`. */
export const USUAL_TYPE = String.raw`(?:INTEGER|(?:Hex-)?STRING|OID|(?:Counter|Gauge)\d{0,2}|IpAddress|Timeticks):`;

const TOOL_OUTPUT = [
  /^(?:End of MIB|Timeout: No Response|Error in packet|Error: OID not increasing)/,
  /^(?:snmp(?:bulk)?(?:walk|get): |MIB search path: |Cannot find module \(|Created directory: \/)/,
  /^(?:Variables found: |Total traversal time|Total: \d+$)/,
  /^(?:.*[$#%>] ?)?(?:sudo )?\S{0,255}snmp(?:bulk)?(?:walk|get)(?:\.exe)? +-/i,
  // The prompts of PowerShell, cmd, Unix shells and JunOS.
  /^(?:PS |[A-Z]:\\)[^>]*>/,
  /^(?:\[?[\w.-]+@[\w.-]+[: ][^$#%]*[$#%]|\$)(?: |$)/,
  /^(?:[\w.-]+@[\w.-]+[>#](?: |$)|\{(?:master|backup|primary|secondary)[\w:]*\}|\[edit\]$)/,
  // The fence around a block of Markdown.
  /^```\w*$/,
];

/** Whether the line is a message of the tool or the shell. It ends the variable above it. */
export function isToolOutput(line: string): boolean {
  const start = line.slice(0, 200).trimEnd();
  return TOOL_OUTPUT.some((pattern) => pattern.test(start));
}

export const isBlank = (line: string): boolean => /^[ \t\r]*$/.test(line);

export const isComment = (line: string): boolean => /^[ \t]*(?:#|\/\/ )/.test(line);

/** A rule, a heading, a merge conflict marker or another language's comment. A device's banner may look the same. */
export const looksLikeNote = (line: string): boolean =>
  /^[ \t]*(?:[-=*_~<>]{3}|(?:;+|--|!|\/\*) \S)/.test(line);

/** A pager's prompt, or a mark for lines that were left out. */
export const isGap = (line: string): boolean =>
  /^ {0,4}(?:-{2,4} ?\(?more\b.{0,30}|[[(<]?(?:\.{3}|\xe2\x80\xa6|snip)[\])>]?|\^C)\s*$/i.test(
    line,
  );
