// The UDP sockets that channels send from.
import type { RemoteInfo } from "node:dgram";
import { DgramAsPromised, type SocketAsPromised } from "dgram-as-promised";
import { hasIPv6Form } from "../base/address.js";
import { ignore } from "../base/pending.js";
import { widenReceiveBuffer, widenSendBuffer } from "../transport/datagrams.js";

/**
 * The limit for each source address. Sockets are shared only past it, because datagrams that wait
 * for a dead neighbour's ARP reply fill a socket's send buffer.
 */
export const MAX_POOLED_SOCKETS = 16;

type Receive = (message: Buffer, from: RemoteInfo) => void;

/** One channel's use of a socket. */
export interface Lease {
  /** Rejects if the address cannot be bound. */
  readonly socket: Promise<SocketAsPromised>;
  /** The last release closes the socket. Never rejects. */
  release(): Promise<void>;
}

/** By source address. */
const pools = new Map<string, Set<LeasedSocket>>();

/** A socket for one channel alone. */
export function leaseOwnSocket(source: string, receive: Receive): Lease {
  return new LeasedSocket(source, ignore).lease(receive);
}

/** A socket that other channels may use too. Each of them receives all of its datagrams. */
export function leasePooledSocket(source: string, receive: Receive): Lease {
  const pool = pools.get(source) ?? new Set();
  pools.set(source, pool);
  if (pool.size >= MAX_POOLED_SOCKETS) {
    return [...pool].reduce((a, b) => (b.leases < a.leases ? b : a)).lease(receive);
  }
  const socket: LeasedSocket = new LeasedSocket(source, () => {
    pool.delete(socket);
    if (pool.size === 0) pools.delete(source);
  });
  pool.add(socket);
  return socket.lease(receive);
}

class LeasedSocket {
  readonly #socket: Promise<SocketAsPromised>;
  readonly #receivers = new Set<Receive>();

  constructor(
    source: string,
    private readonly onUnused: () => void,
  ) {
    this.#socket = this.#bind(source);
  }

  get leases(): number {
    return this.#receivers.size;
  }

  lease(receive: Receive): Lease {
    this.#receivers.add(receive);
    const release = async (): Promise<void> => {
      if (!this.#receivers.delete(receive) || this.leases > 0) return;
      this.onUnused();
      await this.#socket.then((socket) => socket.close()).catch(ignore);
    };
    return { socket: this.#socket, release };
  }

  async #bind(address: string): Promise<SocketAsPromised> {
    const socket = DgramAsPromised.createSocket(hasIPv6Form(address) ? "udp6" : "udp4");
    socket.socket.on("message", (message, from) => {
      for (const receive of this.#receivers) receive(message, from);
    });
    try {
      // Exclusive, or the workers of a cluster would share it, and get each other's answers.
      await socket.bind({ port: 0, address, exclusive: true });
      widenSendBuffer(socket.socket);
      widenReceiveBuffer(socket.socket);
      return socket;
    } catch (error) {
      await socket.close();
      throw error;
    }
  }
}
