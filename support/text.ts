import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { codeOf, InputError, messageOf } from "./errors.js";
import { unicodeEscape } from "./one-line.js";

const FILE_ERRORS: Record<string, string> = {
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
    throw new InputError(`cannot read ${path}: ${whyUnreadable(cause)}`, { cause });
  }
}

/** The cause of a failure to read a file, in plain words. */
export function whyUnreadable(error: unknown): string {
  return FILE_ERRORS[codeOf(error) ?? ""] ?? messageOf(error);
}

/**
 * Decodes UTF-8, or UTF-16 if a byte-order mark says so. Invalid bytes become U+FFFD, and every
 * line ends in `\n`.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = legacyHookDecode(bytes).replace(/^\uFEFF+/, "");
  return text.includes("\r") ? text.replace(/\r\r\n|\r\n?/g, "\n") : text;
}

/** Reads a text file in which every character matters. One that does not decode is refused. */
export function readUserText(path: string, maxBytes: number): string {
  const bytes = readUserFile(path, maxBytes);
  const text = decodeText(bytes);
  // UTF-32, and UTF-16 without a byte-order mark, decode to text that is full of NULs.
  const invalid = text.search(isUtf8(bytes) ? /\0/ : /[\0\uFFFD]/);
  if (invalid < 0) return text;
  const line = text.slice(0, invalid).split("\n").length;
  throw new InputError(`${path}:${line}: this line is not valid UTF-8; save the file as UTF-8`);
}

/** Text that is safe on a terminal: control characters other than tab and newline are escaped. */
export function printable(text: string): string {
  return text.replace(/[^\t\n -~\u00A0-\u2029\u202F-\u2065\u206A-\uFFFF]/g, unicodeEscape);
}
