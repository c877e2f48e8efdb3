// The lab and its devices.
import { basename } from "node:path";
import * as z from "zod";
import type { LabConfig } from "../../simulator/lab/schema.js";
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

const MAX_SOURCES = 100;

const sourcesOf = ({ devices }: LabConfig): string[] =>
  [...new Set(devices.flatMap(({ source }) => source.map((path) => basename(path))))].slice(
    0,
    MAX_SOURCES,
  );

export const deviceRoutes = (lab: Lab): Route[] => [
  route({
    method: "get",
    path: "/console",
    summary: "What this console offers",
    answer: labInfoSchema,
    handle: () => ({
      devices: lab.fleet.size,
      steerable: lab.options.isEditable,
      chassis: !!lab.options.chassis,
      range: lab.options.additions?.range,
      sources: lab.options.additions && sourcesOf(lab.options.additions.setup.lab),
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
    async handle({ query }) {
      const page = await lab.fleet.devices(query);
      return { ...page, devices: page.devices.map((device) => lab.withNames(device)) };
    },
  }),
  route({
    method: "get",
    path: "/devices/{device}",
    summary: "One device",
    params: deviceParams,
    query: contextQuery,
    answer: deviceSchema,
    handle: async ({ params: { device }, query }) =>
      lab.withNames(await lab.fleet.probeOf(device)("device", device, query.context)),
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
      const contexts = await lab.fleet.probeOf(device)("contexts", device);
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
