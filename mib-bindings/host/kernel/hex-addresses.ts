// IP addresses as /proc/net prints them.
import { endianness } from "node:os";

export type Family = "ipv4" | "ipv6";

export const familyOf = (address: string): Family => (address.includes(":") ? "ipv6" : "ipv4");

const IS_LITTLE_ENDIAN = endianness() === "LE";

export function addressOfOctets(octets: Buffer): string {
  if (octets.length === 4) return octets.join(".");
  return octets.toString("hex").replace(/.{4}(?!$)/g, "$&:");
}

/** For the files that print the octets in their order. */
export function addressOfHex(hex: string): string {
  return addressOfOctets(Buffer.from(hex, "hex"));
}

/** For the files that print each four octets as a number of the processor's. */
export function addressOfWords(hex: string): string {
  const octets = Buffer.from(hex, "hex");
  return addressOfOctets(IS_LITTLE_ENDIAN ? octets.swap32() : octets);
}
