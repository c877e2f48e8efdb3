import { Dispatcher } from "../../agent/dispatcher.js";
import type { Engine } from "../../agent/engine/engine.js";
import type { Peer } from "../../agent/base/address.js";
import type { Tap } from "../../agent/tap.js";
import type { Link } from "../../agent/transport/link.js";
import { deviate, mix, type Random, seeded } from "../base/random.js";
import type { Conditions } from "./conditions.js";

export interface DeviceTap extends Tap {
  /** In place of `received`, for a message that a fault kept from the device. */
  lost(message: Buffer, peer: Peer, fault: "silence" | "loss"): void;
  /** Just before `answered`. */
  delayed(milliseconds: number): void;
}

/** A dispatcher behind a network that may lose and delay. */
export class DeviceDispatcher extends Dispatcher {
  declare tap: DeviceTap | undefined;
  /** Its own, so that the same requests meet the same fate whatever they ask for. */
  readonly #random: Random;
  #delayed = 0;

  constructor(
    engine: Engine,
    private readonly conditions: Conditions,
  ) {
    super(engine);
    this.#random = seeded(mix(conditions.seed, 1));
  }

  override receive(message: Buffer, peer: Peer, link: Link): void {
    for (const active of this.conditions.faults) {
      if (active.type === "silence" || (active.type === "loss" && this.#random() < active.rate)) {
        return this.tap?.lost(message, peer, active.type);
      }
    }
    super.receive(message, peer, link);
  }

  override send(message: Buffer, peer: Peer, link: Link): void {
    let delay = 0;
    for (const active of this.conditions.faults) {
      if (active.type === "delay") delay += active.by + deviate(this.#random, active.jitter);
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
}
