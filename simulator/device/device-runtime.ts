// An agent's runtime that serves a device's variables, and that can fall silent and reboot.
import { compareOids, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import type { Config } from "../../agent/config/schema.js";
import { type Address, formatAddress, isLoopback, parseAddress } from "../../agent/base/address.js";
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
import type { SourceContent, Sources, Warn } from "../base/source.js";
import { SNMP_ENGINE_BOOTS, SNMP_ENGINE_ID, SNMP_ENGINE_TIME } from "../base/oids.js";
import type { Timeline } from "../base/timeline.js";
import type { RecordedNotification } from "../base/variation.js";
import { Recording } from "../recording/recording.js";
import type { NotificationQueue } from "./notification-queue.js";
import { Conditions } from "./conditions.js";
import { Contexts } from "./contexts.js";
import { DeviceDispatcher } from "./device-dispatcher.js";
import { DeviceEngine } from "./device-engine.js";
import { type RequestRouter, RoutingDispatcher } from "./request-router.js";
import type { RecordedSender } from "./recorded-sender.js";
import type { Wiring } from "./ports/ports.js";
import { Variables } from "./variables.js";

const VERSIONS = { "1": Version.V1, "2c": Version.V2c, "3": Version.V3 };
export type VersionName = keyof typeof VERSIONS;

let senderModule: Promise<{ RecordedSender: typeof RecordedSender }> | undefined;

/** Cached: Node resolves the path at each `import()`, which may fail without privileges. */
export const loadRecordedSender = (): NonNullable<typeof senderModule> =>
  (senderModule ??= import("./recorded-sender.js"));

/** What the devices of one group share. */
export interface DeviceModel {
  readonly sources: Sources;
  /** The sources as they were given. */
  readonly paths: readonly string[];
  /** The sources that are MIB modules, and the modules that are loaded for their names. */
  readonly modules: readonly string[];
  readonly mibPath: readonly string[];
  /** Replaces the default rule, by which a community selects the file of its name. */
  readonly router?: RequestRouter;
  /** As in snmpsim. Otherwise a `notification` line reaches only loopback and the device's targets. */
  readonly notifiesAnyHost?: boolean;
  readonly names: Names;
  readonly isLive: boolean;
  readonly isWritable: boolean;
  readonly notificationQueue: NotificationQueue;
  readonly timeline: Timeline;
  readonly warn: Warn;
  readonly onRefused?: ((refusal: Refusal) => void) | undefined;
}

export interface DeviceSettings {
  readonly number: number;
  /** Present in a named group, as is `withIdentity`. */
  readonly name?: string;
  readonly withIdentity?: (content: SourceContent, context: string) => SourceContent;
  /** Present in a named group of a lab that has links. */
  readonly wiring?: Wiring | undefined;
  /** Whether snmpEngineID.0, its boots and its time are the engine's own from the start. */
  readonly servesOwnEngine: boolean;
  readonly seed: number;
  readonly config: Config;
  /** Wildcard addresses that get a single socket. An agent would open one for each host address. */
  readonly wildcardAddresses: readonly Address[];
  /** By default all versions. */
  readonly versions: readonly VersionName[] | undefined;
  readonly router: RequestRouter | undefined;
}

export class DeviceRuntime extends Runtime {
  readonly conditions: Conditions;
  readonly contexts: Contexts;
  /** Applies the lab's overrides to a context when it is first used. */
  applyOverrides: ((variables: Variables) => void) | undefined;
  /** Called at each reboot, once the uptime is zero. */
  onReboot: (() => void) | undefined;
  /** Known once it has started, and still after it has closed. */
  addresses: readonly Address[] = [];
  readonly #wildcardListeners: UdpListener[] = [];
  #linked: Variables | undefined;
  #recordedSender: RecordedSender | undefined;

  constructor(
    readonly model: DeviceModel,
    readonly settings: DeviceSettings,
  ) {
    const { config, seed, versions, router } = settings;
    const conditions = new Conditions(seed, model.isLive, model.timeline);
    if (settings.wiring?.linkedPorts.size) conditions.isStatic = false;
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
        variables.isOpening = false;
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

  /** The variables of the default context. While it has no file, only its links remain. */
  get main(): Variables {
    const main =
      this.contexts.get("") ?? this.#linked ?? new Variables(Recording.empty(), "", this);
    if (main.wiring) this.#linked = main;
    return main;
  }

  /** If it rejects, the caller must still call `close`. */
  override async start(): Promise<void> {
    if (this.config.rmon || this.config.schedule)
      (await import("./device-automation.js")).automateDevice(this);
    await super.start();
    await this.#listenOnWildcards(this.settings.wildcardAddresses);
  }

  /** Frees the device's ports, and keeps its state. Resolves to a function that binds them again. */
  async unbind(): Promise<() => Promise<void>> {
    const listen = this.transports.addresses.map(formatAddress);
    const wildcards = this.#wildcardListeners.map(({ address }) => address);
    const close = (): Promise<unknown> =>
      Promise.all(
        [this.transports, ...this.#wildcardListeners.splice(0)].map((each) => each.close()),
      );
    await close();
    const powerOn = this.powerOff();
    return async () => {
      try {
        await this.transports.start(listen);
        await this.#listenOnWildcards(wildcards);
      } catch (error) {
        await close();
        throw error;
      }
      powerOn();
    };
  }

  /** Takes the device's links down. Returns a function that ends that. */
  powerOff(): () => void {
    const { wiring } = this.settings;
    const count = (step: number): void => {
      const ports = wiring && !this.conditions.isStopped ? this.main.ports : undefined;
      ports?.openAll(wiring!.linkedPorts.keys());
      this.conditions.powerCuts += step;
      ports?.updateAll();
    };
    count(1);
    return () => count(-1);
  }

  /** These agree with what an SNMPv3 manager discovers. */
  engineValue(oid: Oid): Value | undefined {
    if (!this.settings.servesOwnEngine && !this.conditions.hasRebooted) return undefined;
    const { identity } = this.administration;
    const is = (object: Oid): boolean => compareOids(object, oid) === 0;
    if (is(SNMP_ENGINE_ID)) return { tag: Tag.OctetString, data: identity.engineId };
    if (is(SNMP_ENGINE_BOOTS)) return { tag: Tag.Integer, data: identity.boots };
    return is(SNMP_ENGINE_TIME) ? { tag: Tag.Integer, data: identity.time } : undefined;
  }

  override async close(): Promise<void> {
    this.powerOff();
    this.conditions.stop();
    const wildcards = this.#wildcardListeners.map((each) => each.close());
    await Promise.all([super.close(), this.#recordedSender?.close(), ...wildcards]);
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

  /** Queues a notification that no caller waits for. A failure becomes a warning. */
  announce(notification: Notification): void {
    const { timeline } = this.model;
    // A replica for a device that runs elsewhere is never started.
    if (!this.running || this.administration.targets.length === 0) return;
    if (timeline.isReplaying) return;
    if (this.conditions.isSilent) return void this.deliver(notification);
    const stamped = { ...notification, uptime: notification.uptime ?? this.engine.uptime };
    this.#enqueue(async () => {
      for (const { target, reason } of await this.notifier.deliver(stamped)) {
        if (reason !== undefined) this.#warnUndelivered(target, reason);
      }
    });
  }

  /** Queues a recording's `notification` line. The response does not wait for it. */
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
        this.#warnUndelivered(address, messageOf(error));
      }),
    );
  }

  /** What managers wrote stays, as a device's saved configuration does. */
  reboot(): void {
    const { identity } = this.administration;
    const { store } = this.engine;
    this.conditions.reboot();
    for (const variables of this.contexts.opened()) variables.restart();
    this.engine.resetUptime();
    identity.reboot();
    this.onReboot?.();
    // Raises the stored boots to the same number.
    if (store)
      this.administration.raiseBoots().catch((error: unknown) => this.#warn(messageOf(error)));
    this.announce(COLD_START);
  }

  protected override restore(): void {
    for (const { writer } of this.contexts.opened()) writer.restore();
  }

  /** The fleet sends coldStart once all devices are bound, or a trap's socket could take a port. */
  protected override announceStart(): Promise<void> {
    return Promise.resolve();
  }

  async #listenOnWildcards(addresses: readonly Address[]): Promise<void> {
    for (const address of addresses) {
      this.#wildcardListeners.push(await UdpListener.open(address, this.dispatcher));
    }
    const wildcards = this.#wildcardListeners.map(({ address }) => address);
    this.addresses = [...this.transports.addresses, ...wildcards];
  }

  #enqueue(send: () => Promise<void>): void {
    if (this.model.notificationQueue.add(send)) return;
    this.#warn("a notification was dropped, as too many are waiting");
  }

  #warnUndelivered(target: string, reason: string): void {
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
