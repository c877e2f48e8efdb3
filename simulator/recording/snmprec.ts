// snmpsim's format: `OID|TAG|VALUE`, a line each. Text here is Latin-1, a character for each octet.
import { formatOid } from "../../agent/ber/oid.js";
import { excerpt, oidFromText } from "../../agent/handlers/values/base-values.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { InputError, messageOf } from "../../support/errors.js";
import type { Warn } from "../base/source.js";
import { RecordingBuilder } from "./builder.js";
import type { LineConverter } from "./dialect.js";
import { Multiplex } from "./multiplex.js";
import { type Recording, storedVariation } from "./recording.js";
import { formatField, readField } from "./snmprec-field.js";

const FORMAT = 1;
/** The first line of what `record` writes. To snmpsim it is a comment. */
export const SNMPREC_HEADER = `# mibwright recording, format ${FORMAT}\n`;
const HEADER = /^# mibwright recording, format (\d+)/;
const MULTIPLEX = /^[ \t]*\d*:multiplex[ \t]*\|/i;
/** Those of `notification`. A wrapped line may put one anywhere, so no text of such a file is quoted. */
const SECRET_SETTINGS = ["authkey", "privkey", "community="];
const EXCERPT = /"(?:[^"\\]|\\.)*"/g;

const [LF, CR] = [0x0a, 0x0d];
const BLANKS = " \t\r\v\f\x1a";
/** The longest value takes a quarter of this when every octet is escaped. */
export const MAX_LINE_BYTES = 1024 * 1024;

export function parseSnmprec(
  file: string,
  bytes: Buffer,
  warn: Warn,
  respell?: LineConverter,
): Recording {
  const format = Number(HEADER.exec(bytes.toString("latin1", 0, 80))?.[1] ?? FORMAT);
  if (format > FORMAT) {
    throw new InputError(`${file}:1: it has format ${format}, which needs a later mibwright`);
  }
  const builder = new RecordingBuilder(file, warn, bytes.length);
  const lineEnd = bytes.includes(LF) ? LF : CR;
  let hasSecrets: boolean | undefined;
  for (let start = 0, line = 1; start < bytes.length; line++) {
    if (bytes[start] === lineEnd) {
      start++;
      continue;
    }
    const found = bytes.indexOf(lineEnd, start);
    const end = found < 0 ? bytes.length : found;
    const fault =
      end - start > MAX_LINE_BYTES
        ? `the line has more than ${MAX_LINE_BYTES} bytes`
        : addLine(builder, line, stripped(bytes.toString("latin1", start, end)), respell);
    if (fault !== undefined) {
      hasSecrets ??= SECRET_SETTINGS.some((setting) => bytes.includes(setting));
      builder.skip(line, hasSecrets ? fault.replace(EXCERPT, '"…"') : fault);
    }
    start = end + 1;
  }
  return builder.finish();
}

/** As snmpsim strips a line. `trim` would also take 0xA0, which ends many a UTF-8 character. */
function stripped(line: string): string {
  let end = line.length;
  while (end > 0 && BLANKS.includes(line[end - 1]!)) end--;
  // Files that were joined bring their byte-order marks along.
  return line.slice(line.startsWith("\xef\xbb\xbf") ? 3 : 0, end).trimStart();
}

/** Returns what is wrong with the line, if anything is. */
function addLine(
  builder: RecordingBuilder,
  line: number,
  given: string,
  respell: LineConverter | undefined,
): string | undefined {
  if (given === "" || given.startsWith("#")) return undefined;
  try {
    const text = respell ? respell(given) : given;
    const bar = text.indexOf("|");
    if (!text.includes("|", bar + 1)) return `expected OID|TAG|VALUE, and found ${excerpt(text)}`;
    const oid = oidFromText(text.slice(0, bar).trim());
    const field = text.slice(bar + 1);
    if (MULTIPLEX.test(field)) {
      builder.addMultiplex(new Multiplex(oid, field.replace(MULTIPLEX, "")));
      return undefined;
    }
    const { value, variation } = readField(field);
    builder.add(line, oid, variation ? storedVariation(field) : value);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** One line, with its end. */
export function formatSnmprec({ oid, value }: Varbind): string {
  return `${formatOid(oid)}|${formatField(value)}\n`;
}
