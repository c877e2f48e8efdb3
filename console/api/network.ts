// The lab as a network: its links, its map and its scenario.
import * as z from "zod";
import { linkSchema, mapSchema, scenarioSchema } from "../base/schemas.js";
import type { Lab } from "../lab/lab.js";
import { mapOf, toApiLink } from "../lab/map.js";
import { describeScenario } from "../lab/scenario.js";
import { ALL_DEVICES } from "../probe/map.js";
import { id, type Route, route } from "./route.js";

export const networkRoutes = (lab: Lab): Route[] => [
  route({
    method: "get",
    path: "/links",
    summary: "The links, with their states and loads",
    query: z.object({ device: id.optional().describe("Only the links of this device.") }),
    answer: z.object({ links: z.array(linkSchema) }),
    async handle({ query: { device } }) {
      const range = device === undefined ? ALL_DEVICES : { first: device, last: device };
      return { links: (await lab.fleet.links(range)).map(toApiLink) };
    },
  }),
  route({
    method: "get",
    path: "/map",
    summary: "Devices and links as a graph. In a large lab, a node stands for a range of devices",
    query: z.object({
      first: id.optional().describe("With `last`, the range of devices to show in more detail."),
      last: id.optional(),
    }),
    answer: mapSchema,
    handle({ query: { first, last = first } }) {
      const groups = lab.options.additions?.groups() ?? [
        { first: 1, last: lab.fleet.lastNumber, name: undefined },
      ];
      const isOpen = first !== undefined && last! >= first;
      return mapOf(lab.fleet, groups, isOpen ? { first, last: last! } : undefined);
    },
  }),
  route({
    method: "get",
    path: "/scenario",
    summary: "How far the lab's scenario is",
    answer: scenarioSchema,
    async handle() {
      const [config, progress] = [lab.options.additions?.setup.lab, await lab.fleet.scenario()];
      if (config && progress) return describeScenario(config, progress);
      return { position: 0, length: 0, loops: false, steps: [] };
    },
  }),
];
