// Faults, behaviours and reboots.
import * as z from "zod";
import { behaviourSchema, faultSchema } from "../../simulator/device/schema.js";
import { runningBehaviourSchema, scheduledFaultSchema } from "../base/schemas.js";
import type { Lab } from "../lab/lab.js";
import { makeChange } from "./changes.js";
import { contextQuery, id, deviceParams, type Route, route } from "./route.js";

const idSchema = z.object({ id: z.int() });
const REBOOT = faultSchema.parse({ type: "reboot" });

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
  ];
}
