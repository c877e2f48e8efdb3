// UDP to one peer, by sockets that are open only while something uses them.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setImmediate } from "node:timers";
import { codeOf } from "../../support/errors.js";
import {
  type Address,
  formatAddress,
  hasIPv6Form,
  isLoopback,
  isNumeric,
} from "../base/address.js";
import { describeSendError, SMALL_DATAGRAM } from "../transport/datagrams.js";
import { withNativeZone } from "../transport/zones.js";
import type { SendListener } from "./exchange.js";
import { HostResolver } from "./host-resolver.js";
import { closedError, SessionError } from "./session-error.js";
import { PooledSocket, type Receive } from "./sockets.js";

/** How long `close` waits for the DNS lookups of pending sends. */
const CLOSING_GRACE_MS = 200;
/** Wildcards and link-local IPv6 addresses. */
const UNUSABLE_SOURCE = /^(0\.0\.0\.0$|::$|fe80:)/i;
/** The error codes for a source address that is gone or has no route to the peer. */
const BAD_SOURCE = ["EADDRNOTAVAIL", "ENETUNREACH", "EHOSTUNREACH", "ENETDOWN", "ENODEV", "EINVAL"];

/** A function is given this host's IPv4 address as the peer will see it, or 0.0.0.0. */
type Message = Buffer | ((source: string) => Buffer);

export interface ChannelOptions {
  readonly address: Address;
  /** Addresses of this host to send from. If none can reach the peer, the system chooses. */
  readonly ownAddresses?: readonly string[];
  /** Look a name up only once, since a walk must stay with its device. */
  readonly isPinned?: boolean;
  /** Milliseconds that an unused socket stays open. By default its last `release` closes it. */
  readonly linger?: number;
}

export class Channel {
  /** By the address that each is bound to. */
  readonly #sockets = new Map<string, PooledSocket>();
  /** By the peer's address: the source address that the system chooses for it. */
  readonly #routes = new Map<string, Promise<string>>();
  /** The peer's IP address, or the resolver of its name. */
  #peer: string | HostResolver;
  #sources: { readonly host: string; readonly all: readonly string[] } | undefined;
  /** The socket that the last watched message left by, unless something has failed since. */
  #working: PooledSocket | undefined;
  #holders = 0;
  #lingering: NodeJS.Timeout | undefined;
  #isClosed = false;
  readonly #sending = new Set<Promise<unknown>>();
  /** Functions that abort the sends that wait for DNS. */
  readonly #lookingUp = new Set<(error: Error) => void>();

  constructor(
    private readonly options: ChannelOptions,
    private readonly receive?: Receive,
  ) {
    const { host } = options.address;
    this.#peer = isNumeric(host) ? withNativeZone(host) : new HostResolver(host);
  }

  /** Keeps the socket open until `release`. */
  hold(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders > 0) return;
    const { linger } = this.options;
    if (linger === undefined || this.#isClosed) return void this.#closeSockets();
    this.#lingering ??= setTimeout(() => this.#holders === 0 && void this.#closeSockets(), linger);
    this.#lingering.refresh();
  }

  /** Resolves to the numeric address that it went to. */
  send(message: Message): Promise<string> {
    if (this.#isClosed) return Promise.reject(closedError());
    this.hold();
    const sent = this.#send(message).finally(() => {
      this.#sending.delete(sent);
      // Deferred, so that the next of a series finds the socket open.
      if (this.#holders > 1) this.release();
      else setImmediate(() => this.release());
    });
    this.#sending.add(sent);
    return sent;
  }

