import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { codeOf, InputError, messageOf } from "./errors.js";
import { unicodeEscape } from "./one-line.js";

const FILE_FAULTS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** Reads a file that a user named. One of more than `maxBytes` is refused unread. */
export function readUserFile(path: string, maxBytes: number): Buffer {
  try {
    const { size } = statSync(path);
    if (size > maxBytes) throw new Error(`it has ${size} bytes, and the limit is ${maxBytes}`);
    return readFileSync(path);
  } catch (cause) {
    const reason = FILE_FAULTS[codeOf(cause) ?? ""] ?? messageOf(cause);
    throw new InputError(`cannot read ${path}: ${reason}`, { cause });
  }
}

/**
 * The text of a file as any editor or shell may have saved it: UTF-8, UTF-16 or UTF-32 with or
 * without a byte-order mark, or else a code page: by default Windows-1252. Every line ends in `\n`.
 */
export function decodeText(bytes: Uint8Array, decodeCodePage?: (bytes: Buffer) => string): string {
  const text = decodeCharacters(
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
    decodeCodePage,
  );
  const unmarked = text.replace(/^\uFEFF+/, "");
  return unmarked.includes("\r") ? unmarked.replace(/\r\r\n|\r\n?/g, "\n") : unmarked;
}

/** As `decodeText`, but with the byte-order mark and line endings as they are. */
export function decodeCharacters(bytes: Buffer, decodeCodePage = decodeWindows1252): string {
  // Our formats all start with a mark or with ASCII, so the first zero bytes tell the wide encodings.
  const start = bytes.toString("hex", 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return decodeUtf32(bytes, (at) => bytes.readUInt32LE(at));
  if (/^0000(feff|00..)/.test(start)) return decodeUtf32(bytes, (at) => bytes.readUInt32BE(at));
  if (/^(fffe|..00..00)/.test(start)) return bytes.toString("utf16le");
  if (/^(feff|00..00..)/.test(start)) {
    return Buffer.from(bytes.subarray(0, bytes.length & ~1))
      .swap16()
      .toString("utf16le");
  }
  return isUtf8(bytes) || isMostlyUtf8(bytes) ? bytes.toString() : decodeCodePage(bytes);
}

/** Whether nothing in the bytes tells which encoding they are in. */
export function isEncodingGuessed(bytes: Buffer): boolean {
  return !isUtf8(bytes) && !bytes.subarray(0, 4).includes(0);
}

/** Western text has few accents in a row, so a run of them is another code page read as Windows-1252. */
export function looksGarbled(text: string): boolean {
  return /\uFFFD|[^\0-\x7f\p{Co}]{4}/u.test(text);
}

/** What is not UTF-8, and the rare letters that pairs of a Chinese code page pass for. */
const UNLIKELY = /[\uFFFD\u0220-\u0385\u0460-\u05CF\u05EB-\u061F\u0700-\u07FF]/;

/** One stray byte must not turn the rest of a UTF-8 file into Windows-1252. */
function isMostlyUtf8(bytes: Buffer): boolean {
  let lead = 0;
  for (const [character] of bytes.toString().matchAll(/\uFFFD[^\0-\x7f\uFFFD]?|[^\0-\x7f]/gu)) {
    if (character === "\uFEFF") return true;
    lead += UNLIKELY.test(character) ? -1 : 1;
  }
  return lead >= 0;
}

function decodeUtf32(bytes: Buffer, codeAt: (offset: number) => number): string {
  let text = "";
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const code = codeAt(offset);
    text += code > 0x10ffff ? "\uFFFD" : String.fromCodePoint(code);
  }
  return text;
}

const WINDOWS_1252_FROM_0X80 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

// Some Node releases' TextDecoder reads windows-1252 as Latin-1.
export function decodeWindows1252(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252_FROM_0X80[control.charCodeAt(0) - 0x80]!);
}

/** Text that is safe on a terminal: all controls but tab and newline are spelt out. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, unicodeEscape);
}
