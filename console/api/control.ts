// Faults, behaviours, notifications and reboots.
import * as z from "zod";
import { behaviourSchema, faultSchema, givenValue } from "../../simulator/device/schema.js";
import {
  runningBehaviourSchema,
  deliverySchema,
  scheduledFaultSchema,
  notificationSchema,
} from "../base/schemas.js";
import type { Lab } from "../lab/lab.js";
import { notificationsFor, valuesFor } from "../lab/notifications.js";
import { makeChange } from "./changes.js";
import { contextQuery, id, deviceParams, pageSize, type Route, route, text } from "./route.js";
import { arcs } from "./values.js";

const idSchema = z.object({ id: z.int() });
const REBOOT = faultSchema.parse({ type: "reboot" });

const notificationBody = z.strictObject({
  name: text.describe("Such as linkDown, or an OID."),
  values: z
    .record(z.string(), givenValue)
    .optional()
    .describe("By name, such as ifIndex.2. Without them, it carries the device's own."),
  index: z
    .union([z.int().transform(String), z.string()])
    .pipe(arcs)
    .optional()
    .describe("The row whose values it carries; by default the first."),
});

export function controlRoutes(lab: Lab): Route[] {
  const { fleet } = lab;
  const endRoute = (kind: "faults" | "behaviours", summary: string): Route =>
    route({
      method: "delete",
      path: `/devices/{device}/${kind}/{id}`,
      summary,
      params: deviceParams.extend({ id }),
      answer: idSchema,
      async handle({ params: { device, id } }, http) {
        const isChange = await makeChange(lab, http, (change) =>
          fleet.probeOf(device)("end", change, device, kind, id),
        );
        if (!isChange) http.header("Change-Id", undefined);
        return { id };
      },
    });
  return [
    route({
      method: "get",
      path: "/devices/{device}/faults",
      summary: "The faults that are active or are scheduled, including those of the lab file",
      params: deviceParams,
      answer: z.object({ faults: z.array(scheduledFaultSchema) }),
      handle: async ({ params: { device } }) => ({
        faults: lab.withNames(await fleet.probeOf(device)("device", device)).faults,
      }),
    }),
    route({
      method: "post",
      path: "/devices/{device}/faults",
      summary: "Begins a fault",
      params: deviceParams,
      query: contextQuery,
      body: faultSchema,
      answer: idSchema,
      handle: async ({ params: { device }, query: { context }, body }, http) => ({
        id: await makeChange(lab, http, (change) =>
          fleet.probeOf(device)("addFault", change, { device, context }, body),
        ),
      }),
    }),
    endRoute("faults", "Ends a fault"),
    route({
      method: "get",
      path: "/devices/{device}/behaviours",
      summary: "The behaviours, including those of the lab file",
      params: deviceParams,
      answer: z.object({ behaviours: z.array(runningBehaviourSchema) }),
      handle: async ({ params: { device } }) => ({
        behaviours: (await fleet.probeOf(device)("behaviours", device)).map((each) => ({
          ...each,
          name: lab.naming.nameIn(each.behaviour),
        })),
      }),
    }),
    route({
      method: "post",
      path: "/devices/{device}/behaviours",
      summary: "Begins a behaviour",
      params: deviceParams,
      query: contextQuery,
      body: behaviourSchema,
      answer: idSchema,
      handle: async ({ params: { device }, query: { context }, body }, http) => ({
        id: await makeChange(lab, http, (change) =>
          fleet.probeOf(device)("addBehaviour", change, { device, context }, body),
        ),
      }),
    }),
    endRoute("behaviours", "Ends a behaviour"),
    route({
      method: "post",
      path: "/devices/{device}/reboot",
      summary: "Reboots it at once. For time off the network, begin a fault of the type reboot",
      params: deviceParams,
      answer: z.object({}),
      async handle({ params: { device } }) {
        await lab.changes.make((change) =>
          fleet.probeOf(device)("addFault", change, { device, context: "" }, REBOOT),
        );
        return {};
      },
    }),
    route({
      method: "get",
      path: "/devices/{device}/notifications",
      summary: "The notifications of the modules whose objects it has",
      params: deviceParams,
      query: contextQuery.extend({
        after: id.default(0).describe("The `next` of the page before."),
        limit: pageSize(1000, 5000),
      }),
      answer: z.object({ notifications: z.array(notificationSchema), next: z.int().nullable() }),
      async handle({ params: { device }, query: { context, after, limit } }) {
        const all = await notificationsFor(lab.browse(device, context), lab.naming);
        const end = after + limit;
        return { notifications: all.slice(after, end), next: end < all.length ? end : null };
      },
    }),
    route({
      method: "post",
      path: "/devices/{device}/notifications",
      summary: "Sends a notification to its targets",
      params: deviceParams,
      query: contextQuery,
      body: notificationBody,
      answer: z.object({ deliveries: z.array(deliverySchema) }),
      async handle({ params: { device }, query: { context }, body }) {
        const oid = lab.naming.oidUnless(
          body.name,
          ["scalar", "table", "row", "column"],
          "a notification",
        );
        const values =
          body.values ??
          (await valuesFor(lab.browse(device, context), lab.naming, oid, body.index));
        return { deliveries: await fleet.probeOf(device)("notify", device, oid, values) };
      },
    }),
  ];
}
