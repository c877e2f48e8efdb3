// An agent's runtime that serves a device's variables, and that can fall silent and reboot.
import type { Config } from "../../agent/config/schema.js";
import type { Address } from "../../agent/ground/address.js";
import type { Delivery } from "../../agent/ground/delivery.js";
import type { Refusal } from "../../agent/ground/events.js";
import type { Notification } from "../../agent/message/notification.js";
import { sendAuthenticationTraps } from "../../agent/notify/authentication-traps.js";
import { COLD_START } from "../../agent/notify/trap-forms.js";
import { Runtime } from "../../agent/runtime.js";
import { UdpListener } from "../../agent/transport/udp.js";
import { messageOf } from "../../support/errors.js";
import type { Names } from "../ground/names.js";
import type { Source, Warn } from "../ground/source.js";
import type { Announcer } from "./announcer.js";
import { Conditions } from "./conditions.js";
import { DeviceDispatcher } from "./device-dispatcher.js";
import { DeviceEngine } from "./device-engine.js";
import { Variables } from "./variables.js";

/** What the devices of one group share. */
export interface Model {
  /** By context. The first is also the default context. */
  readonly sources: ReadonlyMap<string, Source>;
  readonly names: Names;
  readonly isLive: boolean;
  readonly isWritable: boolean;
  readonly announcer: Announcer;
  readonly warn: Warn;
  readonly onRefused?: ((refusal: Refusal) => void) | undefined;
}

export interface Station {
  readonly number: number;
  readonly seed: number;
  readonly config: Config;
  /** Wildcards that get one socket, where an agent opens one for each of the host's addresses. */
  readonly plainAddresses: readonly Address[];
}

export class DeviceRuntime extends Runtime {
  readonly conditions: Conditions;
  /** By context, in the order of the model's sources. */
  readonly contexts = new Map<string, Variables>();
  /** The variables of the default context. */
  readonly main: Variables;
  /** Known once it has started, and still after it has closed. */
  addresses: readonly Address[] = [];
  readonly #plainListeners: UdpListener[] = [];

  constructor(
    readonly model: Model,
    readonly station: Station,
  ) {
    const { config, seed } = station;
    const conditions = new Conditions(seed, model.isLive);
    const engine = new DeviceEngine(config);
    super(config, new DeviceDispatcher(engine, conditions));
    this.conditions = conditions;
    for (const [context, source] of model.sources) {
      const variables = new Variables(source, engine, context, conditions, model.isWritable);
      this.contexts.set(context, variables);
      engine.tree(context).add([variables]);
    }
    this.main = engine.main = this.contexts.values().next().value!;
    if (!model.sources.has("")) engine.tree("").add([this.main]);
    engine.events.on("problem", ({ message }) => this.#warn(message));
    if (model.onRefused) engine.events.on("refused", model.onRefused);
    if (config.authenticationTraps) sendAuthenticationTraps(engine.events, this, () => true);
  }

  /** If it rejects, the caller still calls `close`. */
  override async start(): Promise<void> {
    await super.start();
    for (const address of this.station.plainAddresses) {
      this.#plainListeners.push(await UdpListener.open(address, this.dispatcher));
    }
    const plain = this.#plainListeners.map(({ address }) => address);
    this.addresses = [...this.transports.addresses, ...plain];
  }

  override async close(): Promise<void> {
    this.conditions.stop();
    await Promise.all([super.close(), ...this.#plainListeners.map((each) => each.close())]);
  }

  async deliver(notification: Notification): Promise<Delivery[]> {
    if (!this.conditions.isSilent) return this.notifier.deliver(notification);
    const reason = "the device is silent";
    const { targets } = this.administration;
    return targets.map(({ address }) => ({ target: address, status: "dropped", reason }));
  }

  /** For a notification that no caller waits for. */
  announce(notification: Notification): void {
    if (this.administration.targets.length === 0 || this.conditions.isSilent) return;
    const isTaken = this.model.announcer.add(async () => {
      for (const { target, reason } of await this.notifier.deliver(notification)) {
        if (reason === undefined || !this.running) continue;
        this.#warn(`a notification did not reach ${target}: ${reason}`);
      }
    });
    if (!isTaken) this.#warn("a notification was dropped, as too many are waiting");
  }

  /** What managers wrote stays, as a device's saved configuration does. */
  reboot(): void {
    const { identity } = this.administration;
    const { store } = this.engine;
    this.conditions.reboot();
    this.engine.resetUptime();
    identity.reboot();
    // Raises the stored boots to the same number.
    if (store)
      this.administration.raiseBoots().catch((error: unknown) => this.#warn(messageOf(error)));
    this.announce(COLD_START);
  }

  protected override restore(): void {
    for (const { writer } of this.contexts.values()) writer.restore();
  }

  /** The fleet has coldStart sent once every device has its port, which a trap's socket might take. */
  protected override announceStart(): Promise<void> {
    return Promise.resolve();
  }

  #warn(message: string): void {
    this.model.warn(`device ${this.station.number}: ${message}`);
  }
}
