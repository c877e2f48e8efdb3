// snmpsim's format: `OID|TAG|VALUE`, a line each. Text here is Latin-1, a character for each octet.
import { excerpt, oidFromText } from "../../agent/handlers/values/base-values.js";
import { InputError, messageOf } from "../../support/errors.js";
import type { Warn } from "../base/source.js";
import { RecordingBuilder } from "./builder.js";
import type { LineConverter } from "./dialect.js";
import { Multiplex } from "./multiplex.js";
import { type Recording, storedVariation } from "./recording.js";
import { readField } from "./snmprec-field.js";
import { SNMPREC_FORMAT } from "./snmprec-writer.js";

const HEADER = /^# mibwright recording, format (\d+)/;
const MULTIPLEX = /^[ \t]*\d*:multiplex[ \t]*\|/i;
/** Secrets of `notification`. A wrapped line may put one anywhere, so warnings quote nothing from such a file. */
const SECRET_SETTING = /authkey|privkey|community\s*=/i;
const EXCERPT = /"(?:[^"\\]|\\.)*"/g;

const [LF, CR] = [0x0a, 0x0d];
const BLANKS = " \t\r\v\f\x1a";
/** The longest value takes a quarter of this when every octet is escaped. */
export const MAX_LINE_BYTES = 1024 * 1024;

/** Broken lines are reported and skipped. `convert` turns each line of another format into this one. */
export function parseSnmprec(
  file: string,
  bytes: Buffer,
  warn: Warn,
  convert?: LineConverter,
): Recording {
  const format = Number(HEADER.exec(bytes.toString("latin1", 0, 80))?.[1] ?? SNMPREC_FORMAT);
  if (format > SNMPREC_FORMAT) {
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
    const reason =
      end - start > MAX_LINE_BYTES
        ? `the line has more than ${MAX_LINE_BYTES} bytes`
        : addLine(builder, line, stripped(bytes.toString("latin1", start, end)), convert);
    if (reason !== undefined) {
      hasSecrets ??= SECRET_SETTING.test(bytes.toString("latin1"));
      builder.skip(line, hasSecrets ? reason.replace(EXCERPT, '"…"') : reason);
    }
    start = end + 1;
  }
  return builder.finish();
}

/** Strips a line as snmpsim does. `trim` would also remove 0xA0, the last byte of many UTF-8 characters. */
function stripped(line: string): string {
  let end = line.length;
  while (end > 0 && BLANKS.includes(line[end - 1]!)) end--;
  // Concatenated files have byte-order marks in the middle.
  return line.slice(line.startsWith("\xef\xbb\xbf") ? 3 : 0, end).trimStart();
}

/** Returns what is wrong with the line, if anything is. */
function addLine(
  builder: RecordingBuilder,
  line: number,
  given: string,
  convert: LineConverter | undefined,
): string | undefined {
  if (given === "" || given.startsWith("#")) return undefined;
  try {
    const text = convert ? convert(given) : given;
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
