// What managers asked: the log, its stream, and the OIDs that were not there.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { HTTPException } from "hono/http-exception";
import { type SSEStreamingApi, streamSSE } from "hono/streaming";
import * as z from "zod";
import { compareOids } from "../../agent/ber/oid.js";
import { logEntrySchema, missingOidSchema, type ApiLogEntry } from "../base/schemas.js";
import type { LogSubscription } from "../lab/fleet.js";
import type { Lab } from "../lab/lab.js";
import { flag, id, deviceParams, pageSize, type Route, route } from "./route.js";

export const MAX_STREAMS = 32;
const BATCH = 50;
/** All streams together word entries for at most this share of the time. The rest are skipped. */
const TIME_SHARE = 0.05;
const PAUSE = { least: 50, most: 2000 };
/** A comment now and then keeps a proxy from closing a quiet stream. */
const HEARTBEAT = 15_000;

const filter = z.object({
  device: id.optional(),
  failed: flag(false).describe("Only the requests that failed, or asked for what is lacking."),
});

export function trafficRoutes(lab: Lab): Route[] {
  const { fleet, naming } = lab;
  const streams = new Streams(lab);
  return [
    route({
      method: "get",
      path: "/log",
      summary: "The latest requests and notifications, oldest first",
      query: filter.extend({ limit: pageSize(100, 1000) }),
      answer: z.object({ entries: z.array(logEntrySchema) }),
      async handle({ query: { limit, ...wanted } }) {
        const entries: ApiLogEntry[] = [];
        for (const entry of await fleet.recent(wanted, limit)) {
          if (entries.push(lab.formatEntry(entry)) % BATCH === 0) await nextTurn();
        }
        return { entries };
      },
    }),
    route({
      method: "get",
      path: "/events",
      summary:
        "Server-sent events: request, notification, and skipped with a count if the reader lags",
      query: filter.extend({ replay: flag(false).describe("Start with what the log holds.") }),
      answer: logEntrySchema,
      isStream: true,
      async handle({ query: { replay, ...wanted } }, context) {
        // Nobody would ever read its body.
        if (context.req.method === "HEAD") return context.body(null);
        const feed = await streams.open(() => fleet.subscribe(wanted, replay));
        const { signal } = context.req.raw;
        return streamSSE(context, (stream) => streams.pump(feed, stream, signal));
      },
    }),
    route({
      method: "get",
      path: "/devices/{device}/missing",
      summary: "The OIDs that managers asked for, and that the device lacks",
      params: deviceParams,
      query: z.object({
        after: id.default(0).describe("The `next` of the page before."),
        limit: pageSize(1000, 1000),
      }),
      answer: z.object({ missing: z.array(missingOidSchema), next: z.int().nullable() }),
      async handle({ params: { device }, query: { after, limit } }) {
        const all = (await fleet.probeOf(device)("missingOids", device)).sort((a, b) =>
          compareOids(a.oid, b.oid),
        );
        const missing = all
          .slice(after, after + limit)
          .map(({ oid, context, count, lastFrom, lastAt }) => {
            return {
              ...naming.named(oid),
              context,
              count,
              lastFrom,
              lastAt: new Date(lastAt).toISOString(),
            };
          });
        return { missing, next: after + limit < all.length ? after + limit : null };
      },
    }),
    route({
      method: "delete",
      path: "/devices/{device}/missing",
      summary: "Forgets them",
      params: deviceParams,
      answer: z.object({}),
      async handle({ params: { device } }) {
        await fleet.probeOf(device)("clearMissingOids", device);
        return {};
      },
    }),
  ];
}

/** A stream pulls from its feed, so a reader that stalls only makes its own queue run over. */
class Streams {
  #count = 0;

  constructor(private readonly lab: Lab) {}

  async open(follow: () => Promise<LogSubscription>): Promise<LogSubscription> {
    if (this.#count >= MAX_STREAMS) {
      throw new HTTPException(429, { message: `${MAX_STREAMS} streams are open already` });
    }
    this.#count++;
    return follow().catch((error: unknown) => {
      this.#count--;
      throw error;
    });
  }

  async pump(feed: LogSubscription, stream: SSEStreamingApi, gone: AbortSignal): Promise<void> {
    const stop = (): void => stream.abort();
    gone.addEventListener("abort", stop);
    try {
      for (let spokeAt = -Infinity; !stream.aborted && !gone.aborted;) {
        const startedAt = performance.now();
        const { entries, skipped } = await feed.take(BATCH);
        const events = entries
          .map((entry) => this.lab.formatEntry(entry))
          .map((shown) => event(shown.kind, shown));
        if (skipped > 0) events.unshift(event("skipped", { count: skipped }));
        const spent = performance.now() - startedAt;
        if (events.length > 0 || startedAt - spokeAt > HEARTBEAT) {
          await stream.write(events.join("") || ": waiting\n\n");
          spokeAt = startedAt;
        }
        const pause = Math.min(
          Math.max((spent * this.#count) / TIME_SHARE, PAUSE.least),
          PAUSE.most,
        );
        await sleep(pause, undefined, { ref: false });
      }
    } finally {
      this.#count--;
      await feed.close();
    }
  }
}

const event = (name: string, data: object): string =>
  `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
