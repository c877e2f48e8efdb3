// The tap on one device. It runs for every request, watched or not, so it does as little as it can.
import type { Peer } from "../../agent/base/address.js";
import type { Refusal } from "../../agent/base/events.js";
import type { Pdu } from "../../agent/message/pdu.js";
import type { Admitted } from "../../agent/security/admission.js";
import type { DeviceTap } from "../../simulator/device/device-dispatcher.js";
import { omittedCount, type Reason, truncatePdu } from "./log-entries.js";
import type { TrafficLog } from "./traffic-log.js";
import type { MissingOids } from "./missing-oids.js";
import type { ObservedAgent } from "./observed-agent.js";

const RATE_WINDOW = 5000;

/** What the watchers of one thread share. */
export interface TapState {
  readonly log: TrafficLog;
  readonly missing: MissingOids;
  /** The message that came last. A refusal follows it at once, and does not carry it. */
  message?: Buffer;
  sender?: Peer;
}

interface Denial {
  isAnswered: boolean;
}

export class TrafficTap implements DeviceTap {
  requests = 0;
  #window = 0;
  #inWindow = 0;
  #inLastWindow = 0;
  #delay: number | undefined;
  /** Of the message in hand, if it went beyond its rights. */
  #denial: Denial | undefined;

  constructor(
    readonly agent: ObservedAgent,
    private readonly state: TapState,
  ) {
    const { dispatcher, engine, notifier } = agent.runtime;
    dispatcher.tap = this;
    engine.events.on("refused", (refusal) => this.#refused(refusal));
    const { onNotification: earlier } = notifier;
    notifier.onNotification = (sent) => {
      earlier?.(sent);
      state.log.add({ device: agent.number, time: Date.now(), failed: false, sent });
    };
  }

  /** The last window counts for as much of it as lies within five seconds of now. */
  get requestsPerSecond(): number {
    const now = Date.now();
    this.#roll(now);
    const recent = this.#inWindow + this.#inLastWindow * (1 - (now % RATE_WINDOW) / RATE_WINDOW);
    return Math.round((recent * 10_000) / RATE_WINDOW) / 10;
  }

  received(message: Buffer, peer: Peer): void {
    this.requests++;
    this.#denial = undefined;
    this.state.message = message;
    this.state.sender = peer;
  }

  answered(admitted: Admitted, response: Pdu, peer: Peer): void {
    const { agent, state } = this;
    const { version, principal, context, pdu } = admitted;
    const isMissing = state.missing.record(agent, admitted, response, peer.address);
    const denial = peer === state.sender ? this.#denial : undefined;
    if (denial) denial.isAnswered = true;
    state.log.add({
      device: agent.number,
      time: this.#stamp(),
      failed: isMissing || response.errorStatus !== 0,
      peer,
      version,
      user: principal.user,
      context,
      request: truncatePdu(pdu),
      response: truncatePdu(response),
      omitted: omittedCount(pdu.varbinds) + omittedCount(response.varbinds),
      delay: this.#delay,
      reason: denial && "no-access",
    });
    this.#delay = undefined;
  }

  delayed(milliseconds: number): void {
    this.#delay = milliseconds;
  }

  lost(message: Buffer, peer: Peer, fault: Reason): void {
    this.requests++;
    this.#unanswered(fault, peer, message, undefined);
  }

  #refused({ reason, address, port, user }: Refusal): void {
    const { message, sender } = this.state;
    const isLast = sender?.address === address && sender.port === port;
    const note = (): void =>
      this.#unanswered(reason, { address, port }, isLast ? message : undefined, user);
    if (reason !== "no-access") return note();
    // A SET beyond its view is refused and then answered at once, which makes one entry.
    const denial: Denial = (this.#denial = { isAnswered: false });
    queueMicrotask(() => {
      if (!denial.isAnswered) note();
    });
  }

  #unanswered(
    reason: Reason,
    peer: Peer,
    message: Buffer | undefined,
    user: string | undefined,
  ): void {
    const device = this.agent.number;
    this.#delay = undefined;
    this.state.log.add({
      device,
      time: this.#stamp(),
      failed: true,
      peer,
      user,
      reason,
      message,
    });
  }

  /** Counts a request towards the rate, and returns the time. */
  #stamp(): number {
    const now = Date.now();
    this.#roll(now);
    this.#inWindow++;
    return now;
  }

  #roll(now: number): void {
    const window = Math.floor(now / RATE_WINDOW);
    if (window === this.#window) return;
    this.#inLastWindow = window === this.#window + 1 ? this.#inWindow : 0;
    this.#inWindow = 0;
    this.#window = window;
  }
}
