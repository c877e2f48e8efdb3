import { isDeepStrictEqual } from "node:util";
import { InputError } from "../support/errors.js";
import type { Master } from "./agentx/master/master.js";
import type { MasterChange } from "./agentx/master/session-resources.js";
import type { Region } from "./agentx/subagent/served-regions.js";
import type { Config } from "./config/schema.js";
import type { Dispatcher } from "./dispatcher.js";
import { type Address, parseMasterAddress } from "./base/address.js";
import type { Registry } from "./handlers/registry.js";
import type { Listener } from "./transport/link.js";
import { Listeners } from "./transport/listeners.js";

const DEFAULT_ADDRESS = "udp:127.0.0.1:1161";

/** The listeners, AgentX sessions and proxies of one engine. All but plain UDP loads on demand. */
export class Transports {
  /** The AgentX master, once it has started. */
  master: Master | undefined;
  onMasterChange: ((change: MasterChange) => void) | undefined;
  readonly #listeners: Listeners;
  /** The AgentX master and subagent, and the proxies. */
  readonly #peers: Pick<Listener, "stop" | "close">[] = [];

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly registry: Registry,
    private readonly config: Config,
  ) {
    this.#listeners = new Listeners(dispatcher, config);
  }

  get addresses(): Address[] {
    return this.#listeners.addresses;
  }

  /** If this rejects, the caller must still call `close`. */
  async start(listen = this.config.listen): Promise<void> {
    const { agentx, agentxTimeout } = this.config;
    const proxied = await this.#startDelegation();
    await this.#listeners.open([listen ?? (agentx === undefined ? DEFAULT_ADDRESS : [])].flat());
    if (agentx === undefined) return;
    const { Subagent } = await import("./agentx/subagent/subagent.js");
    const { engine } = this.dispatcher;
    const subagent = new Subagent(engine, this.registry, agentx, agentxTimeout, proxied);
    this.#peers.push(subagent);
    await subagent.start();
  }

  close(): Promise<void> {
    return this.#listeners.close(this.#peers.splice(0));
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
}
