// The Jtec chassis of `serve --jtec`.
import * as z from "zod";
import { cardSchema, chassisEventSchema } from "../base/schemas.js";
import type { Chassis } from "../lab/chassis.js";
import type { Lab } from "../lab/lab.js";
import { makeChange } from "./changes.js";
import { type Route, route, text } from "./route.js";

const onCard = z.object({ address: text.describe("Its slot, in hex.") });
const action = { method: "post", params: onCard, answer: cardSchema } as const;

export const chassisRoutes = (lab: Lab, chassis: Chassis): Route[] => [
  route({
    method: "get",
    path: "/chassis",
    summary: "The cards, in their states",
    answer: z.object({ cards: z.array(cardSchema) }),
    handle: () => ({ cards: chassis.cards() }),
  }),
  route({
    method: "get",
    path: "/chassis/history",
    summary: "The events that the module manager has recorded, oldest first",
    answer: z.object({ events: z.array(chassisEventSchema) }),
    handle: () => ({ events: chassis.history() }),
  }),
  route({
    ...action,
    path: "/chassis/{address}/pull",
    summary: "Pulls a card, which signs off",
    handle: ({ params }, context) =>
      makeChange(lab, context, (id) => chassis.change(id, "pull", params.address)),
  }),
  route({
    ...action,
    path: "/chassis/{address}/insert",
    summary: "Puts a card back, or restarts it: it signs on",
    handle: ({ params }, context) =>
      makeChange(lab, context, (id) => chassis.change(id, "insert", params.address)),
  }),
  route({
    ...action,
    path: "/chassis/{address}/fail",
    summary: "Fails a card",
    body: z.strictObject({ reason: text.default("failed from the console") }),
    handle: ({ params, body }, context) =>
      makeChange(lab, context, (id) => chassis.change(id, "fail", params.address, body.reason)),
  }),
];
