// A host and a port as a TDomain and a TAddress (RFC 3417, RFC 3419).
import { isIP } from "node:net";
import { inetToOctets } from "../../agent/handlers/values/addresses.js";

/** snmpUDPDomain, and TRANSPORT-ADDRESS-MIB's domains for UDP over IPv6 and to a name. */
const DOMAINS = { ipv4: "1.3.6.1.6.1.1", ipv6: "1.3.6.1.2.1.100.1.2", dns: "1.3.6.1.2.1.100.1.14" };

export function endpoint(host: string, port: number): { domain: string; octets: Uint8Array } {
  const [address = ""] = host.split("%");
  if (!isIP(address)) return { domain: DOMAINS.dns, octets: Buffer.from(`${host}:${port}`) };
  const type = isIP(address) === 4 ? "ipv4" : "ipv6";
  const octets = Uint8Array.of(...inetToOctets(address, type), port >> 8, port & 0xff);
  return { domain: DOMAINS[type], octets };
}
