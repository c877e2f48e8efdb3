// A reply must leave from the address that was asked, but Node cannot see where a datagram was sent.
// So each of the host's addresses gets a socket of its own, and the wildcard takes what is left.
import { networkInterfaces } from "node:os";
import { messageOf } from "../../support/errors.js";
import { type Address, hasIPv6Form, isLoopback, reachableAt } from "../base/address.js";
import type { Listener, Receiver } from "./link.js";
import { isAddressMissing } from "./listen-error.js";
import { UdpListener } from "./udp.js";

/** Node has no event for address changes, so they are polled at this interval in milliseconds. */
const POLL_INTERVAL = 1000;
/** Listing many interfaces is slow, so the interval is at least this many times that duration. */
const POLL_BACKOFF = 100;
/** Each costs the program a file descriptor. */
const MAX_ADDRESSES = 512;

/** Linux answers on all of 127/8, but lists only 127.0.0.1. Debian's host name is 127.0.1.1. */
const UNLISTED_LOOPBACK = [
  ...Array.from({ length: 15 }, (_, at) => `127.0.0.${at + 2}`),
  "127.0.1.1",
];

/**
 * SO_REUSEADDR on Linux would let any local user bind the port too, and take its requests. So there
 * no socket sets it: see `#openSingle`.
 */
const sharesPort = process.platform !== "linux";

export class WildcardListener implements Listener {
  readonly address: Address;
  /** By the keys of `#wanted`. */
  readonly #singles = new Map<string, UdpListener>();
  #lastMessage: string | undefined;
  #refreshing: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;

  /** `named` are hosts to bind although no interface lists them. */
  static async open(
    address: Address,
    named: readonly string[],
    receiver: Receiver,
  ): Promise<WildcardListener> {
    // The probe proves that the port is free, and turns port 0 into a number: Linux keeps a port
    // through a disconnect only if it was asked for by number. It is replaced within one tick.
    const probe = await UdpListener.open(address, receiver);
    const [, wildcard] = await Promise.all([
      probe.close(),
      UdpListener.open(probe.address, receiver, { sharesPort }),
    ]);
    const listener = new WildcardListener(wildcard, named, receiver);
    await listener.#refresh();
    return listener;
  }

  private constructor(
    private readonly wildcard: UdpListener,
    private readonly named: readonly string[],
    private readonly receiver: Receiver,
  ) {
    this.address = wildcard.address;
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    for (const listener of this.#all) listener.stop();
  }

  async close(): Promise<void> {
    this.stop();
    await this.#refreshing;
    await Promise.all(this.#all.map((listener) => listener.close()));
  }

  get #all(): UdpListener[] {
    return [this.wildcard, ...this.#singles.values()];
  }

  async #refresh(): Promise<void> {
    let delay = POLL_INTERVAL;
    let failure: unknown;
    try {
      const startedAt = performance.now();
      const wanted = this.#wanted();
      delay = Math.max(delay, (performance.now() - startedAt) * POLL_BACKOFF);
      await this.#closeOthers(wanted);
      failure = await this.#openMissing(wanted);
    } catch (error) {
      failure = error;
    }
    this.#report(failure);
    if (this.#isStopped)
      this.stop(); // For the sockets that were opened meanwhile.
    else this.#timer = setTimeout(() => void (this.#refreshing = this.#refresh()), delay).unref();
  }

  /** The hosts to bind, each under a key that changes if its interface is recreated. */
  #wanted(): Map<string, string> {
    const wanted = new Map(this.named.map((host) => [host, host]));
    const isIPv6 = hasIPv6Form(this.address.host);
    for (const [name, addresses = []] of Object.entries(networkInterfaces())) {
      for (const { address, scopeid } of addresses) {
        if (hasIPv6Form(address) !== isIPv6) continue;
        if (scopeid) wanted.set(`${address}%${scopeid}`, `${address}%${name}`);
        else wanted.set(address, address);
      }
    }
    if (wanted.has("127.0.0.1")) for (const host of UNLISTED_LOOPBACK) wanted.set(host, host);
    return wanted;
  }

  async #closeOthers(wanted: ReadonlyMap<string, string>): Promise<void> {
    for (const [key, listener] of this.#singles) {
      if (wanted.has(key)) continue;
      this.#singles.delete(key);
      await listener.close();
    }
  }

  /** Returns the first error, if there is one. */
  async #openMissing(wanted: ReadonlyMap<string, string>): Promise<unknown> {
    let failure: unknown;
    // The loopback address comes last, as it can be bound only once another one is.
    const isLast = ([, host]: [string, string]): number => Number(host === this.#loopback);
    for (const [key, host] of [...wanted].sort((a, b) => isLast(a) - isLast(b))) {
      if (this.#singles.has(key)) continue;
      if (this.#singles.size >= MAX_ADDRESSES) {
        return new Error(`the host has more than ${MAX_ADDRESSES} addresses`);
      }
      try {
        const listener = await this.#openSingle(host);
        if (listener) this.#singles.set(key, listener);
      } catch (error) {
        // A new IPv6 address cannot be bound during duplicate address detection. The next poll
        // retries.
        if (!isAddressMissing(error)) failure ??= error;
      }
    }
    return failure;
  }

  /**
   * Binds one address beside the wildcard, which is connected to another local address meanwhile.
   * A host with only loopback needs no socket for that address: every reply leaves from there.
   */
  #openSingle(host: string): Promise<UdpListener> | undefined {
    const open = (): Promise<UdpListener> =>
      UdpListener.open({ ...this.address, host }, this.receiver, { sharesPort });
    if (sharesPort) return open();
    const other =
      host === this.#loopback
        ? [...this.#singles.values()]
            .map(({ address }) => address.host)
            .find((each) => !isLoopback(each))
        : this.#loopback;
    return other === undefined ? undefined : this.wildcard.whileConnectedTo(other, open);
  }

  get #loopback(): string {
    return reachableAt(this.address.host);
  }

  /** Reports an error only if it differs from the last one. */
  #report(cause: unknown): void {
    const failure = cause === undefined ? undefined : messageOf(cause);
    if (failure !== undefined && failure !== this.#lastMessage) {
      const message = `a reply may leave from another address than was asked: ${failure}`;
      this.receiver.engine.events.emit("problem", { kind: "transport", message, cause });
    }
    this.#lastMessage = failure;
  }
}
