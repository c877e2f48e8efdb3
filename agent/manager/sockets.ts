// The UDP sockets that the process sends requests and notifications from.
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { hasIPv6Form, type Peer } from "../base/address.js";
import { ignore } from "../base/pending.js";
import { widenReceiveBuffer, widenSendBuffer } from "../transport/datagrams.js";

/**
 * For each source address. Up to here a peer has a socket of its own, so that datagrams which wait
 * for an unreachable host fill no other peer's buffer. Further peers share.
 */
export const MAX_POOLED_SOCKETS = 16;

export type Receive = (message: Buffer, sender: Peer) => void;

const pools = new Map<string, Set<PooledSocket>>();

/** It is open from the first `acquire` to the last `release`. */
export class PooledSocket {
  /** Rejects if the address cannot be bound. */
  readonly bound: Promise<void>;
  isBound = false;
  readonly #socket: Socket;
  readonly #receivers = new Set<Receive>();
  #users = 0;

  /** `receive` gets all that arrives on the socket, also what is meant for its other users. */
  static acquire(address: string, receive: Receive | undefined): PooledSocket {
    let pool = pools.get(address);
    if (!pool) pools.set(address, (pool = new Set()));
    const socket =
      pool.size < MAX_POOLED_SOCKETS
        ? new PooledSocket(address)
        : [...pool].reduce((least, each) => (each.#users < least.#users ? each : least));
    pool.add(socket);
    socket.#users++;
    if (receive) socket.#receivers.add(receive);
    return socket;
  }

  private constructor(private readonly address: string) {
    const family = hasIPv6Form(address) ? 6 : 4;
    // Addresses are numeric here, and Node's own lookup would delay each send by a tick.
    this.#socket = createSocket({
      type: `udp${family}`,
      lookup: (host, _options, done) => done(null, host, family),
    });
    this.#socket.on("error", ignore).on("message", (message, sender) => {
      for (const receive of this.#receivers) receive(message, sender);
    });
    this.bound = this.#bind();
  }

  /** Call it once the socket is bound. */
  send(message: Buffer, port: number, host: string, done?: (error: Error | null) => void): void {
    this.#socket.send(message, port, host, done);
  }

  async release(): Promise<void> {
    if (--this.#users > 0) return;
    this.#leavePool();
    await this.bound.catch(ignore);
    await new Promise<void>((resolve) => this.#socket.close(resolve));
  }

  async #bind(): Promise<void> {
    const listening = once(this.#socket, "listening");
    // Exclusive, or the workers of a cluster would share it, and get each other's answers.
    this.#socket.bind({ port: 0, address: this.address, exclusive: true });
    try {
      await listening;
    } catch (error) {
      this.#leavePool(); // The address may come back.
      throw error;
    }
    widenSendBuffer(this.#socket);
    widenReceiveBuffer(this.#socket);
    this.isBound = true;
  }

  #leavePool(): void {
    const pool = pools.get(this.address);
    if (pool?.delete(this) && pool.size === 0) pools.delete(this.address);
  }
}
