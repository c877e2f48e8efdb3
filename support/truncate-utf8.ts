/** Truncates text to at most `octets` bytes of UTF-8, without splitting a character. */
export function truncateUtf8(text: string, octets: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(octets)).read);
}
