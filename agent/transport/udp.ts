// SNMP over UDP (RFC 3417 section 3).
import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { DgramAsPromised, type SocketAsPromised } from "dgram-as-promised";
import { LARGEST_DATAGRAM } from "../config/limits.js";
import type { Address } from "./address.js";
import type { Link, Peer, Receiver } from "./link.js";
import { listenError } from "./listen-error.js";

type LookupCallback = (error: null, address: string, family: number) => void;

/** A peer's address is always numeric, and Node's own lookup would put off each reply by a tick. */
function lookUpNothing(address: string, _options: unknown, callback: LookupCallback): void {
  callback(null, address, 0);
}

export class UdpListener implements Link {
  readonly maxSize = LARGEST_DATAGRAM;
  readonly isStream = false;

  static async open(address: Address, receiver: Receiver): Promise<UdpListener> {
    let socket: SocketAsPromised | undefined;
    try {
      const host = isIP(address.host) ? address.host : (await lookup(address.host)).address;
      const type = isIP(host) === 6 ? "udp6" : "udp4";
      socket = DgramAsPromised.createSocket({
        type,
        ipv6Only: type === "udp6",
        lookup: lookUpNothing,
      });
      const { port } = await socket.bind({ address: host, port: address.port });
      return new UdpListener(socket, { protocol: "udp", host, port }, receiver);
    } catch (cause) {
      await socket?.close();
      throw listenError(address, cause);
    }
  }

  private constructor(
    private readonly socket: SocketAsPromised,
    /** With the port that was picked, if 0 was asked for. */
    readonly address: Address,
    receiver: Receiver,
  ) {
    // The wrapper's own `recv` loses datagrams in a burst.
    socket.socket.on("message", (message, peer) => receiver.receive(message, peer, this));
  }

  send(message: Buffer, { port, address }: Peer): void {
    try {
      this.socket.socket.send(message, port, address);
    } catch {
      // The sender claimed port 0, or the socket has closed: there is no way to answer.
    }
  }

  close(): Promise<void> {
    return this.socket.close();
  }
}
