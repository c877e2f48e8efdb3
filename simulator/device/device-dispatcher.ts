import { Dispatcher } from "../../agent/dispatcher.js";
import type { Engine } from "../../agent/engine/engine.js";
import type { Peer } from "../../agent/ground/address.js";
import type { Link } from "../../agent/transport/link.js";
import { deviate, mix, type Random, seeded } from "../ground/random.js";
import type { Conditions } from "./conditions.js";

/** A dispatcher behind a network that may lose and delay. */
export class DeviceDispatcher extends Dispatcher {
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
    for (const trouble of this.conditions.troubles) {
      if (trouble.type === "silence") return;
      if (trouble.type === "loss" && this.#random() < trouble.rate) return;
    }
    super.receive(message, peer, link);
  }

  override send(message: Buffer, peer: Peer, link: Link): void {
    let delay = 0;
    for (const trouble of this.conditions.troubles) {
      if (trouble.type === "delay") delay += trouble.by + deviate(this.#random, trouble.jitter);
    }
    if (delay <= 0) return super.send(message, peer, link);
    if (this.#delayed >= this.engine.limits.maxWaitingRequests) {
      this.engine.counters.shedRequests++;
      return;
    }
    this.#delayed++;
    this.conditions.later(delay, () => {
      this.#delayed--;
      if (!this.conditions.isSilent) super.send(message, peer, link);
    });
  }
}
