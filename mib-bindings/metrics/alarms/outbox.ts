// Sends the alarms' notifications in order, and each only after its sequence number is on disk.
import { setImmediate as nextTurn } from "node:timers/promises";
import { endsWithin } from "../../../agent/base/deadline.js";
import { ignore } from "../../../agent/base/pending.js";

/** Room to raise and to clear every alarm that the table can hold. */
const MAX_QUEUED = 20_000;
/** Far fewer than may wait for one target, so that a burst is not dropped there. */
const BATCH_SIZE = 100;
/** A target that does not acknowledge must not hold up the others for longer, in milliseconds. */
const BATCH_TIMEOUT = 100;

type Send = () => Promise<unknown>;

export class Outbox {
  #queue: Send[] = [];
  #size = 0;
  #sending: Promise<void> | undefined;

  /** `stored` resolves once all changes so far are on disk. It never rejects. */
  constructor(private readonly stored: () => Promise<unknown>) {}

  get hasRoom(): boolean {
    return this.#size < MAX_QUEUED;
  }

  add(send: Send): void {
    this.#queue.push(send);
    this.#size++;
    this.#sending ??= this.#sendAll();
  }

  /** Resolves once everything has been handed to the agent. */
  async drained(): Promise<void> {
    await this.#sending;
  }

  async #sendAll(): Promise<void> {
    do {
      // What the program does in this turn shares one write.
      await nextTurn();
      const queue = this.#queue;
      this.#queue = [];
      await this.stored();
      for (let at = 0; at < queue.length; at += BATCH_SIZE) {
        const batch = queue.slice(at, at + BATCH_SIZE);
        // The agent itself reports a notification that fails.
        await endsWithin(BATCH_TIMEOUT, Promise.all(batch.map((send) => send().catch(ignore))));
        this.#size -= batch.length;
        await nextTurn();
      }
    } while (this.#queue.length > 0);
    this.#sending = undefined;
  }
}
