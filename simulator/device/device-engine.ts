import type { Limits } from "../../agent/config/limits.js";
import { Engine } from "../../agent/engine/engine.js";
import type { Link, Peer } from "../../agent/transport/link.js";
import { SYS_UP_TIME } from "../ground/oids.js";
import { deviate, mix, type Random, seeded } from "../ground/random.js";
import type { Conditions } from "./conditions.js";
import type { Variables } from "./variables.js";

/** An engine behind a network that may lose and delay. */
export class DeviceEngine extends Engine {
  /** The variables of the default context. */
  main: Variables | undefined;
  /** Its own, so that the same requests meet the same fate whatever they ask for. */
  readonly #random: Random;
  #delayed = 0;

  constructor(
    limits: Limits,
    private readonly conditions: Conditions,
  ) {
    super(limits);
    this.#random = seeded(mix(conditions.seed, 1));
  }

  /** Notifications carry the uptime that managers read. */
  override get uptime(): number {
    const ticks = this.main?.peek(SYS_UP_TIME)?.data;
    return typeof ticks === "number" ? ticks >>> 0 : super.uptime;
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
    if (this.#delayed >= this.limits.maxWaitingRequests) {
      this.counters.shedRequests++;
      return;
    }
    this.#delayed++;
    this.conditions.later(delay, () => {
      this.#delayed--;
      if (!this.conditions.isSilent) super.send(message, peer, link);
    });
  }
}
