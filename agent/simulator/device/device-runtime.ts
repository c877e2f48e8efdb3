// One device's parts, and the order in which they start and stop.
import { messageOf } from "../../../support/errors.js";
import type { Config } from "../../config/schema.js";
import type { Delivery } from "../../notify/delivery.js";
import type { Notification } from "../../notify/notification.js";
import { Notifier } from "../../notify/notifier.js";
import { sendAuthenticationTraps } from "../../notify/authentication-traps.js";
import { COLD_START } from "../../notify/trap-forms.js";
import { Administration } from "../../security/administration.js";
import { Store } from "../../state/store.js";
import type { Address } from "../../transport/address.js";
import { Transports } from "../../transport/transports.js";
import { UdpListener } from "../../transport/udp.js";
import { Registry } from "../../tree/registry.js";
import type { Names } from "../names.js";
import { SYS_UP_TIME } from "../oids.js";
import type { Source, Warn } from "../source.js";
import { Conditions } from "./conditions.js";
import { DeviceEngine } from "./device-engine.js";
import { Variables } from "./variables.js";

/** What the devices of one group share. */
export interface Model {
  /** By context. The first is also the default context. */
  readonly sources: ReadonlyMap<string, Source>;
  readonly names: Names;
  readonly isLive: boolean;
  readonly isWritable: boolean;
  readonly warn: Warn;
}

export interface Station {
  readonly number: number;
  readonly seed: number;
  readonly config: Config;
  /** Wildcards that get one socket, where an agent opens one for each of the host's addresses. */
  readonly plainAddresses: readonly Address[];
  /** Where its notifications come from, if it has an address of its own. */
  readonly ownAddress: string | undefined;
}

export class DeviceRuntime {
  readonly conditions: Conditions;
  /** By context, in the order of the model's sources. */
  readonly contexts = new Map<string, Variables>();
  readonly #engine: DeviceEngine;
  readonly #administration: Administration;
  readonly #notifier: Notifier;
  readonly #transports: Transports;
  readonly #plainListeners: UdpListener[] = [];
  #closing: Promise<void> | undefined;

  constructor(
    readonly model: Model,
    readonly station: Station,
  ) {
    const { config } = station;
    const conditions = (this.conditions = new Conditions(station.seed, model.isLive));
    const engine = (this.#engine = new DeviceEngine(config, conditions, () =>
      this.#servedUptime(),
    ));
    for (const [context, source] of model.sources) {
      const variables = new Variables(source, engine, context, conditions, model.isWritable);
      this.contexts.set(context, variables);
      engine.tree(context).add([variables]);
    }
    if (!model.sources.has("")) engine.tree("").add([this.main]);
    this.#administration = new Administration(engine, undefined, config);
    this.#notifier = new Notifier(engine, this.#administration);
    this.#transports = new Transports(engine, new Registry(engine), config);
    engine.events.on("problem", ({ message }) => this.warn(message));
    if (config.authenticationTraps) sendAuthenticationTraps(engine.events, this, () => true);
  }

  /** The variables of the default context. */
  get main(): Variables {
    return this.contexts.values().next().value!;
  }

  get addresses(): Address[] {
    return [...this.#transports.addresses, ...this.#plainListeners.map(({ address }) => address)];
  }

  get uptime(): number {
    return this.#engine.uptime;
  }

  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  warn(message: string): void {
    this.model.warn(`device ${this.station.number}: ${message}`);
  }

  /** If it rejects, the caller still calls `close`. */
  async start(): Promise<void> {
    const { config, plainAddresses } = this.station;
    if (config.state !== undefined) {
      this.#engine.store = await Store.open(config.state, ({ message }) => this.warn(message));
      for (const { writer } of this.contexts.values()) writer.restore();
    }
    await this.#administration.start();
    this.#notifier.open(this.station.ownAddress === undefined ? [] : [this.station.ownAddress]);
    await this.#transports.start();
    for (const address of plainAddresses) {
      this.#plainListeners.push(await UdpListener.open(address, this.#engine));
    }
  }

  async deliver(notification: Notification): Promise<Delivery[]> {
    const { targets } = this.#administration;
    if (targets.length === 0) return [];
    if (!this.conditions.isSilent) return this.#notifier.deliver(notification);
    const reason = "the device is silent";
    return targets.map(({ address }) => ({ target: address, status: "dropped", reason }));
  }

  /** For a notification that no caller waits for. */
  announce(notification: Notification): void {
    void this.deliver(notification).then((deliveries) => {
      for (const { target, status, reason } of deliveries) {
        if (status !== "failed" || this.isClosed) continue;
        this.warn(`a notification to ${target} failed: ${reason!}`);
      }
    });
  }

  /** What managers wrote stays, as a device's saved configuration does. */
  reboot(): void {
    const { identity } = this.#administration;
    const { store } = this.#engine;
    this.conditions.reboot();
    this.#engine.resetUptime();
    identity.reboot();
    // Raises the stored boots to the same number.
    if (store) identity.start(store).catch((error: unknown) => this.warn(messageOf(error)));
    this.announce(COLD_START);
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#shut());
  }

  async #shut(): Promise<void> {
    this.conditions.stop();
    await this.#transports.close();
    await Promise.all(this.#plainListeners.map((listener) => listener.close()));
    await this.#notifier.close();
    await this.#engine.store?.close();
  }

  #servedUptime(): number | undefined {
    const ticks = this.main.peek(SYS_UP_TIME)?.data;
    return typeof ticks === "number" ? ticks >>> 0 : undefined;
  }
}
