// Addresses between their usual text and their octets.
import { isIPv4, isIPv6 } from "node:net";
import { ipToOctets, ipToText } from "../../../support/ip.js";

export function ipv4ToOctets(text: string): Uint8Array {
  if (!isIPv4(text)) throw new RangeError("it is not an IPv4 address");
  return Uint8Array.from(text.split("."), Number);
}

export function macToOctets(text: string): Uint8Array {
  if (!/^([0-9a-f]{2}([:-][0-9a-f]{2})*)?$/i.test(text)) {
    throw new RangeError('it is not an address like "02:00:00:aa:bb:cc"');
  }
  return Buffer.from(text.replace(/[:-]/g, ""), "hex");
}

export function macToText(octets: Buffer): string {
  return octets.toString("hex").replace(/..(?!$)/g, "$&:");
}

/** The octets that each InetAddressType has (RFC 4001 section 3). */
const INET_LENGTHS: Readonly<Record<string, number>> = {
  unknown: 0,
  ipv4: 4,
  ipv6: 16,
  ipv4z: 8,
  ipv6z: 20,
};

function checkInetLength(length: number, type: unknown): void {
  if (typeof type !== "string" || type === "unknown") return;
  if (
    type === "dns"
      ? length === 0
      : Object.hasOwn(INET_LENGTHS, type) && length !== INET_LENGTHS[type]
  ) {
    throw new RangeError(`it is not an address of type ${type}`);
  }
}

/** Whether text is an IPv4 or IPv6 address, with or without a zone's number. */
export function isIpText(text: string): boolean {
  const address = text.replace(/%\d+$/, "");
  return isIPv4(address) || (isIPv6(address) && !address.includes("%"));
}

/** `type` is the label of the InetAddressType beside it, where that is known. */
export function inetToOctets(text: string, type: unknown): Uint8Array {
  const [, address = text, zone] = /^(.+)%(\d+)$/.exec(text) ?? [];
  if (type === "dns" || !isIpText(text)) {
    const isName = type === "dns" || type === undefined || (type === "unknown" && text === "");
    // A row may not know its address yet.
    if (!isName && text !== "")
      throw new RangeError(`it is not an address of type ${type as string}`);
    return Buffer.from(text);
  }
  const bare = ipToOctets(address)!;
  const octets = Buffer.alloc(bare.length + (zone === undefined ? 0 : 4));
  octets.set(bare);
  if (zone !== undefined) octets.writeUInt32BE(Number(zone), bare.length);
  checkInetLength(octets.length, type);
  return octets;
}

export function inetToText(octets: Buffer, type: unknown): string {
  const { length } = octets;
  if (length === 0) return "";
  checkInetLength(length, type);
  const text = octets.toString("latin1");
  const fitsAnAddress = Object.values(INET_LENGTHS).includes(length);
  // With no type to go by, only a name of four letters can be taken for an address.
  const looksLikeName = !fitsAnAddress || (length > 4 && /^[\w.-]+$/.test(text));
  if (type === "dns" || (type === undefined && looksLikeName)) {
    if (!/^[\x21-\x7e]+$/.test(text)) throw new RangeError("it is not a host name");
    return text;
  }
  if (!fitsAnAddress) throw new RangeError("it is not an address");
  const bare = length < 16 ? 4 : 16;
  const address = ipToText(octets.subarray(0, bare));
  return length > bare ? `${address}%${octets.readUInt32BE(bare)}` : address;
}
