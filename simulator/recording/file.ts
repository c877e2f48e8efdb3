// Reads a source file, unpacks it, and detects its format.
import { closeSync, openSync, readSync } from "node:fs";
import { constants, gunzipSync } from "node:zlib";
import { getBOMEncoding, legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import bzip from "seek-bzip";
import { codeOf, InputError, messageOf } from "../../support/errors.js";
import { stampOf } from "../../support/file-stamp.js";
import { readUserFile } from "../../support/text.js";
import { refuseCapture } from "./capture-magic.js";
import { MAX_SOURCE_BYTES } from "./limits.js";
import { USUAL_TYPE } from "./walk-lines.js";
import { withoutPasteMarks } from "./walk-paste.js";
import { countOfToolLines } from "./walk-tools.js";

/** bzip2 is too slow to unpack a bomb up to the limit above. Real recordings pack about 20 to 1. */
const MAX_BZIP2_RATIO = 1000;
const ALWAYS_UNPACKED_BYTES = 1024 * 1024;
const HEAD_BYTES = 256 * 1024;
const PREVIEW_BYTES = 2048;
/** More lines than a document would quote as an example. */
const MANY_LINES = 50;

/** A file's unpacked bytes, without a byte-order mark. */
export function readSourceFile(path: string, maxBytes = MAX_SOURCE_BYTES): Buffer {
  refuseCaptureFile(path);
  const bytes = withoutBom(unpack(path, readUserFile(path, maxBytes), maxBytes));
  refuseCapture(path, bytes);
  const start = bytes.subarray(0, 4);
  if (start.includes(0) && start.some(Boolean)) {
    throw new InputError(`cannot read ${path}: it is not text in UTF-8; save the file as UTF-8`);
  }
  return bytes;
}

/** Throws if a file is a packet capture, packed or not. It reads only the start, as one may be huge. */
export function refuseCaptureFile(path: string): void {
  // Reading from a pipe would take bytes away.
  if (stampOf(path)?.kind !== "file") return;
  let start: Buffer;
  try {
    start = firstBytes(path, PREVIEW_BYTES);
    if (start[0] === 0x1f) start = gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return; // Whoever reads the file reports this.
  }
  refuseCapture(path, start);
}

/** UTF-16 with a byte-order mark becomes UTF-8. Other bytes stay as they are: they are what a device sent. */
function withoutBom(given: Buffer): Buffer {
  let bytes = given;
  if (getBOMEncoding(bytes)?.startsWith("utf-16")) bytes = Buffer.from(legacyHookDecode(bytes));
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
  // The library's own reader returns zeros past the end of a truncated file.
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

export type Format = "snmprec" | "sapwalk" | "walk" | "mib" | "lab";

const SNMPREC_LINE = /^[ \t]*\.?\d[\d.]*[ \t]*\|[ \t]*[\d:]/gm;
const SAPWALK_LINE = /^[ \t]*\.?\d[\d.]{4,900}[ \t]*,[ \t]*[a-z]\w{3,12}[ \t]*,/gim;
/** With an equals sign, or as with -Oq. A comma after the OID is `.sapwalk`, and a colon is YAML. */
const WALK_LINE = new RegExp(
  String.raw`^[ \t]*(?:(?:\.?[\w:-]{1,160}[.[].{0,900}?|[\w:-]{0,80}sysUpTimeInstance)[ \t]=[ \t]|` +
    String.raw`[\w:.-]{5,900}[ \t]{0,40}=[ \t]{0,40}${USUAL_TYPE}|` +
    String.raw`(?:\.?(?:iso|[012])(?:\.[\w-]+){4}|[\w-]{1,80}::\w|[a-z][\w-]{0,80}\.\d)\S{0,600}(?<!:)[ \t](?![ \t]*[,|][ \t\d]))`,
  "gm",
);
const MIB_HEADER = /\bDEFINITIONS\b[^|]{0,200}?\bBEGIN\b/i;
/** The key `devices` before a list of groups, in either of YAML's styles. */
const LAB_LIST =
  /^[{ \t]{0,80}["']?devices["']?[ \t]*:(?:\s|#.*[\r\n]){0,400}[-[][\s{"']{1,400}(?:source|overrides)\b/m;
/** For a lab with a typo in its first key. Only a walk has types, though a string in it may be YAML. */
const LAB_OVERRIDES = /^[ \t-]{0,80}overrides[ \t]*:[ \t]*\r?$/im;
const TYPED_VALUE = new RegExp(`= ${USUAL_TYPE}`, "i");
const LAB_KEY = /(?:^|[{,])[ \t]*["']?devices["']?[ \t]*:/m;

/** The format that most lines of some text have, the number of such lines, and the number of all lines. */
function countFormats(saved: string): {
  format: Format | undefined;
  matches: number;
  lines: number;
} {
  const text = withoutPasteMarks(saved);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const walkLines = Math.max(count(WALK_LINE), countOfToolLines(text));
  const counts = [count(SNMPREC_LINE), count(SAPWALK_LINE), walkLines];
  const matches = Math.max(...counts);
  const format = (["snmprec", "sapwalk", "walk"] as const)[counts.indexOf(matches)];
  return { format: matches > 0 ? format : undefined, matches, lines: count(/^[ \t]*[^\s#]/gm) };
}

/** Detects the format from the content alone. */
export function formatOf(bytes: Buffer): Format | undefined {
  const head = bytes.toString("latin1", 0, HEAD_BYTES);
  const { format, matches, lines } = countFormats(head);
  // A lab's overrides may look like a walk's lines.
  if (format !== "snmprec" && LAB_LIST.test(head)) return "lab";
  if (format === "walk" && LAB_OVERRIDES.test(head) && !TYPED_VALUE.test(head)) return "lab";
  // A MIB's prose may show a few lines of a walk, and a walk's strings may hold anything.
  if (4 * matches < lines) {
    if (MIB_HEADER.test(head)) return "mib";
    if (LAB_KEY.test(head)) return "lab";
  }
  return format;
}

/** Reads only the start of a file. Returns undefined if it is packed or unreadable. */
export function formatOfFile(path: string): Format | undefined {
  try {
    return formatOf(withoutBom(firstBytes(path, HEAD_BYTES)));
  } catch {
    return undefined;
  }
}

/** Whether a file is a recording, and not a document that quotes a few lines of one. */
export function holdsRecording(path: string): boolean {
  const holds = (bytes: Buffer): boolean => {
    const { format, matches, lines } = countFormats(bytes.toString("latin1", 0, HEAD_BYTES));
    const isMostOfIt = matches >= MANY_LINES || 3 * matches >= lines;
    return format !== undefined && isMostOfIt && formatOf(bytes) === format;
  };
  try {
    return holds(firstBytes(path, PREVIEW_BYTES)) || holds(readSourceFile(path));
  } catch {
    return false;
  }
}

/** Whether a file is a MIB module. It reads little of a recording. */
export function holdsModule(path: string): boolean {
  try {
    const { matches, lines } = countFormats(firstBytes(path, PREVIEW_BYTES).toString("latin1"));
    if (2 * matches > lines) return false;
    return MIB_HEADER.test(withoutBom(firstBytes(path, HEAD_BYTES)).toString("latin1"));
  } catch {
    return false;
  }
}

function firstBytes(path: string, count: number): Buffer {
  const bytes = Buffer.allocUnsafe(count);
  const descriptor = openSync(path, "r");
  try {
    return bytes.subarray(0, readSync(descriptor, bytes));
  } finally {
    closeSync(descriptor);
  }
}
