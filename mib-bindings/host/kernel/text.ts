// To the kernel a name is bytes, which need not be UTF-8. As in Python's PEP 383, a stray byte
// becomes a lone surrogate here, so that names stay distinct and turn back into their bytes.
import { isUtf8 } from "node:buffer";

const ESCAPE_BASE = 0xdc00;
const ESCAPED = /([\udc80-\udcff])/u;

/** The text of some bytes, without loss. */
export function decodeKernelText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (characters) => {
    const run = Buffer.from(characters, "latin1");
    if (isUtf8(run)) return run.toString();
    return Array.from(run, (byte) => String.fromCharCode(ESCAPE_BASE + byte)).join("");
  });
}

/** The bytes of a decoded text, or undefined if they were all UTF-8. */
export function strayBytesOf(text: string): Buffer | undefined {
  if (!ESCAPED.test(text)) return undefined;
  const parts = text.split(ESCAPED);
  return Buffer.concat(
    parts.map((part, at) =>
      at % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - ESCAPE_BASE),
    ),
  );
}

/** A path with a decoded name in it, as Node's file functions take it. */
export const toPath = (text: string): string | Buffer => strayBytesOf(text) ?? text;
