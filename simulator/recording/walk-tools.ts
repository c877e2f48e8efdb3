// Converts other tools' walks to what snmpwalk prints.
import { Tag } from "../../agent/ber/tag.js";
import { typeNamed } from "../../codegen/render/type-names.js";
import { type Entry, isBlank, isComment, isToolOutput } from "./walk-lines.js";

export interface Tool {
  readonly name: string;
  /** A variable's first line, up to the end of its name. */
  readonly start: RegExp;
  /** The rest of the variable, over all of its lines. */
  readonly rest: RegExp;
  /** The tool's other lines. */
  readonly otherLines?: RegExp;
  /** What is wrong with its binary strings. */
  readonly flaw?: string;
}

const LOG_TIME = String.raw`[^\n(]{0,40}\(\d+ ms\) : `;
const TOOLS: readonly Tool[] = [
  {
    name: "Paessler's SNMP Tester",
    start: new RegExp(
      String.raw`^(?:${LOG_TIME}|[ \t]{0,40}(?=.{0,4000}" \[ASN_))(\.?\d[\d.]*) = `,
      "m",
    ),
    rest: /^"(?<value>.*)" \[(?:ASN_)?(?<type>[\w ]+)\]\s*$/s,
    otherLines: new RegExp(`^(?:${LOG_TIME}|-+ New Test|Paessler SNMP Tester)`),
    flaw: "may print other octets than a binary string had, such as 20 for 00",
  },
  {
    name: "SnmpSoft's SnmpWalk",
    start: /^OID=(\.?\d[\d.]*), (?=Type=)/m,
    rest: /^Type=(?<type>\w+), Value=(?<value>.*)$/s,
  },
  {
    name: "iReasoning's MIB Browser",
    start: /^Name\/OID: ([^;\n]{1,4000}); (?=Value \()/m,
    rest: /^Value \((?<type>[\w ]+)\): ?(?<value>.*)$/s,
  },
  {
    name: "iReasoning's MIB Browser",
    start: /^([\w.-]{1,4000})\t(?=[^\t\n]*\t[A-Z]\w{2,15}(?:\t[\w.:-]+)?\r?$)/m,
    rest: /^(?<value>[^\t]*)\t(?<type>\w+)/,
  },
];

const countIn = (sample: string, { start }: Tool): number =>
  sample.match(new RegExp(start, "gm"))?.length ?? 0;

/** How many of the lines begin a variable of one of these tools. */
export const countOfToolLines = (sample: string): number =>
  Math.max(...TOOLS.map((tool) => countIn(sample, tool)));

/** The tool that printed more than `minimum` of the lines. */
export const toolOf = (sample: string, minimum: number): Tool | undefined =>
  TOOLS.find((tool) => countIn(sample, tool) > minimum);

/** The variables of a tool's walk. */
export function* entriesByTool(text: string, tool: Tool): Generator<Entry> {
  let entry: Entry | undefined;
  for (const [at, content] of text.split("\n").entries()) {
    const match = tool.start.exec(content);
    if (!match && !tool.otherLines?.test(content) && !isToolOutput(content)) {
      entry?.lines.push(content);
      continue;
    }
    if (entry) yield converted(entry, tool);
    entry = match
      ? { line: at + 1, name: match[1]!, lines: [content.slice(match[0].length)] }
      : undefined;
  }
  if (entry) yield converted(entry, tool);
}

/** None of the tools marks hex as such. Fewer pairs than these are more likely text. */
const HEX = /^ ?(?:0x[\dA-F]{2}(?: [\dA-F]{2})*|[\dA-F]{2}(?:[ -][\dA-F]{2}){3,})\s*$/;
const SHOWN_DATE = /^\d+-\d+-\d+,[\d:.,+-]+$/;

function converted(entry: Entry, tool: Tool): Entry {
  const count = 1 + entry.lines.findLastIndex((line) => !isBlank(line) && !isComment(line));
  const printed = entry.lines.slice(0, count).join("\n").replace(/\r$/, "");
  const { type, value = "" } = tool.rest.exec(printed)?.groups ?? {};
  if (type === undefined) return { ...entry, error: `it does not end as in ${tool.name}` };
  const as = (text: string): Entry => ({ ...entry, lines: text.split("\n") });
  if (typeNamed(type)?.tag !== Tag.OctetString) return as(`${type}: ${value}`);

  const isHex = HEX.test(value);
  const quoted = SHOWN_DATE.test(value) ? value : `"${value.replace(/["\\]/g, "\\$&")}"`;
  const isFlawed = tool.flaw !== undefined && (isHex || /[^ -~\s]|\?\?/.test(value));
  const caveat = isFlawed ? `${tool.name} ${tool.flaw}` : undefined;
  return { ...as(isHex ? `Hex-STRING: ${value}` : `STRING: ${quoted}`), caveat };
}
