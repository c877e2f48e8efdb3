export interface Address {
  readonly protocol: "udp" | "tcp";
  readonly host: string;
  readonly port: number;
}

/** Reads `udp:127.0.0.1:1161` or `tcp:[::1]:1161`. Without a protocol it is UDP; without a host, loopback. */
export function parseAddress(text: string): Address | undefined {
  const match = /^(?:(udp|tcp)6?:)?(?:(?:\[([^\]]+)\]|([\w.-]+)):)?(\d{1,5})$/i.exec(text.trim());
  if (!match || Number(match[4]) > 0xffff) return undefined;
  const protocol = match[1]?.toLowerCase() === "tcp" ? "tcp" : "udp";
  return { protocol, host: match[2] ?? match[3] ?? "127.0.0.1", port: Number(match[4]) };
}

export function formatAddress({ protocol, host, port }: Address): string {
  return `${protocol}:${host.includes(":") ? `[${host}]` : host}:${port}`;
}
