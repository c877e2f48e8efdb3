// The lab and its devices.
import * as z from "zod";
import { deviceSchema, labInfoSchema } from "../base/schemas.js";
import type { Lab } from "../lab/lab.js";
import {
  contextQuery,
  flag,
  id,
  deviceParams,
  pageSize,
  type Route,
  route,
  text,
} from "./route.js";

export const deviceRoutes = ({ fleet, options }: Lab): Route[] => [
  route({
    method: "get",
    path: "/lab",
    summary: "What this console offers",
    answer: labInfoSchema,
    handle: () => ({
      devices: fleet.size,
      steerable: options.isEditable,
      chassis: !!options.chassis,
    }),
  }),
  route({
    method: "get",
    path: "/devices",
    summary: "Devices, with their addresses, rates and faults",
    query: z.object({
      search: text
        .default("")
        .describe("Words of the name, address, source or faults; or the number."),
      faulty: flag(false).describe("Only those that have a fault."),
      after: id.default(0).describe("The `next` of the page before."),
      limit: pageSize(100, 1000),
    }),
    answer: z.object({ devices: z.array(deviceSchema), total: z.int(), next: z.int().nullable() }),
    handle: ({ query }) => fleet.devices(query),
  }),
  route({
    method: "get",
    path: "/devices/{device}",
    summary: "One device",
    params: deviceParams,
    query: contextQuery,
    answer: deviceSchema,
    handle: ({ params: { device }, query }) =>
      fleet.probeOf(device)("device", device, query.context),
  }),
  route({
    method: "get",
    path: "/devices/{device}/contexts",
    summary: "Its contexts other than the default one: the files of a folder",
    params: deviceParams,
    query: z.object({
      search: text.default(""),
      after: text.default("").describe("The `next` of the page before."),
      limit: pageSize(100, 1000),
    }),
    answer: z.object({
      contexts: z.array(z.string()),
      default: z.string().optional().describe("The file that a call means if it names none."),
      next: z.string().nullable(),
    }),
    async handle({ params: { device }, query: { search, after, limit } }) {
      const contexts = await fleet.probeOf(device)("contexts", device);
      const found = contexts.all
        .filter((name) => name > after && name.toLowerCase().includes(search.toLowerCase()))
        .sort();
      return {
        contexts: found.slice(0, limit),
        default: contexts.default || undefined,
        next: found.length > limit ? found[limit - 1]! : null,
      };
    },
  }),
];
