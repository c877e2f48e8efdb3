import { InputError } from "../support/errors.js";
import type { Config } from "./config/schema.js";
import { Engine } from "./engine.js";
import { ignore } from "./pending.js";
import { Administration } from "./security/administration.js";
import { Store } from "./state/store.js";
import { Transports } from "./transport/transports.js";
import { Registry } from "./tree/registry.js";

/** One agent's parts, and the order in which they start and stop. */
export class Runtime {
  readonly engine: Engine;
  readonly registry: Registry;
  readonly administration: Administration;
  readonly transports: Transports;
  #starting: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  constructor(readonly config: Config) {
    this.engine = new Engine(config);
    this.registry = new Registry(this.engine);
    this.administration = new Administration(this.engine, this.registry, config);
    this.transports = new Transports(this.engine, this.registry, config);
  }

  /** If it fails, nothing stays open and it may be tried again. */
  start(): Promise<void> {
    if (this.#closing) return Promise.reject(new InputError("a closed agent cannot start again"));
    return (this.#starting ??= this.#open().catch(async (error: unknown) => {
      await this.#shut();
      this.#starting = undefined;
      throw error;
    }));
  }

  close(): Promise<void> {
    return (this.#closing ??= (async () => {
      await this.#starting?.catch(ignore);
      await this.#shut();
      this.engine.events.emit("closed", undefined);
    })());
  }

  async #open(): Promise<void> {
    const { engine, config } = this;
    if (config.state !== undefined) {
      engine.store = await Store.open(config.state, (cause) => {
        engine.events.emit("problem", { kind: "state", message: cause.message, cause });
      });
      this.registry.restore();
    }
    await this.administration.start();
    await this.transports.start();
    engine.events.emit("started", undefined);
  }

  async #shut(): Promise<void> {
    const { engine } = this;
    await this.transports.close();
    await engine.store?.close();
    engine.store = undefined;
  }
}
