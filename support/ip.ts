// IP addresses between their text and their octets. Every agent loads this, so it uses only Node.
import { isIP, SocketAddress } from "node:net";

const IPV6_GROUPS = 8;

/** The 4 or 16 octets of an address that has no zone, or undefined for any other text. */
export function ipToOctets(text: string): number[] | undefined {
  const version = text.includes("%") ? 0 : isIP(text);
  if (version !== 6) return version === 4 ? text.split(".").map(Number) : undefined;
  // A URL writes every group in hex, even those of ::ffff:192.0.2.1.
  const halves = new URL(`x://[${text}]`).hostname.slice(1, -1).split("::");
  const [head = [], tail = []] = halves.map((half) => (half === "" ? [] : half.split(":")));
  const zeros = Array<string>(IPV6_GROUPS - head.length - tail.length).fill("0");
  const digits = [...head, ...zeros, ...tail].map((group) => group.padStart(4, "0"));
  return [...Buffer.from(digits.join(""), "hex")];
}

/** The usual text of an address of 4 or 16 octets (RFC 5952). */
export function ipToText(octets: Uint8Array): string {
  if (octets.length === 4) return octets.join(".");
  const address = Buffer.from(octets).toString("hex").match(/.{4}/g)!.join(":");
  return new SocketAddress({ address, family: "ipv6" }).address;
}

/** The prefix length of an IPv4 subnet mask. Undefined for a mask with gaps or an inverted one. */
export function prefixLengthOf(mask: string): number | undefined {
  if (isIP(mask) !== 4) return undefined;
  const hostBits = ~Buffer.from(ipToOctets(mask)!).readInt32BE();
  return (hostBits & (hostBits + 1)) === 0 ? Math.clz32(hostBits) : undefined;
}
