// A source's file as bytes, whatever it was packed with or saved by, and what it holds.
import { gunzipSync } from "node:zlib";
import bzip from "seek-bzip";
import { codeOf, InputError, messageOf } from "../../support/errors.js";
import { decodeCharacters, readUserFile } from "../../support/text.js";

/** Of a file, and of what it unpacks to. */
export const MAX_SOURCE_BYTES = 256 * 1024 * 1024;
/** Recordings pack about 20 to 1. bzip2 unpacks too slowly for a bomb to be run to the limit above. */
export const MAX_BZIP2_RATIO = 1000;
const ALWAYS_UNPACKED_BYTES = 1024 * 1024;
const HEAD_BYTES = 256 * 1024;

/** Wide encodings become UTF-8. Other bytes stay as they are: they are what a device sent. */
export function readSourceFile(path: string, maxBytes = MAX_SOURCE_BYTES): Buffer {
  let bytes = unpack(path, readUserFile(path, maxBytes), maxBytes);
  const start = bytes.subarray(0, 4);
  if (start.includes(0) && start.some(Boolean)) bytes = Buffer.from(decodeCharacters(bytes));
  while (bytes.toString("hex", 0, 3) === "efbbbf") bytes = bytes.subarray(3);
  return bytes;
}

function unpack(path: string, bytes: Buffer, maxBytes: number): Buffer {
  const start = bytes.toString("latin1", 0, 4);
  try {
    if (start.startsWith("\x1f\x8b")) return gunzipSync(bytes, { maxOutputLength: maxBytes });
    return /^BZh\d/.test(start) ? bunzip(bytes, maxBytes) : bytes;
  } catch (cause) {
    const isTooLarge = codeOf(cause) === "ERR_BUFFER_TOO_LARGE";
    const reason = isTooLarge ? `it holds more than ${maxBytes} bytes` : messageOf(cause);
    throw new InputError(`cannot unpack ${path}: ${reason}`, { cause });
  }
}

function bunzip(packed: Buffer, maxBytes: number): Buffer {
  let taken = 0;
  // Left to itself, the library reads zeros past the end of a file that was cut short.
  const readByte = (): number => {
    if (taken === packed.length) throw new Error("unexpected end of file");
    return packed[taken++]!;
  };
  const input = Object.assign(new bzip.Stream(), { readByte, eof: () => taken === packed.length });

  const plausible = Math.max(MAX_BZIP2_RATIO * packed.length, ALWAYS_UNPACKED_BYTES);
  const limit = plausible < maxBytes ? `${MAX_BZIP2_RATIO} times its size` : `${maxBytes} bytes`;
  // Pages that are never written take no memory.
  const output = Buffer.allocUnsafeSlow(Math.min(plausible, maxBytes));
  let length = 0;
  const writeByte = (byte: number): void => {
    if (length === output.length) throw new Error(`it holds more than ${limit}`);
    output[length++] = byte;
  };
  bzip.decode(input, { writeByte }, true);
  return output.subarray(0, length);
}

export type Format = "snmprec" | "walk" | "mib" | "lab";

const SNMPREC_LINE = /^[ \t]*\.?\d[\d.]*[ \t]*\|[ \t]*[\d:]/gm;
/** With an equals sign, or as with -Oq. A comma after the OID is another simulator's format. */
const WALK_LINE = new RegExp(
  String.raw`^[ \t]*(?:(?:\.?[\w:-]{1,160}[.[].{0,900}?|[\w:-]{0,80}sysUpTimeInstance) = |` +
    String.raw`(?:\.?(?:iso|[012])(?:\.[\w-]+){4}|[\w-]{1,80}::\w|[a-z][\w-]{0,80}\.\d)\S{0,600} (?! *, ))`,
  "gm",
);
const MIB_HEADER = /\bDEFINITIONS\b[^|]{0,200}?\bBEGIN\b/i;
const LAB_KEY = /(?:^|[{,])[ \t]*["']?devices["']?[ \t]*:/m;

/** Tells by the content alone. */
export function formatOf(bytes: Buffer): Format | undefined {
  const head = bytes.toString("latin1", 0, HEAD_BYTES);
  const count = (pattern: RegExp): number => head.match(pattern)?.length ?? 0;
  const [records, steps] = [count(SNMPREC_LINE), count(WALK_LINE)];
  // A MIB's prose may show a few lines of a walk, and a walk's strings may hold anything.
  if (4 * Math.max(records, steps) < count(/^[ \t]*\S/gm)) {
    if (MIB_HEADER.test(head)) return "mib";
    if (LAB_KEY.test(head)) return "lab";
  }
  if (records + steps === 0) return undefined;
  return records >= steps ? "snmprec" : "walk";
}
