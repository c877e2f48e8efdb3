import { Dispatcher } from "../../agent/dispatcher.js";
import type { Peer } from "../../agent/base/address.js";
import type { AcceptedMessage } from "../../agent/security/message-model.js";
import type { Tap } from "../../agent/tap.js";
import type { Link } from "../../agent/transport/link.js";
import { deviate, mix, type Random, seeded } from "../base/random.js";
import type { Conditions } from "./conditions.js";
import type { DeviceEngine } from "./device-engine.js";

type Loss = "silence" | "loss";

export interface DeviceTap extends Tap {
  /** Called in place of `received` for a message that a fault dropped. */
  lost(message: Buffer, peer: Peer, fault: Loss): void;
  /** In place of `answered`, for a request that a fault of its context dropped. */
  dropped(accepted: AcceptedMessage, peer: Peer, fault: Loss): void;
  /** Just after `answered`, or else for a report. */
  delayed(milliseconds: number): void;
}

/** Carries a request's context to `send`, for the delays of that context. */
interface ContextLink extends Link {
  readonly context?: string;
}

/** A dispatcher that applies the faults silence, loss and delay. */
export class DeviceDispatcher extends Dispatcher {
  declare readonly engine: DeviceEngine;
  declare tap: DeviceTap | undefined;
  /** A separate generator, so that loss and delay do not depend on what the requests ask for. */
  readonly #random: Random;
  #delayed = 0;

  constructor(
    engine: DeviceEngine,
    private readonly conditions: Conditions,
  ) {
    super(engine);
    this.#random = seeded(mix(conditions.seed, 1));
  }

  override receive(message: Buffer, peer: Peer, link: Link): void {
    this.conditions.timeline.catchUp();
    const loss = this.#lossIn(undefined);
    if (loss) this.tap?.lost(message, peer, loss);
    else super.receive(message, peer, link);
  }

  /** The faults of one context apply only here, since the context is known once a request is accepted. */
  protected override respond(accepted: AcceptedMessage, peer: Peer, link: Link): void {
    const { faults } = this.conditions;
    if (faults.length === 0 || faults.every(({ context }) => context === undefined))
      return super.respond(accepted, peer, link);
    const context = this.engine.served?.get(accepted.context)?.context ?? accepted.context;
    const loss = this.#lossIn(context);
    if (loss) return this.tap?.dropped(accepted, peer, loss);
    const { maxSize, isStream } = link;
    const contextLink: ContextLink = { maxSize, isStream, context, send: link.send.bind(link) };
    super.respond(accepted, peer, contextLink);
  }

  override send(message: Buffer, peer: Peer, link: ContextLink): void {
    let delay = 0;
    for (const active of this.conditions.faults) {
      if (
        active.type === "delay" &&
        (active.context === undefined || active.context === link.context)
      )
        delay += active.by + deviate(this.#random, active.jitter);
    }
    if (delay <= 0) return super.send(message, peer, link);
    if (this.#delayed >= this.engine.limits.maxWaitingRequests) {
      this.engine.counters.shedRequests++;
      return;
    }
    this.#delayed++;
    this.tap?.delayed(delay);
    this.conditions.later(delay, () => {
      this.#delayed--;
      if (!this.conditions.isSilent) super.send(message, peer, link);
    });
  }

  /** The fault that drops a message, among those of a context or else of the whole device. */
  #lossIn(context: string | undefined): Loss | undefined {
    for (const active of this.conditions.faults) {
      if (active.context !== context) continue;
      if (active.type === "silence" || (active.type === "loss" && this.#random() < active.rate))
        return active.type;
    }
    return undefined;
  }
}
