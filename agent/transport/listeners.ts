import type { TcpLimits } from "../config/network.js";
import {
  type Address,
  hasIPv6Form,
  isNumeric,
  isWildcard,
  parseAddress,
  parseSystemdAddress,
  resolveHost,
} from "../base/address.js";
import type { Listener, Receiver } from "./link.js";
import { isAddressMissing, listenError } from "./listen-error.js";
import { UdpListener } from "./udp.js";

/** The sockets for a `listen` option. All but plain UDP is loaded on demand. */
export class Listeners {
  readonly #listeners: Listener[] = [];

  constructor(
    private readonly receiver: Receiver,
    private readonly limits: TcpLimits,
  ) {}

  get addresses(): Address[] {
    return this.#listeners.map(({ address }) => address);
  }

  /** If this rejects, the caller must still call `close`. */
  async open(texts: readonly string[]): Promise<void> {
    const addresses = texts.flatMap((text) => parseAddress(text) ?? []);
    for (const text of texts) {
      const systemd = parseSystemdAddress(text);
      if (systemd) await this.#adopt(systemd.name);
      else await this.#listen(parseAddress(text)!, addresses);
    }
  }

  /** Stops taking messages, answers those in flight, and closes. `others` close in the same steps. */
  async close(others: readonly Pick<Listener, "stop" | "close">[] = []): Promise<void> {
    const all = [...this.#listeners.splice(0), ...others];
    for (const each of all) each.stop();
    await this.receiver.drain();
    await Promise.all(all.map((each) => each.close()));
  }

  async #adopt(name: string | undefined): Promise<void> {
    const { adopt, inheritedSockets } = await import("./systemd.js");
    for (const fd of inheritedSockets(name)) {
      this.#listeners.push(await adopt(fd, this.receiver, this.limits));
    }
  }

  /** A name is served on each of its addresses that the host has, all on one port. */
  async #listen(address: Address, all: readonly Address[]): Promise<void> {
    const hosts = await resolveHost(address.host).catch((cause: unknown) => {
      throw listenError(address, cause);
    });
    let { port } = address;
    const missing: unknown[] = [];
    for (const host of hosts) {
      const single = { ...address, host, port };
      if (all.some((other) => covers(other, single))) continue;
      try {
        const listener = await this.#open(single, all);
        this.#listeners.push(listener);
        port = listener.address.port;
      } catch (error) {
        if (!isAddressMissing(error)) throw error;
        missing.push(error);
      }
    }
    if (missing.length === hosts.length) throw missing[0];
  }

  async #open(address: Address, all: readonly Address[]): Promise<Listener> {
    if (address.protocol === "tcp") {
      const { TcpListener } = await import("./tcp.js");
      return TcpListener.open(address, this.receiver, this.limits);
    }
    if (!isWildcard(address.host)) return UdpListener.open(address, this.receiver);
    const { WildcardListener } = await import("./wildcard.js");
    const named = all.filter((other) => covers(address, other)).map(({ host }) => host);
    return WildcardListener.open(address, named, this.receiver);
  }
}

/** Whether a wildcard takes the requests to a single address too. */
function covers(wildcard: Address, single: Address): boolean {
  return (
    isWildcard(wildcard.host) &&
    isNumeric(single.host) &&
    !isWildcard(single.host) &&
    hasIPv6Form(wildcard.host) === hasIPv6Form(single.host) &&
    wildcard.protocol === single.protocol &&
    wildcard.port === single.port &&
    wildcard.port !== 0
  );
}
