// SNMP over UDP (RFC 3417 section 3).
import type { BindOptions, Socket } from "node:dgram";
import { setImmediate } from "node:timers";
import { setTimeout as sleep } from "node:timers/promises";
import { DgramAsPromised, type SocketAsPromised } from "dgram-as-promised";
import { codeOf } from "../../support/errors.js";
import { RateLimiter } from "../../support/rate-limiter.js";
import {
  type Address,
  hasIPv6Form,
  isNumeric,
  type Peer,
  resolveHost,
  unmapped,
} from "../base/address.js";
import {
  describeSendError,
  SMALL_DATAGRAM,
  widenReceiveBuffer,
  widenSendBuffer,
} from "./datagrams.js";
import { LINGER, type Link, type Listener, type Receiver } from "./link.js";
import { listenError } from "./listen-error.js";
import { withNativeZone } from "./zones.js";

/** The bytes of answers that may wait for a slow network. Further ones are dropped. */
const MAX_UNSENT = 1024 * 1024;
/** Reading the send queue's size is slow, so it is checked only with this many sends in flight. */
const UNCHECKED_ANSWERS = 16;
/** The answers that may wait for the end of their burst: as many as Node reads in one turn. */
const MAX_HELD = 32;

type LookupCallback = (error: null, address: string, family: number) => void;

/** A peer's address is always numeric, and Node's own lookup would delay each reply by a tick. */
function lookUpNothing(address: string, _options: unknown, callback: LookupCallback): void {
  callback(null, address, 0);
}

export class UdpListener implements Link, Listener {
  readonly maxSize: number;
  readonly isStream = false;
  /** Sends whose callback has not been called yet. */
  #inFlight = 0;
  /** By the error's code. */
  #sendErrors: RateLimiter | undefined;
  /** The answers that follow the first in this turn of the event loop. */
  #held: { message: Buffer; peer: Peer }[] | undefined;

  /**
   * A numeric address is bound before this returns. With `sharesPort`, a wildcard and single
   * addresses can hold one port side by side.
   */
  static async open(
    address: Address,
    receiver: Receiver,
    { sharesPort = false } = {},
  ): Promise<UdpListener> {
    try {
      const host = isNumeric(address.host) ? address.host : (await resolveHost(address.host))[0]!;
      const where = { address: withNativeZone(host), port: address.port };
      return await UdpListener.#bind(where, hasIPv6Form(host), sharesPort, receiver);
    } catch (cause) {
      throw listenError(address, cause);
    }
  }

  /** Takes over a socket that is bound already. */
  static adopt(fd: number, isIPv6: boolean, receiver: Receiver): Promise<UdpListener> {
    return UdpListener.#bind({ fd }, isIPv6, false, receiver);
  }

  static async #bind(
    where: BindOptions,
    isIPv6: boolean,
    reuseAddr: boolean,
    receiver: Receiver,
  ): Promise<UdpListener> {
    const type = isIPv6 ? "udp6" : "udp4";
    const socket = DgramAsPromised.createSocket({
      type,
      ipv6Only: isIPv6,
      reuseAddr,
      lookup: lookUpNothing,
    });
    try {
      // Exclusive, or the workers of a cluster would take turns to answer, each with its own data.
      const { address: host, port } = await socket.bind({ ...where, exclusive: true });
      return new UdpListener(socket, { protocol: "udp", host, port }, receiver);
    } catch (error) {
      await socket.close();
      throw error;
    }
  }

  private constructor(
    private readonly socket: SocketAsPromised,
    readonly address: Address,
    private readonly receiver: Receiver,
  ) {
    // The wrapper's own `recv` loses datagrams in a burst.
    socket.socket.on("message", (message, peer) => receiver.receive(message, peer, this));
    this.maxSize = widenSendBuffer(socket.socket);
    widenReceiveBuffer(socket.socket, receiver.receiveBufferSize);
  }

  /**
   * A single response is sent at once. The rest of a burst are sent together after it has been
   * read, which wakes the manager less often.
   */
  send(message: Buffer, peer: Peer): void {
    if (this.#held) {
      if (this.#held.push({ message, peer }) >= MAX_HELD) this.#release();
      return;
    }
    this.#transmit(message, peer, true);
    this.#held = [];
    setImmediate(() => {
      this.#release();
      this.#held = undefined;
    });
  }

  /**
   * Node reports a failed send only through a callback, which is slow. Small responses to one
   * address are sent in order and fail alike, so only the last of them gets a callback.
   */
  #release(): void {
    const held = this.#held?.splice(0) ?? [];
    for (let at = 0; at < held.length; at++) {
      const { message, peer } = held[at]!;
      const isLast = at + 1 === held.length || held[at + 1]!.peer.address !== peer.address;
      this.#transmit(message, peer, isLast || message.length > SMALL_DATAGRAM);
    }
  }

  #transmit(message: Buffer, { address, port }: Peer, isWatched: boolean): void {
    try {
      if (this.#inFlight >= UNCHECKED_ANSWERS && this.#unsentBytes(message.length) > MAX_UNSENT) {
        return this.receiver.engine.shed({ address: unmapped(address), port });
      }
      this.socket.socket.send(message, port, address, isWatched ? this.#onSent : undefined);
      if (isWatched) this.#inFlight++;
    } catch {
      // The sender claimed port 0, or the socket has closed: there is no way to answer.
    }
  }

  readonly #onSent = (error: Error | null): void => {
    this.#inFlight--;
    if (error) this.#reportUnsent((error as Partial<Peer>).address ?? "a manager", error);
  };

  /** Deno has no getSendQueueSize, so there it is estimated from the size of one response. */
  #unsentBytes(each: number): number {
    return (this.socket.socket as Partial<Socket>).getSendQueueSize?.() ?? this.#inFlight * each;
  }

  #reportUnsent(address: string, cause: Error): void {
    const code = codeOf(cause);
    if (code === "ECANCELED") return; // `close` cancelled the send.
    if (!(this.#sendErrors ??= new RateLimiter()).allows(String(code))) return;
    const message = `an answer to ${unmapped(address)} was not sent: ${describeSendError(cause)}`;
    this.receiver.engine.events.emit("problem", { kind: "transport", message, cause });
  }

  /**
   * On Linux, a connected wildcard socket holds its port on one address only: the one that it would
   * send to `host` from. `work` starts in that state, and so can bind the port on another address.
   */
  async whileConnectedTo<Result>(host: string, work: () => Promise<Result>): Promise<Result> {
    const { socket } = this.socket;
    // Connecting sends nothing. Only its callback is deferred, as the socket's lookup is synchronous.
    const called = new Promise<void>((resolve) => socket.connect(this.address.port, host, resolve));
    const working = work();
    try {
      socket.disconnect();
    } catch {
      // It could not connect, so `work` finds the port in use.
    }
    const [result] = await Promise.all([working, called]);
    return result;
  }

  stop(): void {
    this.socket.socket.removeAllListeners("message");
  }

  /** With nothing left to send, the port is free before this returns. */
  async close(): Promise<void> {
    this.stop();
    this.#release();
    try {
      const giveUpAt = performance.now() + LINGER;
      while (this.#inFlight > 0 && performance.now() < giveUpAt) await sleep(1);
      await this.socket.close();
    } catch {
      // It was closed before.
    }
  }
}
