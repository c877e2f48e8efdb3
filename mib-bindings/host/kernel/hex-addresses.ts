// IP addresses as /proc/net prints them.
import { endianness } from "node:os";
import { inetToOctets } from "../../../agent/handlers/values/addresses.js";

export type Family = "ipv4" | "ipv6";

export const familyOf = (address: string): Family => (address.includes(":") ? "ipv6" : "ipv4");

const IS_LITTLE_ENDIAN = endianness() === "LE";

export function addressOfOctets(octets: Buffer): string {
  if (octets.length === 4) return octets.join(".");
  return octets.toString("hex").replace(/.{4}(?!$)/g, "$&:");
}

/** An address in the form that the other functions here give, so that the two can be compared. */
export function expandAddress(address: string): string {
  return addressOfOctets(Buffer.from(inetToOctets(address, undefined)));
}

/** For the files that print the octets in network byte order. */
export function addressOfHex(hex: string): string {
  return addressOfOctets(Buffer.from(hex, "hex"));
}

/** For the files that print 32-bit words in the processor's byte order. */
export function addressOfWords(hex: string): string {
  const octets = Buffer.from(hex, "hex");
  return addressOfOctets(IS_LITTLE_ENDIAN ? octets.swap32() : octets);
}
