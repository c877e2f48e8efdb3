// An agent's runtime that serves a device's variables, and that can fall silent and reboot.
import type { Config } from "../../agent/config/schema.js";
import { type Address, isLoopback, parseAddress } from "../../agent/base/address.js";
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
import type { RecordedNotification } from "../base/variation.js";
import { Recording } from "../recording/recording.js";
import type { NotificationQueue } from "./notification-queue.js";
import { Conditions } from "./conditions.js";
import { Contexts } from "./contexts.js";
import { DeviceDispatcher } from "./device-dispatcher.js";
import { DeviceEngine } from "./device-engine.js";
import { type RequestRouter, RoutingDispatcher } from "./request-router.js";
import type { RecordedSender } from "./recorded-sender.js";
import { Variables } from "./variables.js";

const VERSIONS = { "1": Version.V1, "2c": Version.V2c, "3": Version.V3 };
export type VersionName = keyof typeof VERSIONS;

let notices: Promise<{ RecordedSender: typeof RecordedSender }> | undefined;

/** Node looks for the file at each `import()`, and a process that has given up root may not find it. */
export const loadRecordedSender = (): NonNullable<typeof notices> =>
  (notices ??= import("./recorded-sender.js"));

/** What the devices of one group share. */
export interface DeviceModel {
  readonly sources: Sources;
  /** The sources as they were given. */
  readonly paths: readonly string[];
  /** Those of them that are MIB modules, and the modules whose names are wanted. */
  readonly modules: readonly string[];
  readonly mibPath: readonly string[];
  /** In place of the rule that each file is a community. */
  readonly router?: RequestRouter;
  /** As in snmpsim. Otherwise a `notification` line reaches only loopback and the device's targets. */
  readonly notifiesAnyHost?: boolean;
  readonly names: Names;
  readonly isLive: boolean;
  readonly isWritable: boolean;
  readonly notificationQueue: NotificationQueue;
  readonly warn: Warn;
  readonly onRefused?: ((refusal: Refusal) => void) | undefined;
}

export interface DeviceSettings {
  readonly number: number;
  readonly seed: number;
  readonly config: Config;
  /** Wildcards that get one socket, where an agent opens one for each of the host's addresses. */
  readonly wildcardAddresses: readonly Address[];
  /** By default it speaks all. */
  readonly versions: readonly VersionName[] | undefined;
  readonly router: RequestRouter | undefined;
}

export class DeviceRuntime extends Runtime {
  readonly conditions: Conditions;
  readonly contexts: Contexts;
  /** Lays the lab's overrides over a context, when that is first asked for. */
  applyOverrides: ((variables: Variables) => void) | undefined;
  /** Known once it has started, and still after it has closed. */
  addresses: readonly Address[] = [];
  readonly #wildcardListeners: UdpListener[] = [];
  #recordedSender: RecordedSender | undefined;

  constructor(
    readonly model: DeviceModel,
    readonly settings: DeviceSettings,
  ) {
    const { config, seed, versions, router } = settings;
    const conditions = new Conditions(seed, model.isLive);
    const engine = new DeviceEngine(config);
    const dispatcher = new (router ? RoutingDispatcher : DeviceDispatcher)(engine, conditions);
    super(config, dispatcher);
    this.conditions = conditions;
    this.contexts = engine.served = new Contexts(
      model.sources,
      (source, name) => new Variables(source, name, this),
      (variables) => {
        this.applyOverrides?.(variables);
        if (engine.store) variables.writer.restore();
      },
    );
    for (const [name, number] of versions ? Object.entries(VERSIONS) : []) {
      if (!versions!.includes(name as VersionName)) dispatcher.models[number] = undefined;
    }
    if (dispatcher instanceof RoutingDispatcher) dispatcher.useRouter(router!);
    engine.contextResolver = router?.contextResolver;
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
    for (const address of this.settings.wildcardAddresses) {
      this.#wildcardListeners.push(await UdpListener.open(address, this.dispatcher));
    }
    const plain = this.#wildcardListeners.map(({ address }) => address);
    this.addresses = [...this.transports.addresses, ...plain];
  }

  override async close(): Promise<void> {
    this.conditions.stop();
    const plain = this.#wildcardListeners.map((each) => each.close());
    await Promise.all([super.close(), this.#recordedSender?.close(), ...plain]);
  }

  async deliver(notification: Notification): Promise<Delivery[]> {
    if (!this.conditions.isSilent) return this.notifier.deliver(notification);
    const reason = "the device is silent";
    const { targets } = this.administration;
    const deliveries = targets.map(({ address }): Delivery => ({
      target: address,
      status: "dropped",
      reason,
    }));
    for (const delivery of deliveries) this.notifier.onDelivery?.(notification, delivery);
    return deliveries;
  }

  /** For a notification that no caller waits for. */
  announce(notification: Notification): void {
    if (this.administration.targets.length === 0) return;
    if (this.conditions.isSilent) return void this.deliver(notification);
    this.#enqueue(async () => {
      for (const { target, reason } of await this.notifier.deliver(notification)) {
        if (reason !== undefined) this.#warnOfLoss(target, reason);
      }
    });
  }

  /** For a request that has reached a `notification` line. Its answer does not wait. */
  send(recorded: RecordedNotification): void {
    const { address, type } = recorded.target;
    const report = (status: Delivery["status"], reason?: string): void =>
      this.notifier.onDelivery?.(recorded.notification, { target: address, status, reason });
    if (!this.model.notifiesAnyHost && !isTrusted(address, this.administration.targets)) {
      report("dropped", "its host is not loopback, and not among the `targets`");
      return this.#warn(
        `a notification line names ${address}, which is not loopback: add it to \`targets\` to send there`,
      );
    }
    const { uptime } = this.engine;
    const send = async (): Promise<void> => {
      const { RecordedSender } = await loadRecordedSender();
      if (!this.running) return;
      const hosts = this.addresses.map(({ host }) => host);
      await (this.#recordedSender ??= new RecordedSender(this.administration.identity, hosts)).send(
        recorded,
        uptime,
      );
      report(type === "inform" ? "acknowledged" : "sent");
    };
    this.#enqueue(() =>
      send().catch((error: unknown) => {
        report("failed", messageOf(error));
        this.#warnOfLoss(address, messageOf(error));
      }),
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

  #enqueue(send: () => Promise<void>): void {
    if (this.model.notificationQueue.add(send)) return;
    this.#warn("a notification was dropped, as too many are waiting");
  }

  #warnOfLoss(target: string, reason: string): void {
    if (this.running) this.#warn(`a notification did not reach ${target}: ${reason}`);
  }

  #warn(message: string): void {
    this.model.warn(`device ${this.settings.number}: ${message}`);
  }
}

/** A recording may come from anywhere, so it must not choose which hosts get traffic. */
function isTrusted(destination: string, targets: readonly { readonly address: string }[]): boolean {
  const { host, port } = parseAddress(destination.toLowerCase())!;
  return (
    isLoopback(host) ||
    targets.some(({ address }) => {
      const target = parseAddress(address.toLowerCase());
      return target?.host === host && target.port === port;
    })
  );
}
