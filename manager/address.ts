import { isIPv6 } from "node:net";
import { type Address, parseAddress } from "../agent/base/address.js";

export const SNMP_PORT = 161;

export const ADDRESS_EXAMPLES = "192.0.2.1, switch:1161, [::1]:161 or tcp:192.0.2.1";

/** Reads where an agent listens. By default that is UDP port 161. */
export function parseAgentAddress(text: string): Address | undefined {
  // The pattern behind isIPv6 takes milliseconds to compile.
  const host = text.split(":").length > 2 && isIPv6(text) ? `[${text}]` : text;
  const address = parseAddress(/:\d+$/.test(host) ? host : `${host}:${SNMP_PORT}`);
  return address?.port ? address : undefined;
}
