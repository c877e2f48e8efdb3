// What managers asked: the log, its stream, and the missing OIDs.
import { setImmediate as nextTurn } from "node:timers/promises";
import * as z from "zod";
import { logClock } from "../base/log-clock.js";
import { logEntrySchema, missingOidSchema, type ApiLogEntry } from "../base/schemas.js";
import type { Lab } from "../lab/lab.js";
import { listMissing } from "../lab/missing.js";
import { EventStreams } from "./event-streams.js";
import { flag, id, logId, deviceParams, pageSize, type Route, route } from "./route.js";

const ENTRIES_PER_TURN = 50;

const filter = z.object({
  device: id.optional(),
  failed: flag(false).describe("Only the entries that are marked as failed."),
});

export function trafficRoutes(lab: Lab): Route[] {
  const { fleet } = lab;
  const streams = new EventStreams(lab);
  return [
    route({
      method: "get",
      path: "/log",
      summary: "The latest requests and notifications, oldest first",
      query: filter.extend({
        after: logId.optional().describe("The `cursor` of an earlier call."),
        limit: pageSize(100, 1000),
      }),
      answer: z.object({ entries: z.array(logEntrySchema), cursor: z.int() }),
      async handle({ query: { limit, ...wanted } }) {
        // Every thread has logged all of its entries up to now by the time that it is asked.
        const cursor = logClock();
        const entries: ApiLogEntry[] = [];
        for (const entry of await fleet.recent({ ...wanted, until: cursor }, limit)) {
          if (entries.push(lab.formatEntry(entry)) % ENTRIES_PER_TURN === 0) await nextTurn();
        }
        return { entries, cursor };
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
      handle: ({ query: { replay, ...wanted } }, context) => streams.open(context, wanted, replay),
    }),
    route({
      method: "get",
      path: "/devices/{device}/missing",
      summary: "The OIDs that managers asked for, and that the device does not have",
      params: deviceParams,
      query: z.object({
        after: id.default(0).describe("The `next` of the page before."),
        limit: pageSize(1000, 1000),
      }),
      answer: z.object({ missing: z.array(missingOidSchema), next: z.int().nullable() }),
      async handle({ params: { device }, query: { after, limit } }) {
        const all = await listMissing(lab, device);
        const missing = all.slice(after, after + limit);
        return { missing, next: after + limit < all.length ? after + limit : null };
      },
    }),
    route({
      method: "delete",
      path: "/devices/{device}/missing",
      summary: "Clears the list of missing OIDs",
      params: deviceParams,
      answer: z.object({}),
      async handle({ params: { device } }) {
        await fleet.probeOf(device)("clearMissingOids", device);
        return {};
      },
    }),
  ];
}
