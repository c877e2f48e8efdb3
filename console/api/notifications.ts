// The notifications that a device can send.
import * as z from "zod";
import { compareOids, type Oid } from "../../agent/ber/oid.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { givenValue } from "../../simulator/device/schema.js";
import { InputError } from "../../support/errors.js";
import { deliverySchema, notificationSchema, notifiedValueSchema } from "../base/schemas.js";
import type { RedactedVarbind } from "../base/varbinds.js";
import type { Lab } from "../lab/lab.js";
import type { Naming } from "../lab/naming.js";
import { definedObjects, notificationsFor } from "../lab/notifications.js";
import { toApiValue } from "../lab/values.js";
import type { NotificationOrder } from "../probe/notifications.js";
import { InvalidRequest } from "./request.js";
import { contextQuery, deviceParams, id, pageSize, type Route, route, text } from "./route.js";
import { arcs } from "./values.js";

const name = text.describe("Such as linkDown, or an OID.");
const ROW = "The row whose values it carries; by default the first.";

const notificationBody = z.strictObject({
  name,
  values: z
    .record(z.string(), givenValue)
    .optional()
    .describe(
      "By name, such as ifIndex.2. Other objects have the device's values, or made-up ones.",
    ),
  texts: z
    .record(z.string(), z.string())
    .default({})
    .describe("As `values`, but as they are shown."),
  index: z
    .union([z.int().transform(String), z.string()])
    .pipe(arcs)
    .optional()
    .describe(ROW),
  send: z.boolean().default(true).describe("With false, the request is only checked."),
});

function orderOf(naming: Naming, name: string, row: Oid | undefined): NotificationOrder {
  const oid = naming.oidUnless(name, ["scalar", "table", "row", "column"], "a notification");
  return { oid, row, objects: definedObjects(naming, oid, row) };
}

/** A value keeps the type of the one that it replaces. */
function parseTexts(
  naming: Naming,
  texts: Readonly<Record<string, string>>,
  draft: readonly RedactedVarbind[],
): Varbind[] {
  return Object.entries(texts).map(([key, given]) => {
    try {
      const oid = naming.oidOf(key);
      const current = draft.find((each) => compareOids(each.oid, oid) === 0)?.value;
      return { oid, value: naming.translator.parseValue(oid, given, { current }) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InvalidRequest("body", [{ path: ["texts", key], message: error.message }]);
    }
  });
}

export const notificationRoutes = (lab: Lab): Route[] => [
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
    method: "get",
    path: "/devices/{device}/notifications/{notification}",
    summary: "The values that a notification would carry now",
    params: deviceParams.extend({ notification: name }),
    query: contextQuery.extend({ index: arcs.optional().describe(ROW) }),
    answer: z.object({ values: z.array(notifiedValueSchema) }),
    async handle({ params: { device, notification }, query: { context, index } }) {
      const { naming } = lab;
      const order = orderOf(naming, notification, index);
      const draft = await lab.fleet.probeOf(device)("draft", { device, context }, order);
      const values = draft.map((varbind) => ({
        ...toApiValue(naming, varbind),
        labels: naming.describe(varbind.oid).labels,
      }));
      return { values };
    },
  }),
  route({
    method: "post",
    path: "/devices/{device}/notifications",
    summary: "Sends a notification to its targets, with every object of its definition",
    params: deviceParams,
    query: contextQuery,
    body: notificationBody,
    answer: z.object({ deliveries: z.array(deliverySchema) }),
    async handle({ params: { device }, query: { context }, body }) {
      const [probe, target] = [lab.fleet.probeOf(device), { device, context }];
      const order = { ...orderOf(lab.naming, body.name, body.index), values: body.values };
      const typed = parseTexts(lab.naming, body.texts, await probe("draft", target, order));
      return { deliveries: body.send ? await probe("notify", target, { ...order, typed }) : [] };
    },
  }),
];
