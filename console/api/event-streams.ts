// The traffic log as server-sent events. A slow client only overflows its own queue.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import { type SSEStreamingApi, streamSSE } from "hono/streaming";
import type { LogSubscription } from "../lab/fleet.js";
import type { Lab } from "../lab/lab.js";
import type { LogFilter } from "../probe/traffic-log.js";
import type { NodeEnv } from "./request.js";

export const MAX_STREAMS = 32;
const BATCH_SIZE = 50;
/** All streams together spend at most this share of the time on formatting entries. */
const TIME_SHARE = 0.05;
const PAUSE = { min: 50, max: 2000 };
/** A regular comment keeps a proxy from closing an idle stream. */
const HEARTBEAT = 15_000;

export class EventStreams {
  #count = 0;

  constructor(private readonly lab: Lab) {}

  async open(context: Context<NodeEnv>, filter: LogFilter, replay: boolean): Promise<Response> {
    // The body of a HEAD response is never read, so its stream would never end.
    if (context.req.method === "HEAD") return context.body(null);
    const { outgoing } = context.env;
    // A pipelined response gets no `close` event while it waits for the socket.
    if (!outgoing.socket) await once(outgoing, "socket");
    if (this.#count >= MAX_STREAMS) {
      throw new HTTPException(429, { message: `${MAX_STREAMS} streams are open already` });
    }
    this.#count++;
    const subscription = await this.lab.fleet.subscribe(filter, replay).catch((error: unknown) => {
      this.#count--;
      throw error;
    });
    return streamSSE(context, async (stream) => {
      if (outgoing.closed) stream.abort();
      outgoing.once("close", () => stream.abort());
      try {
        await this.#pump(subscription, stream);
      } finally {
        this.#count--;
        await subscription.close();
      }
    });
  }

  async #pump(subscription: LogSubscription, stream: SSEStreamingApi): Promise<void> {
    for (let wroteAt = -Infinity; !stream.aborted;) {
      const startedAt = performance.now();
      const { entries, skipped } = await subscription.take(BATCH_SIZE);
      const events = entries
        .map((entry) => this.lab.formatEntry(entry))
        .map((entry) => event(entry.kind, entry));
      if (skipped > 0) events.unshift(event("skipped", { count: skipped }));
      const spent = performance.now() - startedAt;
      if (events.length > 0 || startedAt - wroteAt > HEARTBEAT) {
        await stream.write(events.join("") || ": waiting\n\n");
        wroteAt = startedAt;
      }
      const pause = Math.min(Math.max((spent * this.#count) / TIME_SHARE, PAUSE.min), PAUSE.max);
      await sleep(pause, undefined, { ref: false });
    }
  }
}

const event = (name: string, data: object): string =>
  `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
