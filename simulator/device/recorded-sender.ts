// Sends what a recording's `notification` lines ask for, each to a target of its own.
import { type Sender, senderFor } from "../../agent/notify/senders.js";
import type { Identity } from "../../agent/security/identity.js";
import { UserKeys } from "../../agent/security/user-keys.js";
import type { RecordedNotification } from "../base/variation.js";

export class RecordedSender {
  readonly #inFlight = new Set<Sender>();

  constructor(
    private readonly identity: Identity,
    private readonly ownAddresses: readonly string[],
  ) {}

  /** Rejects if the notification cannot be delivered. */
  async send(
    { notification, target, user, from }: RecordedNotification,
    uptime: number,
  ): Promise<void> {
    const { identity } = this;
    const sender = senderFor(target, {
      identity,
      user: user && { config: user, keys: new UserKeys(user, identity.engineId, true) },
      ownAddresses: from === undefined ? this.ownAddresses : [from],
    });
    this.#inFlight.add(sender);
    try {
      await sender.send(notification, notification.uptime ?? uptime);
    } finally {
      this.#inFlight.delete(sender);
      await sender.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#inFlight, (sender) => sender.close()));
  }
}
