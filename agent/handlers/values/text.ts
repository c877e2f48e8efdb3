// Text to and from octets, with nothing lost. Managers write Latin-1 and other encodings, and no
// encoding is guessed: as in Python's surrogateescape, an octet that is not UTF-8 becomes the lone
// surrogate U+DC80 to U+DCFF, which no real text has, and is sent as that octet again.
import { isUtf8 } from "node:buffer";

const ESCAPE_BASE = 0xdc00;
/** With the `u` flag, half of a pair does not match. */
const ESCAPED = /([\udc80-\udcff])/u;

export const hasEscapedOctets = (text: string): boolean => ESCAPED.test(text);

export function textToOctets(text: string): Buffer {
  if (!hasEscapedOctets(text)) return Buffer.from(text);
  const parts = text
    .split(ESCAPED)
    .map((part, at) => (at % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(part)));
  return Buffer.concat(parts);
}

export function textFromOctets(octets: Buffer): string {
  if (isUtf8(octets)) return octets.toString();
  const escaped = Array.from(octets, (octet) =>
    String.fromCharCode(octet < 0x80 ? octet : ESCAPE_BASE + octet),
  );
  return escaped.join("");
}
