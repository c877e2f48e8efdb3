// A source's file as bytes, whatever it was packed with or saved by, and what it holds.
import { gunzipSync } from "node:zlib";
import bzip from "seek-bzip";
import { codeOf, InputError, messageOf } from "../../../support/errors.js";
import { decodeCharacters, readUserFile } from "../../../support/text.js";

/** Of a file, and of what it unpacks to. */
export const MAX_SOURCE_BYTES = 256 * 1024 * 1024;
const CHUNK_BYTES = 1024 * 1024;
const HEAD_BYTES = 256 * 1024;

/** Wide encodings become UTF-8. Other bytes stay as they are: they are what a device sent. */
export function readSourceFile(path: string, maxBytes = MAX_SOURCE_BYTES): Buffer {
  let bytes = unpack(path, readUserFile(path, maxBytes), maxBytes);
  if (bytes.subarray(0, 4).includes(0)) bytes = Buffer.from(decodeCharacters(bytes));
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

  const chunks: Buffer[] = [];
  let chunk = Buffer.alloc(0);
  let length = 0;
  const writeByte = (byte: number): void => {
    if (length === maxBytes) throw new Error(`it holds more than ${maxBytes} bytes`);
    const at = length++ % CHUNK_BYTES;
    if (at === 0) chunks.push((chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES)));
    chunk[at] = byte;
  };
  bzip.decode(input, { writeByte }, true);
  return Buffer.concat(chunks, length);
}

export type Format = "snmprec" | "walk" | "mib" | "lab";

const SNMPREC_LINE = /^[ \t]*\.?\d[\d.]*[ \t]*\|[ \t]*[\d:]/gm;
const WALK_LINE =
  /^[ \t]*(?:[\w.:-]+[.[].{0,600}? = |(?:\.?(?:iso|\d)\.\w+\.|[\w-]+::\w)\S* |[a-z][\w-]*\.\d[\d.]* )/gm;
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
