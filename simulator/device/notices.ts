// Sends what a recording's `notification` lines ask for, each to a target of its own.
import { type Courier, courierFor } from "../../agent/notify/couriers.js";
import type { Identity } from "../../agent/security/identity.js";
import { UserKeys } from "../../agent/security/user-keys.js";
import type { Notice } from "../ground/variation.js";

export class Notices {
  readonly #underWay = new Set<Courier>();

  constructor(
    private readonly identity: Identity,
    private readonly ownAddresses: readonly string[],
  ) {}

  /** Rejects if it does not get there. */
  async send({ notification, target, user, from }: Notice, uptime: number): Promise<void> {
    const { identity } = this;
    const courier = courierFor(target, {
      identity,
      user: user && { config: user, keys: new UserKeys(user, identity.engineId, true) },
      ownAddresses: from === undefined ? this.ownAddresses : [from],
    });
    this.#underWay.add(courier);
    try {
      await courier.carry(notification, notification.uptime ?? uptime);
    } finally {
      this.#underWay.delete(courier);
      await courier.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#underWay, (courier) => courier.close()));
  }
}
