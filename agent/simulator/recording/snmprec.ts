// snmpsim's format: `OID|TAG|VALUE`, a line each. Text here is Latin-1, a character for each octet.
import { messageOf } from "../../../support/errors.js";
import { formatOid, parseOid } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";
import type { Varbind } from "../../message/pdu.js";
import type { Variable, Warn } from "../source.js";
import { asBuffer, excerpt, hexOctets, valueFromOctets, valueFromText } from "../values.js";
import { RecordingBuilder } from "./builder.js";
import type { Recording } from "./recording.js";
import { parseVariation } from "./variations.js";

const [LF, CR] = [0x0a, 0x0d];
const TAGS = new Set<number>(Object.values(Tag).filter((tag) => tag !== Tag.Sequence));
const TAG_FIELD = /^(\d*)([xe]?)(?::(.+))?$/;
const BLANKS = " \t\r\v\f\x1a";

export function parseSnmprec(file: string, bytes: Buffer, warn: Warn): Recording {
  const builder = new RecordingBuilder(file, warn, bytes.length);
  const lineEnd = bytes.includes(LF) ? LF : CR;
  for (let start = 0, line = 1; start < bytes.length; line++) {
    const found = bytes.indexOf(lineEnd, start);
    const end = found < 0 ? bytes.length : found;
    const text = stripped(bytes.toString("latin1", start, end));
    start = end + 1;
    if (text === "" || text.startsWith("#")) continue;
    try {
      builder.add(line, parseLine(text));
    } catch (error) {
      builder.report(line, `skipped: ${messageOf(error)}`);
    }
  }
  return builder.finish();
}

/** As snmpsim strips a line. `trim` would also take 0xA0, which ends many a UTF-8 character. */
function stripped(line: string): string {
  let end = line.length;
  while (end > 0 && BLANKS.includes(line[end - 1]!)) end--;
  return line.slice(0, end).trimStart();
}

function parseLine(text: string): Variable {
  const first = text.indexOf("|");
  const second = text.indexOf("|", first + 1);
  if (second < 0) throw new RangeError(`expected OID|TAG|VALUE, and found ${excerpt(text)}`);
  const name = text.slice(0, first).trim();
  const oid = parseOid(name);
  const field = text.slice(first + 1, second).trim();
  const content = text.slice(second + 1);
  const [, digits = "", form = "", variation] = TAG_FIELD.exec(field.toLowerCase()) ?? [];
  const tag = Number(digits);
  // A variation that serves a whole subtree has no tag, and is refused by its name.
  if (!TAGS.has(tag) && (digits !== "" || variation === undefined)) {
    throw new RangeError(`${excerpt(field)} is not a tag`);
  }
  const read = (given: string): Value => readValue(tag, form, given);
  if (variation === undefined) return { oid, value: read(content) };
  return { oid, ...parseVariation(variation, tag, content, read) };
}

function readValue(tag: number, form: string, text: string): Value {
  if (form === "x") return valueFromOctets(tag, hexOctets(text));
  return valueFromText(tag, form === "e" ? unescaped(text) : text, "latin1");
}

const ESCAPES = new Map(
  Object.entries({ a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" }),
);

/** The escapes are those of Python's literals. */
function unescaped(text: string): string {
  return text.replace(/\\(x[\da-fA-F]{2}|.?)/gs, (escape, code: string) => {
    if (code.length === 3) return String.fromCharCode(parseInt(code.slice(1), 16));
    const character = /['"\\]/.test(code) ? code : ESCAPES.get(code);
    if (character === undefined) throw new RangeError(`${escape} is not an escape`);
    return character;
  });
}

/** Text that every reader of the format takes as it stands. */
const PLAIN = /^(?! )[\x20-\x5b\x5d-\x7b\x7d\x7e]*(?<! )$/;

/** One line, with its end. */
export function formatSnmprec({ oid, value }: Varbind): string {
  return `${formatOid(oid)}|${formatValue(value)}\n`;
}

function formatValue({ tag, data }: Value): string {
  if (!(data instanceof Uint8Array)) {
    return `${tag}|${typeof data === "object" ? formatOid(data ?? []) : data}`;
  }
  if (tag === Tag.IpAddress) return `${tag}|${data.join(".")}`;
  const text = asBuffer(data).toString("latin1");
  return PLAIN.test(text) ? `${tag}|${text}` : `${tag}x|${asBuffer(data).toString("hex")}`;
}
