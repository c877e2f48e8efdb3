import type { Config } from "../config/schema.js";
import type { Engine } from "../engine.js";
import type { Registry } from "../tree/registry.js";
import { type Address, parseAddress } from "./address.js";
import { UdpListener } from "./udp.js";

const DEFAULT_ADDRESS = "udp:127.0.0.1:1161";

/** Every way by which requests reach one engine. */
export class Transports {
  #listeners: UdpListener[] = [];

  constructor(
    private readonly engine: Engine,
    readonly registry: Registry,
    private readonly config: Config,
  ) {}

  get addresses(): Address[] {
    return this.#listeners.map(({ address }) => address);
  }

  /** If it rejects, the caller still calls `close`. */
  async start(): Promise<void> {
    for (const text of [this.config.listen ?? DEFAULT_ADDRESS].flat()) {
      this.#listeners.push(await UdpListener.open(parseAddress(text)!, this.engine));
    }
  }

  async close(): Promise<void> {
    await this.engine.drain();
    await Promise.all(this.#listeners.splice(0).map((listener) => listener.close()));
  }
}
