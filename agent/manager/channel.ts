// A UDP socket to one peer, open only while something uses it.
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { isIP } from "node:net";
import { DgramAsPromised, type SocketAsPromised } from "dgram-as-promised";
import { codeOf, messageOf } from "../../support/errors.js";
import { type Address, formatAddress } from "../ground/address.js";
import { ignore } from "../ground/pending.js";
import { SessionError } from "./session-error.js";

/** How long `close` lets datagrams that are on their way out wait for a name server. */
const CLOSING_GRACE_MS = 200;
const LOOPBACK = /^(127\.|::1$)/;
/** The wildcards, and IPv6 addresses that hold on one link only. */
const UNFIT = /^(0\.0\.0\.0$|::$|fe80:)/i;

const REASONS: Record<string, string> = {
  ENOTFOUND: "there is no host of that name",
  EAI_AGAIN: "the name server does not answer",
  ENETUNREACH: "there is no route to it",
  EMSGSIZE: "the message is too large for a datagram",
  EMFILE: "the process has no file descriptor left",
};

interface Line {
  readonly socket: SocketAsPromised;
  /** The peer's numeric address. */
  readonly host: string;
}

export interface ChannelOptions {
  readonly address: Address;
  /** Addresses of this host to send from. If none can reach the peer, the system chooses. */
  readonly ownAddresses?: readonly string[];
}

export class Channel {
  #line: Promise<Line> | undefined;
  #source: Promise<string> | undefined;
  #holders = 0;
  #isClosed = false;
  readonly #sending = new Set<Promise<void>>();
  #giveUp: (error: Error) => void = ignore;

  constructor(
    private readonly options: ChannelOptions,
    private readonly receive: (message: Buffer) => void = ignore,
  ) {}

  /** Keeps the socket open, for answers to come to, until `work` is over. */
  async hold<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#holders++;
    try {
      return await work();
    } finally {
      // A turn later, so that a walk's next request finds it open.
      if (--this.#holders === 0) setImmediate(() => this.#holders === 0 && void this.#hangUp());
    }
  }

  /** A function is given this host's IPv4 address as the peer will see it, or 0.0.0.0. */
  send(message: Buffer | ((source: string) => Buffer)): Promise<void> {
    if (this.#isClosed) return Promise.reject(closedError());
    const sent = this.hold(async () => {
      const { socket, host } = await (this.#line ??= this.#dial());
      const bytes = typeof message === "function" ? message(await this.#sourceFor(host)) : message;
      await socket.send(bytes, this.options.address.port, host);
    })
      .catch((cause: unknown) => Promise.reject(this.#explain(cause)))
      .finally(() => this.#sending.delete(sent));
    this.#sending.add(sent);
    return sent;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const timer = setTimeout(() => this.#giveUp(closedError()), CLOSING_GRACE_MS);
    await Promise.allSettled(this.#sending);
    clearTimeout(timer);
    await this.#hangUp();
  }

  /** A name is looked up anew for each socket, so a receiver may move. */
  async #dial(): Promise<Line> {
    const { address } = this.options;
    const host = isIP(address.host) ? address.host : await this.#lookUp(address.host);
    const isV6 = isIP(host) === 6;
    const socket = DgramAsPromised.createSocket(isV6 ? "udp6" : "udp4");
    // A host with several addresses may answer from any of them, but not from another port.
    socket.socket.on(
      "message",
      (message, { port }) => port === address.port && this.receive(message),
    );
    try {
      // Exclusive, or the workers of a cluster would share it, and get each other's answers.
      await socket.bind({ port: 0, address: this.#ownAddressFor(host), exclusive: true });
      return { socket, host };
    } catch (error) {
      await socket.close();
      throw error;
    }
  }

  /** IPv4 first, as `localhost` is often ::1 too, and few receivers listen there. */
  #lookUp(name: string): Promise<string> {
    return new Promise((resolve, reject) => {
      this.#giveUp = reject;
      lookup(name, { order: "ipv4first" }).then(({ address }) => resolve(address), reject);
    });
  }

  async #sourceFor(host: string): Promise<string> {
    if (isIP(host) === 6) return "0.0.0.0";
    return this.#ownAddressFor(host) ?? (this.#source ??= routeTo(host, this.options.address.port));
  }

  /** A peer on loopback is always sent to from there, so that no port is opened to the network. */
  #ownAddressFor(host: string): string | undefined {
    return [...(this.options.ownAddresses ?? []), "127.0.0.1", "::1"].find(
      (own) =>
        isIP(own) === isIP(host) && LOOPBACK.test(own) === LOOPBACK.test(host) && !UNFIT.test(own),
    );
  }

  async #hangUp(): Promise<void> {
    const line = this.#line;
    this.#line = this.#source = undefined;
    await line?.then(({ socket }) => socket.close()).catch(ignore);
  }

  #explain(cause: unknown): SessionError {
    if (cause instanceof SessionError) return cause;
    const reason = REASONS[codeOf(cause) ?? ""] ?? messageOf(cause);
    const message = `cannot send to ${formatAddress(this.options.address)}: ${reason}`;
    return new SessionError("network", message, { cause });
  }
}

export function closedError(): SessionError {
  return new SessionError("closed", "the sender was closed");
}

/** Connecting a UDP socket sends nothing, but has the system choose its address. */
async function routeTo(host: string, port: number): Promise<string> {
  const probe = DgramAsPromised.createSocket("udp4");
  try {
    probe.socket.connect(port, host);
    await once(probe.socket, "connect");
    return probe.address().address;
  } catch {
    return "0.0.0.0";
  } finally {
    await probe.close();
  }
}
