import { isIP, isIPv6 } from "node:net";

export interface Address {
  readonly protocol: "udp" | "tcp";
  readonly host: string;
  readonly port: number;
}

export interface Peer {
  readonly address: string;
  readonly port: number;
}

const ADDRESS = /^(?:(udp|tcp)(6?):)?(?:(?:\[([^\]]+)\]|([\w.-]+)):)?(\d{1,5})$/i;

/** Reads `udp:127.0.0.1:1161` or `tcp:[::1]:1161`. Without a protocol it is UDP; without a host, loopback. */
export function parseAddress(text: string): Address | undefined {
  const [, scheme, six, bracketed, bare, digits] = ADDRESS.exec(text.trim()) ?? [];
  if (digits === undefined || Number(digits) > 0xffff) return undefined;
  if (bracketed !== undefined && !isIPv6(bracketed.replace(/%.+/, ""))) return undefined;
  // A mistyped IPv4 address would otherwise be looked up as a name.
  if (bare !== undefined && /^[\d.]+$/.test(bare) && !isIP(bare)) return undefined;
  return {
    protocol: scheme?.toLowerCase() === "tcp" ? "tcp" : "udp",
    host: bracketed ?? bare ?? (six ? "::1" : "127.0.0.1"),
    port: Number(digits),
  };
}

/** Whether the text is a UDP address with a port that can be sent to. */
export function isUdpDestination(text: string): boolean {
  const address = parseAddress(text);
  return address?.protocol === "udp" && address.port > 0;
}

export function formatAddress({ protocol, host, port }: Address): string {
  return `${protocol}:${hostAndPort(host, port)}`;
}

export function hostAndPort(host: string, port: number): string {
  return `${hasIPv6Form(host) ? `[${host}]` : host}:${port}`;
}

/** Unlike Node's own test, this takes any interface's name as a zone. */
export function hasIPv6Form(host: string): boolean {
  return host.includes(":");
}

export function isWildcard(host: string): boolean {
  return /^[0.:]+$/.test(host);
}

export function isLoopback(host: string): boolean {
  return host === "localhost" || host === "::1" || (host.startsWith("127.") && isIP(host) === 4);
}

/** Where this host itself reaches a socket that is bound to `host`. */
export function reachableAt(host: string): string {
  if (!isWildcard(host)) return host;
  return hasIPv6Form(host) ? "::1" : "127.0.0.1";
}

/** A socket that takes both families shows an IPv4 sender as `::ffff:192.0.2.1`. */
export function unmapped(host: string): string {
  return host.startsWith("::ffff:") && host.includes(".") ? host.slice("::ffff:".length) : host;
}

/** The IP addresses of a host, IPv4 first. */
export async function resolveHost(host: string): Promise<string[]> {
  if (isNumeric(host)) return [host];
  const { lookup } = await import("node:dns/promises");
  const found = await lookup(host, { all: true });
  return [...new Set(found.sort((a, b) => a.family - b.family).map(({ address }) => address))];
}

export function isNumeric(host: string): boolean {
  return hasIPv6Form(host) || /^[\d.]+$/.test(host);
}

/** Reads `systemd`, which is every socket that was handed over, or `systemd:NAME`. */
export function parseSystemdAddress(
  text: string,
): { readonly name: string | undefined } | undefined {
  const match = /^systemd(?::([^:]+))?$/i.exec(text.trim());
  return match ? { name: match[1] } : undefined;
}

export type MasterAddress =
  { readonly path: string } | { readonly host: string; readonly port: number };

/** RFC 2741 section 8.1.1. */
const AGENTX_PORT = 705;

/** Reads where an AgentX master listens: a socket's path, or `tcp:127.0.0.1:705`. */
export function parseMasterAddress(given: string): MasterAddress | undefined {
  const text = given.trim();
  const path = /^unix:(.+)/i.exec(text)?.[1];
  if (path !== undefined) return { path };
  if (/^udp6?:/i.test(text) || text === "") return undefined;
  if (!/^tcp6?:|^([^/]+:)?\d+$/i.test(text)) return { path: text };
  const address = parseAddress(/(^|:)\d+$/.test(text) ? text : `${text}:${AGENTX_PORT}`);
  return address?.port ? { host: address.host, port: address.port } : undefined;
}
