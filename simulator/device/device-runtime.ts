// An agent's runtime that serves a device's variables, and that can fall silent and reboot.
import type { Config } from "../../agent/config/schema.js";
import type { Address } from "../../agent/base/address.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { Refusal } from "../../agent/base/events.js";
import { Version } from "../../agent/message/community-message.js";
import type { Notification } from "../../agent/message/notification.js";
import { sendAuthenticationTraps } from "../../agent/notify/authentication-traps.js";
import { COLD_START } from "../../agent/notify/trap-forms.js";
import { Runtime } from "../../agent/runtime.js";
import { UdpListener } from "../../agent/transport/udp.js";
import { messageOf } from "../../support/errors.js";
import type { Names } from "../base/names.js";
import type { Sources, Warn } from "../base/source.js";
import type { Notice } from "../base/variation.js";
import { Recording } from "../recording/recording.js";
import type { Announcer } from "./announcer.js";
import { Conditions } from "./conditions.js";
import { Contexts } from "./contexts.js";
import { DeviceDispatcher } from "./device-dispatcher.js";
import { DeviceEngine } from "./device-engine.js";
import { type Gate, GatedDispatcher } from "./gate.js";
import type { Notices } from "./notices.js";
import { Variables } from "./variables.js";

const VERSIONS = { "1": Version.V1, "2c": Version.V2c, "3": Version.V3 };
export type VersionName = keyof typeof VERSIONS;

let notices: Promise<{ Notices: typeof Notices }> | undefined;

/** Node looks for the file at each `import()`, and a process that has given up root may not find it. */
export const loadNotices = (): NonNullable<typeof notices> => (notices ??= import("./notices.js"));

/** What the devices of one group share. */
export interface Model {
  readonly sources: Sources;
  /** The sources as they were given. */
  readonly paths: readonly string[];
  /** Those of them that are MIB modules, and the modules whose names are wanted. */
  readonly modules: readonly string[];
  readonly mibPath: readonly string[];
  /** In place of the rule that each file is a community. */
  readonly gate?: Gate;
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
  /** By default it speaks all. */
  readonly versions: readonly VersionName[] | undefined;
  readonly gate: Gate | undefined;
}

export class DeviceRuntime extends Runtime {
  readonly conditions: Conditions;
  readonly contexts: Contexts;
  /** Lays the lab's overrides over a context, when that is first asked for. */
  furnish: ((variables: Variables) => void) | undefined;
  /** Known once it has started, and still after it has closed. */
  addresses: readonly Address[] = [];
  readonly #plainListeners: UdpListener[] = [];
  #notices: Notices | undefined;

  constructor(
    readonly model: Model,
    readonly station: Station,
  ) {
    const { config, seed, versions, gate } = station;
    const conditions = new Conditions(seed, model.isLive);
    const engine = new DeviceEngine(config);
    const dispatcher = new (gate ? GatedDispatcher : DeviceDispatcher)(engine, conditions);
    super(config, dispatcher);
    this.conditions = conditions;
    this.contexts = engine.served = new Contexts(
      model.sources,
      (source, name) => new Variables(source, name, this),
      (variables) => {
        this.furnish?.(variables);
        if (engine.store) variables.writer.restore();
      },
    );
    for (const [name, number] of versions ? Object.entries(VERSIONS) : []) {
      if (!versions!.includes(name as VersionName)) dispatcher.models[number] = undefined;
    }
    if (dispatcher instanceof GatedDispatcher) dispatcher.guardWith(gate!);
    engine.usher = gate?.usher;
    engine.events.on("problem", ({ message }) => this.#warn(message));
    if (model.onRefused) engine.events.on("refused", model.onRefused);
    if (config.authenticationTraps) sendAuthenticationTraps(engine.events, this, () => true);
  }

  /** The variables of the default context. There are none while it has no file. */
  get main(): Variables {
    return this.contexts.get("") ?? new Variables(Recording.empty(), "", this);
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
    const plain = this.#plainListeners.map((each) => each.close());
    await Promise.all([super.close(), this.#notices?.close(), ...plain]);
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
    this.#inTurn(async () => {
      for (const { target, reason } of await this.notifier.deliver(notification)) {
        if (reason !== undefined) this.#warnOfLoss(target, reason);
      }
    });
  }

  /** For a request that has reached a `notification` line. Its answer does not wait. */
  send(notice: Notice): void {
    const { uptime } = this.engine;
    this.notifier.onNotification?.(notice.notification);
    const send = async (): Promise<void> => {
      const { Notices } = await loadNotices();
      if (!this.running) return;
      const hosts = this.addresses.map(({ host }) => host);
      await (this.#notices ??= new Notices(this.administration.identity, hosts)).send(
        notice,
        uptime,
      );
    };
    this.#inTurn(() =>
      send().catch((error: unknown) => this.#warnOfLoss(notice.target.address, messageOf(error))),
    );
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
    for (const { writer } of this.contexts.opened()) writer.restore();
  }

  /** The fleet has coldStart sent once every device has its port, which a trap's socket might take. */
  protected override announceStart(): Promise<void> {
    return Promise.resolve();
  }

  #inTurn(send: () => Promise<void>): void {
    if (this.model.announcer.add(send)) return;
    this.#warn("a notification was dropped, as too many are waiting");
  }

  #warnOfLoss(target: string, reason: string): void {
    if (this.running) this.#warn(`a notification did not reach ${target}: ${reason}`);
  }

  #warn(message: string): void {
    this.model.warn(`device ${this.station.number}: ${message}`);
  }
}
