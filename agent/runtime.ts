import { InputError } from "../support/errors.js";
import { Administration } from "./administration.js";
import type { Config } from "./config/schema.js";
import { Dispatcher } from "./dispatcher.js";
import { Engine } from "./engine/engine.js";
import { ignore } from "./base/pending.js";
import { Registry } from "./handlers/registry.js";
import { Notifier } from "./notify/notifier.js";
import { COLD_START } from "./notify/trap-forms.js";
import { Store } from "./state/store.js";
import { Transports } from "./transports.js";

/** One agent's parts, and the order in which they start and stop. */
export class Runtime {
  readonly engine: Engine;
  readonly registry: Registry;
  readonly administration: Administration;
  readonly notifier: Notifier;
  readonly transports: Transports;
  /** Awaited by `close` while notifications can still be sent and state can still be stored. */
  readonly beforeClose = new Set<() => Promise<void>>();
  /** Called once the store is open, before its values are restored. */
  beforeRestore: ((store: Store) => Promise<void>) | undefined;
  #hasStarted = false;
  #starting: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    readonly config: Config,
    readonly dispatcher = new Dispatcher(new Engine(config)),
  ) {
    this.engine = dispatcher.engine;
    this.registry = new Registry(this.engine);
    this.administration = new Administration(dispatcher, this.registry, config);
    this.notifier = new Notifier(this.engine, this.administration);
    this.registry.sinks.add(this.notifier);
    this.transports = new Transports(dispatcher, this.registry, config);
  }

  get running(): boolean {
    return this.#hasStarted && !this.#closing;
  }

  /** If it fails, nothing stays open and it may be tried again. */
  start(): Promise<void> {
    if (this.#closing) return Promise.reject(new InputError("a closed agent cannot start again"));
    return (this.#starting ??= this.#open().catch(async (error: unknown) => {
      await this.#shut().catch(ignore);
      this.#starting = undefined;
      throw error;
    }));
  }

  /** It rejects if changes could not be stored. All is closed even so. */
  close(): Promise<void> {
    return (this.#closing ??= (async () => {
      await this.#starting?.catch(ignore);
      this.registry.releaseNotifications();
      for (const finish of this.beforeClose) await finish();
      this.engine.sets.close();
      await this.#shut().finally(() => this.engine.events.emit("closed", undefined));
    })());
  }

  async #open(): Promise<void> {
    const { engine, config } = this;
    while (engine.loading) await engine.loading;
    if (config.state !== undefined) {
      engine.store = await Store.open(config.state, (cause) => {
        engine.events.emit("problem", { kind: "state", message: cause.message, cause });
      });
      await this.beforeRestore?.(engine.store);
      this.restore();
    }
    await this.administration.start();
    await this.transports.start();
    const ownAddresses = this.transports.addresses.map(({ host }) => host);
    this.notifier.open(ownAddresses);
    // An agent that is only an AgentX subagent sends no coldStart.
    if (ownAddresses.length > 0) void this.announceStart();
    this.registry.releaseNotifications();
    this.#hasStarted = true;
    engine.events.emit("started", undefined);
  }

  /** Applies the stored values to what is served. */
  protected restore(): void {
    this.registry.restore();
  }

  /** Nobody waits for coldStart, and it is the first to show a target that is set up wrongly. */
  protected async announceStart(): Promise<void> {
    for (const { target, reason } of await this.notifier.deliver(COLD_START)) {
      if (reason === undefined || !this.running) continue;
      const message = `coldStart did not reach ${target}: ${reason}`;
      this.engine.events.emit("problem", { kind: "transport", message });
    }
  }

  async #shut(): Promise<void> {
    const { engine } = this;
    await this.transports.close();
    await this.notifier.close();
    await engine.store?.close().finally(() => (engine.store = undefined));
  }
}
