/// <reference lib="esnext.disposable" preserve="true" />
import type { Mib } from "../../agent/base/descriptor.js";
import { Events, type Listener, type Problem } from "../../agent/base/events.js";
import { formatOid } from "../../agent/ber/oid.js";
import type { ExactRow } from "../../agent/handlers/data/given.js";
import { ModuleShape } from "../../agent/handlers/module-shape.js";
import { SessionError } from "../../agent/manager/session-error.js";
import { parseSettings } from "../../support/settings.js";
import { type PlainVarbind, plainVarbind } from "../varbinds.js";
import type { Arrival, NotificationHeader } from "./arrival.js";
import { NotificationReceiver, type RefusedNotification } from "./notification-receiver.js";
import { valuesOf } from "./notification-values.js";
import { type ReceiveOptions, type ReceiverConfig, receiverSchema } from "./options.js";
import { ArrivalQueue } from "./queue.js";

/** A trap or an inform. A v1 trap has the OID that RFC 3584 section 3.1 gives it. */
export interface ReceivedNotification extends NotificationHeader {
  /** The value of snmpTrapOID.0. */
  readonly oid: string;
  /** All but sysUpTime.0 and snmpTrapOID.0. */
  readonly varbinds: readonly PlainVarbind[];
}

/** A notification that was asked for by its name in a module. */
export interface TypedNotification<Values> extends ReceivedNotification {
  /**
   * Its objects and their index columns, in the forms that handlers get. A value that its type
   * cannot express is `raw`, and one that the sender left out is missing.
   */
  readonly values: Values;
}

/** The events of an `Inbox`. */
export interface InboxEvents {
  /** Each accepted notification, whether or not `next` takes it too. */
  notification: ReceivedNotification;
  refused: RefusedNotification;
  problem: Problem;
}

/** Options of `Inbox.next`. */
export interface NextOptions {
  /** Ends the wait with its reason, as `AbortSignal.timeout(5000)` does after five seconds. */
  readonly signal?: AbortSignal | undefined;
}

/** A descriptor that is loaded at run time has no types, so any name will do. */
type OrAny<Notifications> = unknown extends Notifications
  ? Record<string, Record<string, unknown>>
  : Notifications;

/** A running notification receiver. */
export interface Inbox extends AsyncDisposable {
  /** Where it listens, such as `udp:127.0.0.1:1162`, with the port that was picked for a 0. */
  readonly addresses: readonly string[];
  /** The port of the first address. */
  readonly port: number;

  /** Takes the oldest notification of this name that is not yet taken, or else the next to come. */
  next<Notifications, Name extends keyof OrAny<Notifications> & string>(
    mib: Mib<unknown, Notifications>,
    name: Name,
    options?: NextOptions,
  ): Promise<TypedNotification<ExactRow<OrAny<Notifications>[Name]>>>;
  /** Takes the oldest notification of any name. */
  next(options?: NextOptions): Promise<ReceivedNotification>;

  on<Name extends keyof InboxEvents>(name: Name, listener: Listener<InboxEvents[Name]>): Inbox;
  once<Name extends keyof InboxEvents>(name: Name, listener: Listener<InboxEvents[Name]>): Inbox;
  off<Name extends keyof InboxEvents>(name: Name, listener: Listener<InboxEvents[Name]>): Inbox;

  /** Stops listening. A `next` that has nothing to take then rejects with a `SessionError`. */
  close(): Promise<void>;
}

/** Listens for traps and informs from the given communities and users. */
export async function receive(options: ReceiveOptions): Promise<Inbox> {
  const inbox = new QueueingInbox(parseSettings(receiverSchema, options, "receive"));
  await inbox.start();
  return inbox;
}

interface Waiter {
  /** Undefined for any notification. */
  readonly oid: string | undefined;
  resolve(arrival: Arrival): void;
  reject(reason: unknown): void;
}

const EVENT_NAMES: readonly (keyof InboxEvents)[] = ["notification", "refused", "problem"];

