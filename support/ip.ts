// IP addresses between their text and their octets.
import { isIP, SocketAddress } from "node:net";
import ipaddr from "ipaddr.js";

/** The 4 or 16 octets of an address that has no zone, or undefined for any other text. */
export function ipToOctets(text: string): number[] | undefined {
  // ipaddr.js alone would also take octal and short forms, such as 010.1.
  if (isIP(text) === 0 || text.includes("%")) return undefined;
  // It reads ::192.0.2.1 as ::ffff:192.0.2.1, which is another address (RFC 4291 section 2.5.5).
  return ipaddr.parse(text.replace(/^::(?=\d+\.)/, "0::")).toByteArray();
}

/** The usual text of an address of 4 or 16 octets (RFC 5952). */
export function ipToText(octets: Uint8Array): string {
  if (octets.length === 4) return octets.join(".");
  const address = ipaddr.fromByteArray([...octets]).toNormalizedString();
  return new SocketAddress({ address, family: "ipv6" }).address;
}

/** The prefix length of an IPv4 subnet mask. Undefined for a mask with gaps or an inverted one. */
export function prefixLengthOf(mask: string): number | undefined {
  if (isIP(mask) !== 4) return undefined;
  return ipaddr.IPv4.parse(mask).prefixLengthFromSubnetMask() ?? undefined;
}
