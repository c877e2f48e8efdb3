import { setImmediate as nextTurn } from "node:timers/promises";
import { SendWindow } from "./send-window.js";

const MAX_WAITING = 100_000;

/**
 * Limits how many of a fleet's notifications are in flight. Each takes a socket, so a coldStart
 * from all devices at once would double the fleet's file descriptors.
 */
export class NotificationQueue {
  readonly #window = new SendWindow();
  #waiting = 0;

  constructor(private readonly maxWaiting = MAX_WAITING) {}

  /** Returns false if too many wait. `send` must not reject. */
  add(send: () => Promise<void>): boolean {
    if (this.#waiting >= this.maxWaiting) return false;
    this.#waiting++;
    void this.#window.run(async () => {
      await send();
      await nextTurn(); // The sender's socket closes in the next turn.
      this.#waiting--;
    });
    return true;
  }
}
