// Sends the alarms' notifications in order, and each only after its sequence number is on disk.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { endsWithin } from "../../../agent/base/deadline.js";
import type { Delivery } from "../../../agent/base/delivery.js";
import { ignore } from "../../../agent/base/pending.js";

/** Room to raise and to clear every alarm that the table can hold. */
const MAX_QUEUED = 20_000;
const BATCH_SIZE = 100;
/** With one more batch, still fewer than may wait for one target, so that none is dropped there. */
const MAX_UNSETTLED = 700;
/** A target that does not acknowledge must not hold up each batch for longer, in milliseconds. */
const BATCH_TIMEOUT = 100;
/** A target that has acknowledged nothing for this many milliseconds is dead rather than slow. */
const SILENCE = 2000;

type Send = () => Promise<Delivery[]>;

const hasArrived = ({ status }: Delivery): boolean =>
  status === "acknowledged" || status === "sent" || status === "filtered";

export class Outbox {
  #queue: (() => Promise<void>)[] = [];
  #size = 0;
  #sending: Promise<void> | undefined;
  /** Handed to the agent, and without an outcome so far. */
  #unsettled = 0;
  /** When a notification last reached all its targets, or was sent with none before it. */
  #progressAt = 0;

  /** `stored` resolves once all changes so far are on disk. It never rejects. */
  constructor(private readonly stored: () => Promise<unknown>) {}

  get hasRoom(): boolean {
    return this.#size < MAX_QUEUED;
  }

  /** Resolves once every target has its outcome. It never rejects. */
  add(send: Send): Promise<void> {
    return new Promise((resolve) => {
      this.#queue.push(() => this.#send(send).then(resolve));
      this.#size++;
      this.#sending ??= this.#sendAll();
    });
  }

  /** Resolves once everything has been handed to the agent. */
  async drained(): Promise<void> {
    await this.#sending;
  }

  async #send(send: Send): Promise<void> {
    if (this.#unsettled++ === 0) this.#progressAt = performance.now();
    // The agent itself reports a notification that fails.
    const deliveries = await send().catch(ignore);
    if (deliveries?.every(hasArrived)) this.#progressAt = performance.now();
    this.#unsettled--;
  }

  async #sendAll(): Promise<void> {
    do {
      // What the program does in this turn shares one write.
      await nextTurn();
      const queue = this.#queue;
      this.#queue = [];
      await this.stored();
      for (let at = 0; at < queue.length; at += BATCH_SIZE) {
        while (this.#hasSlowTarget) await sleep(BATCH_TIMEOUT);
        const batch = queue.slice(at, at + BATCH_SIZE);
        await endsWithin(BATCH_TIMEOUT, Promise.all(batch.map((send) => send())));
        this.#size -= batch.length;
        await nextTurn();
      }
    } while (this.#queue.length > 0);
    this.#sending = undefined;
  }

  get #hasSlowTarget(): boolean {
    return this.#unsettled > MAX_UNSETTLED && performance.now() - this.#progressAt < SILENCE;
  }
}
