// Where snmpsim's engines listen.
import { lookup } from "node:dns/promises";
import { formatAddress, hasIPv6Form, isNumeric, parseAddress } from "../../agent/base/address.js";
import { SNMP_PORT } from "../../manager/address.js";
import { InputError, messageOf } from "../../support/errors.js";
import { type Flag, UsageError } from "./flags.js";
import type { Endpoint } from "./rules.js";

/** snmpUDPDomain (RFC 3417) and transportDomainUdpIpv6 (RFC 3419). */
const FAMILIES = [
  { flag: "agent-udpv4-endpoint", family: 4, domain: "1.3.6.1.6.1.1", example: "127.0.0.1:1161" },
  { flag: "agent-udpv6-endpoint", family: 6, domain: "1.3.6.1.2.1.100.1.2", example: "[::1]:1161" },
] as const;

/** Numbers each family's endpoints through all engines. */
export class Endpoints {
  readonly #next: Record<4 | 6, number>;

  constructor(offset: number) {
    this.#next = { 4: offset, 6: offset };
  }

  async of(flags: readonly Flag[]): Promise<Endpoint[]> {
    const endpoints: Endpoint[] = [];
    for (const { name, value } of flags) {
      if (name === "agent-unix-endpoint") {
        throw new UsageError(`--${name} cannot be served, as Node has no Unix datagram sockets`);
      }
      const kind = FAMILIES.find(({ flag }) => flag === name);
      if (!kind) continue;
      const { family, domain, example } = kind;
      const [givenHost, port] = hostAndPort(value, family);
      const address = parseAddress(formatAddress({ protocol: "udp", host: givenHost, port }));
      if (!address || (isNumeric(givenHost) && hasIPv6Form(givenHost) !== (family === 6))) {
        throw new UsageError(`--${name}=${value}: expected an address like ${example}`);
      }
      const host = isNumeric(givenHost) ? givenHost : await hostNamed(givenHost, family);
      endpoints.push({
        ...address,
        host,
        givenHost,
        transportId: `${domain}.${this.#next[family]++}`,
      });
    }
    return endpoints;
  }
}

function hostAndPort(text: string, family: 4 | 6): [host: string, port: number] {
  const isBare = family === 6 && /^[^[]*:.*:/.test(text);
  const [, bracketed, plain, port] = /^(?:\[(.*)\]|([^:]*))(?::(\d+))?$/.exec(text) ?? [];
  const host = isBare ? text : (bracketed ?? plain ?? text);
  return [host || (family === 4 ? "0.0.0.0" : "::"), Number(port ?? SNMP_PORT)];
}

async function hostNamed(name: string, family: 4 | 6): Promise<string> {
  try {
    return (await lookup(name, { family })).address;
  } catch (cause) {
    throw new InputError(`${name} has no IPv${family} address: ${messageOf(cause)}`, { cause });
  }
}