  /**
   * As `send`, while the channel is held. Node reports a failed send only through a callback, which
   * is slow. So after a send that worked, a small one is not watched if it would be repeated.
   */
  transmit(message: Buffer, listener?: SendListener): void {
    const [socket, host] = [this.#working, this.#peer];
    // One of our own addresses may be gone, and only a watched send then tries the next.
    const needsWatch =
      listener?.isLastAttempt === true ||
      this.options.ownAddresses !== undefined ||
      message.length > SMALL_DATAGRAM;
    if (
      !socket ||
      typeof host !== "string" ||
      needsWatch ||
      this.#sending.size > 0 ||
      this.#isClosed
    )
      return reportTo(listener, this.send(message));
    listener?.onSent(host);
    socket.send(message, this.options.address.port, host);
  }

  /** Notes that `host` did not respond. It is undefined if nothing was sent. */
  markUnresponsive(host: string | undefined): void {
    this.#working = undefined;
    if (host && typeof this.#peer !== "string") this.#peer.markUnresponsive(host);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#lingering);
    const timer = setTimeout(() => {
      for (const giveUp of this.#lookingUp) giveUp(closedError());
    }, CLOSING_GRACE_MS);
    await Promise.allSettled(this.#sending);
    clearTimeout(timer);
    await this.#closeSockets();
  }

  /** With a numeric peer and an open socket, the message leaves before this returns. */
  async #send(message: Message): Promise<string> {
    const peer = this.#peer;
    try {
      return await this.#sendTo(typeof peer === "string" ? peer : await this.#find(peer), message);
    } catch (cause) {
      throw sendError(this.options.address, cause);
    }
  }

  #find(peer: HostResolver): Promise<string> {
    return new Promise((resolve, reject) => {
      this.#lookingUp.add(reject);
      void peer
        .resolve()
        .then(resolve, reject)
        .then(() => this.#lookingUp.delete(reject));
    });
  }

  async #sendTo(host: string, message: Message): Promise<string> {
    if (this.options.isPinned) this.#peer = host;
    let failure: unknown;
    if (this.#sources?.host !== host) this.#sources = { host, all: this.#sourcesFor(host) };
    for (const own of this.#sources.all) {
      try {
        const socket = this.#socketAt(own);
        if (!socket.isBound) await this.#bind(own, socket);
        const bytes =
          typeof message === "function"
            ? message(await this.#sourceAddressFor(host, own))
            : message;
        await new Promise<void>((resolve, reject) =>
          socket.send(bytes, this.options.address.port, host, (error) =>
            error ? reject(error) : resolve(),
          ),
        );
        if (this.#sockets.get(own) === socket) this.#working = socket;
        return host;
      } catch (error) {
        this.#working = undefined;
        if (!BAD_SOURCE.includes(codeOf(error) ?? "")) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  /** A loopback peer always gets a loopback source, so that no port is opened to the network. */
  #sourcesFor(host: string): string[] {
    const [isV6, isLocal] = [hasIPv6Form(host), isLoopback(host)];
    const usable = (this.options.ownAddresses ?? []).filter(
      (own) =>
        hasIPv6Form(own) === isV6 && isLoopback(own) === isLocal && !UNUSABLE_SOURCE.test(own),
    );
    const [loopback, any] = isV6 ? ["::1", "::"] : ["127.0.0.1", "0.0.0.0"];
    return [...usable, isLocal ? loopback : any];
  }

  #socketAt(own: string): PooledSocket {
    let socket = this.#sockets.get(own);
    if (!socket) this.#sockets.set(own, (socket = PooledSocket.acquire(own, this.receive)));
    return socket;
  }

  async #bind(own: string, socket: PooledSocket): Promise<void> {
    try {
      await socket.bound;
    } catch (error) {
      if (this.#sockets.get(own) === socket) {
        this.#sockets.delete(own); // The address may come back.
        await socket.release();
      }
      throw error;
    }
  }

  #sourceAddressFor(host: string, own: string): string | Promise<string> {
    if (hasIPv6Form(host)) return "0.0.0.0";
    if (own !== "0.0.0.0") return own;
    if (!this.#routes.has(host)) {
      lastRoute = lastRoute.then(() => routeTo(host, this.options.address.port));
      this.#routes.set(host, lastRoute);
    }
    return this.#routes.get(host)!;
  }

  async #closeSockets(): Promise<void> {
    const sockets = [...this.#sockets.values()];
    this.#sockets.clear();
    this.#routes.clear();
    this.#sources = this.#working = undefined;
    if (typeof this.#peer !== "string") this.#peer.expire();
    await Promise.allSettled(sockets.map((socket) => socket.release()));
  }
}

export function reportTo(listener: SendListener | undefined, sent: Promise<string>): void {
  sent.then(
    (host) => listener?.onSent(host),
    (error: unknown) => listener?.fail(error),
  );
}

export function sendError(address: Address, cause: unknown): SessionError {
  if (cause instanceof SessionError) return cause;
  const message = `cannot send to ${formatAddress(address)}: ${describeSendError(cause)}`;
  return new SessionError("network", message, { cause });
}

/** Routes are found one after another, so that many targets take one descriptor between them. */
let lastRoute: Promise<string> = Promise.resolve("");

/** Connecting a UDP socket sends nothing, but has the system choose its address. */
async function routeTo(host: string, port: number): Promise<string> {
  const probe = createSocket("udp4");
  try {
    probe.connect(port, host);
    await once(probe, "connect");
    return probe.address().address;
  } catch {
    return "0.0.0.0";
  } finally {
    probe.close();
  }
}
