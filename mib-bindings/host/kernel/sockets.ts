// /proc/net/tcp and /proc/net/udp, and the same files for IPv6.
import { forEachLine } from "./bulk-reads.js";
import { addressOfWords } from "./hex-addresses.js";

export interface Socket {
  readonly localAddress: string;
  readonly localPort: number;
  readonly remoteAddress: string;
  readonly remotePort: number;
  /** The kernel's number for a state of TCP. */
  readonly state: number;
  /** Zero once no process holds it. */
  readonly inode: number;
}

const END = "([\\dA-F]{32}|[\\dA-F]{8}):([\\dA-F]{4})";
const LINE = new RegExp(`^ *\\d+: ${END} ${END} ([\\dA-F]{2})(?: +\\S+){5} +(\\d{1,10})\\b`);

export function parseSocket(line: string, addressOf = addressOfWords): Socket | undefined {
  const match = LINE.exec(line);
  if (!match) return undefined;
  return {
    localAddress: addressOf(match[1]!),
    localPort: parseInt(match[2]!, 16),
    remoteAddress: addressOf(match[3]!),
    remotePort: parseInt(match[4]!, 16),
    state: parseInt(match[5]!, 16),
    inode: Number(match[6]),
  };
}

/** Many sockets have the same address, and sharing its text saves memory. */
const MAX_CACHED_ADDRESSES = 1024;

export async function readSockets(protocol: "tcp" | "udp"): Promise<Socket[]> {
  const sockets: Socket[] = [];
  const texts = new Map<string, string>();
  const addressOf = (hex: string): string => {
    if (texts.size > MAX_CACHED_ADDRESSES) texts.clear();
    if (!texts.has(hex)) texts.set(hex, addressOfWords(hex));
    return texts.get(hex)!;
  };
  for (const file of [protocol, `${protocol}6`]) {
    await forEachLine(`/proc/net/${file}`, (line) => {
      const socket = parseSocket(line, addressOf);
      if (socket) sockets.push(socket);
    });
  }
  return sockets;
}