class QueueingInbox implements Inbox {
  addresses: readonly string[] = [];
  port = 0;
  readonly #events = new Events<InboxEvents>("an inbox", EVENT_NAMES);
  readonly #receiver: NotificationReceiver;
  readonly #queue: ArrivalQueue;
  /** Oldest first. */
  readonly #waiters = new Set<Waiter>();
  #wasNextCalled = false;
  #closing: Promise<void> | undefined;

  constructor(config: ReceiverConfig) {
    this.#queue = new ArrivalQueue(config.maxQueued);
    this.#receiver = new NotificationReceiver(config, {
      notification: (arrival) => this.#deliver(arrival),
      refused: (refusal) => this.#events.emit("refused", refusal),
      problem: (problem) => this.#events.emit("problem", problem),
    });
  }

  async start(): Promise<void> {
    await this.#receiver.start();
    this.addresses = this.#receiver.addresses;
    this.port = this.#receiver.port!;
  }

  next(mib: Mib, name: string, options?: NextOptions): Promise<never>;
  next(options?: NextOptions): Promise<ReceivedNotification>;
  async next(first?: Mib | NextOptions, name?: string, options?: NextOptions): Promise<object> {
    const isForAny =
      name === undefined && typeof first !== "string" && !(first as Mib | undefined)?.format;
    if (isForAny) return notificationOf(await this.#take(undefined, first as NextOptions));
    const shape = ModuleShape.of(first as Mib);
    const descriptor = shape.notificationNamed(String(name));
    const arrival = await this.#take(descriptor.oid, options);
    return { ...notificationOf(arrival), values: valuesOf(shape, descriptor, arrival.varbinds) };
  }

  on<Name extends keyof InboxEvents>(name: Name, listener: Listener<InboxEvents[Name]>): this {
    this.#events.on(name, listener);
    return this;
  }

  once<Name extends keyof InboxEvents>(name: Name, listener: Listener<InboxEvents[Name]>): this {
    this.#events.once(name, listener);
    return this;
  }

  off<Name extends keyof InboxEvents>(name: Name, listener: Listener<InboxEvents[Name]>): this {
    this.#events.off(name, listener);
    return this;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#receiver.close().then(() => {
      for (const waiter of this.#waiters) waiter.reject(closedError());
      this.#waiters.clear();
    }));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #take(oid: string | undefined, { signal }: NextOptions = {}): Promise<Arrival> {
    signal?.throwIfAborted();
    this.#wasNextCalled = true;
    const queued = this.#queue.take(oid);
    if (queued) return queued;
    if (this.#closing) throw closedError();
    let abort!: () => void;
    return new Promise<Arrival>((resolve, reject) => {
      const waiter: Waiter = { oid, resolve, reject };
      abort = () => this.#waiters.delete(waiter) && waiter.reject(signal!.reason);
      signal?.addEventListener("abort", abort);
      this.#waiters.add(waiter);
    }).finally(() => signal?.removeEventListener("abort", abort));
  }

  #deliver(arrival: Arrival): void {
    const oid = formatOid(arrival.oid);
    const hasListener = this.#events.has("notification");
    if (!this.#handToWaiter(oid, arrival)) {
      const hasDropped = this.#queue.add(oid, arrival);
      // A program that only listens never empties the queue, and loses nothing by that.
      if (hasDropped && (this.#wasNextCalled || !hasListener)) this.#reportDropped();
    }
    if (hasListener) this.#events.emit("notification", notificationOf(arrival, oid));
  }

  #handToWaiter(oid: string, arrival: Arrival): boolean {
    for (const waiter of this.#waiters) {
      if (waiter.oid !== undefined && waiter.oid !== oid) continue;
      waiter.resolve(arrival);
      return this.#waiters.delete(waiter);
    }
    return false;
  }

  #reportDropped(): void {
    this.#events.reportLimited("maxQueued", () => ({
      kind: "transport",
      message: "the inbox is full, so the oldest notifications that next has not taken are dropped",
    }));
  }
}

function notificationOf(arrival: Arrival, oid = formatOid(arrival.oid)): ReceivedNotification {
  return Object.assign({ oid, varbinds: arrival.varbinds.map(plainVarbind) }, arrival.header);
}

function closedError(): SessionError {
  return new SessionError("closed", "the inbox was closed");
}
