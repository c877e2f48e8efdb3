// To the kernel a name is bytes, which need not be UTF-8. As in Python's PEP 383, a stray byte
// becomes a lone surrogate here, so that names stay distinct and turn back into their bytes.
import { isUtf8 } from "node:buffer";
import {
  hasEscapedOctets,
  textFromOctets,
  textToOctets,
} from "../../../agent/handlers/values/text.js";

/** The text of some bytes, without loss. */
export function decodeKernelText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString("latin1")
    .replace(/[\x80-\xff]+/g, (run) => textFromOctets(Buffer.from(run, "latin1")));
}

/** The bytes of a decoded text, or undefined if they were all UTF-8. */
export const strayBytesOf = (text: string): Buffer | undefined =>
  hasEscapedOctets(text) ? textToOctets(text) : undefined;

/** A path with a decoded name in it, as Node's file functions take it. */
export const toPath = (text: string): string | Buffer => strayBytesOf(text) ?? text;
