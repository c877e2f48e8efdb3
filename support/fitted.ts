/** The longest start of a text that fits so many octets of UTF-8. */
export function fitted(text: string, octets: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(octets)).read);
}
