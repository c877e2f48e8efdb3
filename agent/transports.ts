import { isDeepStrictEqual } from "node:util";
import { InputError } from "../support/errors.js";
import type { Master } from "./agentx/master/master.js";
import type { MasterChange } from "./agentx/master/session-resources.js";
import type { Region } from "./agentx/subagent/served-regions.js";
import type { Config } from "./config/schema.js";
import type { Dispatcher } from "./dispatcher.js";
import {
  type Address,
  hasIPv6Form,
  isNumeric,
  isWildcard,
  parseAddress,
  parseSystemdAddress,
  parseMasterAddress,
  resolveHost,
} from "./base/address.js";
import type { Registry } from "./handlers/registry.js";
import type { Listener } from "./transport/link.js";
import { isAddressMissing, listenError } from "./transport/listen-error.js";
import { UdpListener } from "./transport/udp.js";

const DEFAULT_ADDRESS = "udp:127.0.0.1:1161";

/**
 * The listeners, AgentX sessions and proxies of one engine. All but plain UDP is loaded on demand.
 */
export class Transports {
  /** The AgentX master, once it has started. */
  master: Master | undefined;
  onMasterChange: ((change: MasterChange) => void) | undefined;
  readonly #listeners: Listener[] = [];
  /** The AgentX master and subagent, and the proxies. */
  readonly #peers: Pick<Listener, "stop" | "close">[] = [];

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly registry: Registry,
    private readonly config: Config,
  ) {}

  get addresses(): Address[] {
    return this.#listeners.map(({ address }) => address);
  }

  /** If this rejects, the caller must still call `close`. */
  async start(listen = this.config.listen): Promise<void> {
    const { agentx, agentxTimeout } = this.config;
    const proxied = await this.#startDelegation();
    const texts = [listen ?? (agentx === undefined ? DEFAULT_ADDRESS : [])].flat();
    const addresses = texts.flatMap((text) => parseAddress(text) ?? []);
    for (const text of texts) {
      const systemd = parseSystemdAddress(text);
      if (systemd) await this.#adopt(systemd.name);
      else await this.#listen(parseAddress(text)!, addresses);
    }
    if (agentx === undefined) return;
    const { Subagent } = await import("./agentx/subagent/subagent.js");
    const { engine } = this.dispatcher;
    const subagent = new Subagent(engine, this.registry, agentx, agentxTimeout, proxied);
    this.#peers.push(subagent);
    await subagent.start();
  }

  async close(): Promise<void> {
    const transports = [...this.#listeners.splice(0), ...this.#peers.splice(0)];
    for (const transport of transports) transport.stop();
    await this.dispatcher.drain();
    await Promise.all(transports.map((transport) => transport.close()));
  }

  /** Starts the AgentX master and the proxies. Resolves to the subtrees of the proxies. */
  async #startDelegation(): Promise<readonly Region[]> {
    const { engine } = this.dispatcher;
    const { agentx, agentxMaster, agentxMasterAccess, proxies = [] } = this.config;
    if (agentxMaster !== undefined) {
      if (
        agentx &&
        isDeepStrictEqual(parseMasterAddress(agentx), parseMasterAddress(agentxMaster))
      ) {
        throw new InputError("agentx and agentxMaster are the same: an agent cannot join itself");
      }
      const { Master } = await import("./agentx/master/master.js");
      const master = new Master(engine, this.registry, (change) => this.onMasterChange?.(change));
      this.master = master;
      this.#peers.push(master);
      await master.listen(agentxMaster, agentxMasterAccess);
    }
    if (proxies.length === 0) return [];
    const { Proxies } = await import("./proxy/proxies.js");
    const started = new Proxies(engine, this.registry, proxies);
    this.#peers.push(started);
    return started.regions;
  }

  async #adopt(name: string | undefined): Promise<void> {
    const { adopt, inheritedSockets: handedOver } = await import("./transport/systemd.js");
    for (const fd of handedOver(name)) {
      this.#listeners.push(await adopt(fd, this.dispatcher, this.config));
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
      const { TcpListener } = await import("./transport/tcp.js");
      return TcpListener.open(address, this.dispatcher, this.config);
    }
    if (!isWildcard(address.host)) return UdpListener.open(address, this.dispatcher);
    const { WildcardListener } = await import("./transport/wildcard.js");
    const named = all.filter((other) => covers(address, other)).map(({ host }) => host);
    return WildcardListener.open(address, named, this.dispatcher);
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
