import { hasIPv6Form, parseAddress, reachableAt } from "../agent/base/address.js";
import type { AgentOptions } from "../index.js";

/** An snmpwalk command that reads this agent. It shows no secret; `public` does not count as one. */
export function walkCommand(listening: string, options: AgentOptions): string | undefined {
  const address = parseAddress(listening);
  const credentials = credentialsOf(options);
  if (!address || !credentials) return undefined;
  const { protocol, port } = address;
  const host = reachableAt(address.host);
  const target = hasIPv6Form(host)
    ? `${protocol}6:[${host}]`
    : `${protocol}:${host}`.replace("udp:", "");
  return `snmpwalk ${credentials} ${target}:${port} .1`;
}

function credentialsOf({ communities = [], users: [user] = [] }: AgentOptions): string | undefined {
  if (communities.some(({ name }) => name === "public")) return "-v2c -c public";
  if (communities.length > 0) return "-v2c -c COMMUNITY";
  if (!user) return undefined;
  const level = user.priv ? "authPriv" : user.auth ? "authNoPriv" : "noAuthNoPriv";
  const auth = user.auth ? " -a PROTOCOL -A PASSWORD" : "";
  return `-v3 -u USER -l ${level}${auth}${user.priv ? " -x PROTOCOL -X PASSWORD" : ""}`;
}
