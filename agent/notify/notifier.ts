// The notification originator (RFC 3413 section 3.3).
import { messageOf } from "../../support/errors.js";
import type { TargetConfig } from "../config/access.js";
import type { Engine } from "../engine/engine.js";
import type { Delivery } from "../base/delivery.js";
import { ignore } from "../base/pending.js";
import type { SessionError } from "../manager/session-error.js";
import type { Notification, NotificationSink } from "../message/notification.js";
import type { Identity } from "../security/identity.js";
import type { SendingUser } from "../security/users.js";
import type { Sender } from "./senders.js";

/** The limit for each target. It is higher for traps, which wait only for a socket and DNS. */
export const MAX_WAITING = { inform: 1000, trap: 10_000 };

type Outcome = Omit<Delivery, "target">;

interface Route {
  readonly sender: Promise<Sender>;
  waiting: number;
}

/** The targets and their users. It is consulted again for each notification. */
export interface TargetDirectory {
  readonly identity: Identity;
  readonly targets: readonly TargetConfig[];
  mayReceive(target: TargetConfig, notification: Notification): boolean;
  /** Its user, for version 3. */
  userOf(target: TargetConfig): SendingUser | undefined;
}

/**
 * Loaded on first use, since most agents have no target. Under a module loader each `import` ends in
 * a turn of its own, so with one for each target they would not share sockets.
 */
let senders: Promise<typeof import("./senders.js")> | undefined;

/** Sends to the targets. It holds no socket and no timer while idle. */
export class Notifier implements NotificationSink {
  /** Called with each accepted notification, whether or not it is delivered. */
  onNotification: ((notification: Notification) => void) | undefined;
  /** Called with the outcome at each target, or once without one if there are no targets. */
  onDelivery: ((notification: Notification, delivery?: Delivery) => void) | undefined;
  #ownAddresses: readonly string[] = [];
  #isOpen = false;
  #routes: WeakMap<TargetConfig, Route> | undefined;
  /** Routes with notifications in flight, including those of removed targets. */
  #busy: Set<Route> | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly directory: TargetDirectory,
  ) {}

  /** Managers know the agent by the addresses that it listens on, so it sends from one of those. */
  open(ownAddresses: readonly string[]): void {
    this.#ownAddresses = ownAddresses;
    this.#isOpen = true;
  }

  /** Traps still go out. Informs that are not yet acknowledged fail. */
  async close(): Promise<void> {
    const busy = [...(this.#busy ?? [])];
    this.#isOpen = false;
    this.#routes = undefined;
    await Promise.all(busy.map(({ sender }) => sender.then((each) => each.close(), ignore)));
  }

  deliver(notification: Notification): Promise<Delivery[]> {
    if (this.#isOpen) this.onNotification?.(notification);
    const uptime = notification.uptime ?? this.engine.uptime;
    const { targets } = this.directory;
    if (targets.length === 0) this.onDelivery?.(notification);
    const deliveries = targets.map(async (target) => {
      const outcome = await this.#deliverTo(target, notification, uptime);
      const delivery = { target: target.address, ...outcome };
      this.onDelivery?.(notification, delivery);
      return delivery;
    });
    return Promise.all(deliveries);
  }

  /** Keeps the sockets open for a stream of traps. Returns a function that ends that. */
  hold(): () => void {
    let release = ignore;
    const end = new Promise<void>((resolve) => (release = resolve));
    for (const target of this.directory.targets)
      this.#routeTo(target)
        .sender.then((sender) => sender.hold?.(end), ignore)
        .catch(ignore);
    return release;
  }

  async #deliverTo(
    target: TargetConfig,
    notification: Notification,
    uptime: number,
  ): Promise<Outcome> {
    if (!this.#isOpen) return { status: "failed", reason: "the agent is not running" };
    if (!this.directory.mayReceive(target, notification)) return { status: "filtered" };
    const route = this.#routeTo(target);
    if (route.waiting >= MAX_WAITING[target.type]) {
      return { status: "dropped", reason: `${route.waiting} ${target.type}s are waiting already` };
    }
    route.waiting++;
    const busy = (this.#busy ??= new Set()).add(route);
    try {
      const status = await (await route.sender).send(notification, uptime);
      this.engine.counters.snmpOutPkts++;
      this.engine.counters.snmpOutTraps++;
      return { status };
    } catch (error) {
      const isTimeout = (error as Partial<SessionError>).kind === "timeout";
      return { status: isTimeout ? "timeout" : "failed", reason: messageOf(error) };
    } finally {
      if (--route.waiting === 0) busy.delete(route);
    }
  }

  #routeTo(target: TargetConfig): Route {
    let route = this.#routes?.get(target);
    if (!route) {
      const { identity } = this.directory;
      const user = this.directory.userOf(target);
      const originator = { identity, user, ownAddresses: this.#ownAddresses };
      senders ??= import("./senders.js");
      const sender = senders.then(({ senderFor }) => senderFor(target, originator));
      (this.#routes ??= new WeakMap()).set(target, (route = { sender, waiting: 0 }));
    }
    return route;
  }
}
