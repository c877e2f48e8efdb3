// Records one device's traffic. It runs for every request, so it does as little as it can.
import type { Peer } from "../../agent/base/address.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { Refusal } from "../../agent/base/events.js";
import type { Notification } from "../../agent/message/notification.js";
import type { Pdu } from "../../agent/message/pdu.js";
import type { AcceptedMessage } from "../../agent/security/message-model.js";
import type { DeviceTap } from "../../simulator/device/device-dispatcher.js";
import { type AnsweredRequest, omittedCount, type Reason, truncatePdu } from "./log-entries.js";
import type { TrafficLog } from "./traffic-log.js";
import type { MissingOids } from "./missing-oids.js";
import type { ObservedAgent } from "./observed-agent.js";

const RATE_WINDOW = 5000;
const UNDELIVERED: readonly unknown[] = [
  "timeout",
  "dropped",
  "failed",
] satisfies Delivery["status"][];

/** What the taps of one thread share. */
export interface TapState {
  readonly log: TrafficLog;
  readonly missing: MissingOids;
  /** The latest message. A `refused` event follows its message at once, but does not carry it. */
  message?: Buffer;
  sender?: Peer;
  /** The record of the response that is being sent. */
  answer?: AnsweredRequest | undefined;
}

interface Denial {
  isAnswered: boolean;
}

export class TrafficTap implements DeviceTap {
  requests = 0;
  #window = 0;
  #inWindow = 0;
  #inPreviousWindow = 0;
  /** Set if the current message was refused for lack of access. */
  #denial: Denial | undefined;

  constructor(
    readonly agent: ObservedAgent,
    private readonly state: TapState,
  ) {
    const { dispatcher, engine, notifier } = agent.runtime;
    dispatcher.tap = this;
    engine.events.on("refused", (refusal) => this.#refused(refusal));
    notifier.onDelivery = (notification, delivery) => this.#delivered(notification, delivery);
  }

  /** A sliding window: the previous window counts in proportion to its overlap with it. */
  get requestsPerSecond(): number {
    const now = Date.now();
    this.#advanceWindow(now);
    const recent =
      this.#inWindow + this.#inPreviousWindow * (1 - (now % RATE_WINDOW) / RATE_WINDOW);
    return Math.round((recent * 10_000) / RATE_WINDOW) / 10;
  }

  received(message: Buffer, peer: Peer): void {
    this.requests++;
    this.#denial = undefined;
    this.state.message = message;
    this.state.sender = peer;
    this.state.answer = undefined;
  }

  answered(accepted: AcceptedMessage, response: Pdu, peer: Peer): void {
    const { agent, state } = this;
    const { version, principal, context, pdu } = accepted;
    const isMissing = state.missing.record(agent, accepted, response, peer.address);
    const denial = peer === state.sender ? this.#denial : undefined;
    if (denial) denial.isAnswered = true;
    state.answer = {
      id: state.log.nextId(),
      device: agent.number,
      time: this.#count(),
      failed: isMissing || response.errorStatus !== 0,
      peer,
      version,
      user: principal.user,
      context,
      request: truncatePdu(pdu),
      response: truncatePdu(response),
      omitted: omittedCount(pdu.varbinds) + omittedCount(response.varbinds),
      delay: undefined,
      reason: denial && "no-access",
    };
    state.log.add(state.answer);
  }

  delayed(milliseconds: number): void {
    if (this.state.answer) this.state.answer.delay = milliseconds;
  }

  lost(message: Buffer, peer: Peer, fault: Reason): void {
    this.requests++;
    this.#unanswered(fault, peer, message, undefined);
  }

  dropped({ principal, context }: AcceptedMessage, peer: Peer, fault: Reason): void {
    this.#unanswered(fault, peer, this.state.message, principal.user, context);
  }

  #delivered(notification: Notification, delivery: Delivery | undefined): void {
    const { log } = this.state;
    const failed = UNDELIVERED.includes(delivery?.status);
    const header = { id: log.nextId(), device: this.agent.number, time: Date.now(), failed };
    log.add({ ...header, notification, delivery });
  }

  #refused({ reason, address, port, user }: Refusal): void {
    const { message, sender } = this.state;
    const isLast = sender?.address === address && sender.port === port;
    const record = (): void =>
      this.#unanswered(reason, { address, port }, isLast ? message : undefined, user);
    if (reason !== "no-access") return record();
    // A SET outside its view is refused and then answered at once. That makes one entry, not two.
    const denial: Denial = (this.#denial = { isAnswered: false });
    queueMicrotask(() => {
      if (!denial.isAnswered) record();
    });
  }

  #unanswered(
    reason: Reason,
    peer: Peer,
    message: Buffer | undefined,
    user: string | undefined,
    context?: string,
  ): void {
    const device = this.agent.number;
    this.state.log.add({
      id: this.state.log.nextId(),
      device,
      context,
      time: this.#count(),
      failed: true,
      peer,
      user,
      reason,
      message,
    });
  }

  /** Counts a request towards the rate, and returns the time. */
  #count(): number {
    const now = Date.now();
    this.#advanceWindow(now);
    this.#inWindow++;
    return now;
  }

  #advanceWindow(now: number): void {
    const window = Math.floor(now / RATE_WINDOW);
    if (window === this.#window) return;
    this.#inPreviousWindow = window === this.#window + 1 ? this.#inWindow : 0;
    this.#inWindow = 0;
    this.#window = window;
  }
}
