// A host and a port as a TDomain and a TAddress (RFC 3417, RFC 3419).
import { isIP } from "node:net";
import { type Address, parseAddress } from "../../agent/base/address.js";
import { inetToOctets, inetToText } from "../../agent/handlers/values/addresses.js";

/** snmpUDPDomain, and TRANSPORT-ADDRESS-MIB's domains for UDP over IPv6 and to a name. */
const DOMAINS = { ipv4: "1.3.6.1.6.1.1", ipv6: "1.3.6.1.2.1.100.1.2", dns: "1.3.6.1.2.1.100.1.14" };

export function endpoint(host: string, port: number): { domain: string; octets: Uint8Array } {
  const [address = ""] = host.split("%");
  if (!isIP(address)) return { domain: DOMAINS.dns, octets: Buffer.from(`${host}:${port}`) };
  const type = isIP(address) === 4 ? "ipv4" : "ipv6";
  const octets = Uint8Array.of(...inetToOctets(address, type), port >> 8, port & 0xff);
  return { domain: DOMAINS[type], octets };
}

/** transportDomainUdpIpv4 is snmpUDPDomain under another name. */
const FORMS = new Map<string, keyof typeof DOMAINS>([
  [DOMAINS.ipv4, "ipv4"],
  ["1.3.6.1.2.1.100.1.1", "ipv4"],
  [DOMAINS.ipv6, "ipv6"],
  [DOMAINS.dns, "dns"],
]);

export const isKnownDomain = (domain: string): boolean => FORMS.has(domain);

export const isSameDomain = (a: string, b: string): boolean => FORMS.get(a) === FORMS.get(b);

/** Returns undefined if the octets are not an address of that domain. */
export function addressAt(domain: string, octets: Uint8Array): Address | undefined {
  const [form, bytes] = [FORMS.get(domain), Buffer.from(octets)];
  if (form === "dns") {
    const text = bytes.toString();
    return /^[\w.-]+:\d+$/.test(text) ? parseAddress(`udp:${text}`) : undefined;
  }
  if (!form || bytes.length !== (form === "ipv4" ? 6 : 18)) return undefined;
  const host = inetToText(bytes.subarray(0, -2), form);
  return { protocol: "udp", host, port: bytes.readUInt16BE(bytes.length - 2) };
}
