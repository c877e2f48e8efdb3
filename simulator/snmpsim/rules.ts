// The parts of snmpsim's command line that a lab cannot express, as plain data.
import { type Address, hasIPv6Form, isWildcard } from "../../agent/base/address.js";

export interface SnmpsimRules {
  /** One for each group of the lab. */
  readonly engines: readonly EngineRules[];
  /** The variation that each alias stands for. */
  readonly aliases: Readonly<Record<string, string>>;
}

export interface EngineRules {
  /** Of two files with one name, that of the earlier folder is served. */
  readonly folders: readonly string[];
  /** The folders of each further context engine ID, which is written like `0x0102030405`. */
  readonly contextEngines: Readonly<Record<string, readonly string[]>>;
  readonly endpoints: readonly Endpoint[];
  /** The most varbinds in all repetitions of a GETBULK. */
  readonly maxVarbinds: number;
  readonly isV2cArch: boolean;
}

export interface Endpoint extends Address {
  /** As on the command line, so it may be a host name. */
  readonly givenHost: string;
  /** The OID that identifies it in file names. */
  readonly transportId: string;
}

/** The endpoint that a socket was opened for. A wildcard has one for each of the host's addresses. */
export function endpointAt(endpoints: readonly Endpoint[], socket: Address): Endpoint | undefined {
  let wider: Endpoint | undefined;
  for (const endpoint of endpoints) {
    const { host, port } = endpoint;
    if (port !== socket.port && port !== 0) continue;
    if (host === socket.host && port === socket.port) return endpoint;
    const isWider = host === socket.host || isWildcard(host);
    if (isWider && hasIPv6Form(host) === hasIPv6Form(socket.host)) wider ??= endpoint;
  }
  return wider;
}
