// The list of changes, the lab as a file, and devices that are added and removed.
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import { Document } from "yaml";
import * as z from "zod";
import { groupSchema } from "../../simulator/lab/schema.js";
import { changeSchema, deviceSchema } from "../base/schemas.js";
import type { Additions } from "../lab/additions.js";
import type { Lab } from "../lab/lab.js";
import { type SavedLab, saveLab } from "../lab/saved-lab.js";
import { deviceParams, logId, pageSize, type Route, route } from "./route.js";

const YAML = "application/yaml";

/** Makes a change, and names it in the response's Change-Id header. */
export async function makeChange<Result>(
  lab: Lab,
  context: Context,
  change: (id: number) => Result | Promise<Result>,
): Promise<Result> {
  const [result, id] = await lab.changes.make(change);
  context.header("Change-Id", String(id));
  return result;
}

export const changeRoutes = (lab: Lab): Route[] => [
  route({
    method: "get",
    path: "/changes",
    summary: "All that was changed through the API, oldest first",
    query: z.object({
      limit: pageSize(2 ** 31, 2 ** 31).describe("Only so many of the latest; by default all."),
    }),
    answer: z.object({ changes: z.array(changeSchema), total: z.int() }),
    async handle({ query: { limit } }) {
      const all = await lab.changes.list();
      return { changes: all.slice(-limit), total: all.length };
    },
  }),
  route({
    method: "delete",
    path: "/changes/{id}",
    summary: "Undoes one change. What was changed later, also by a manager, stays",
    params: z.object({ id: logId }),
    answer: z.object({ id: z.int() }),
    async handle({ params: { id } }) {
      await lab.changes.undo(id);
      return { id };
    },
  }),
];

export const labRoutes = (lab: Lab): Route[] => [
  route({
    method: "get",
    path: "/lab",
    summary: `A lab file that starts the lab as it is now. With "Accept: ${YAML}", it is YAML`,
    answer: z.looseObject({}),
    async handle(_, context) {
      const saved = saveLab(additionsOf(lab), await lab.fleet.differences(), lab.naming);
      if (!context.req.header("accept")?.includes(YAML)) return { ...saved.content };
      return context.body(toYaml(saved), 200, { "Content-Type": YAML });
    },
  }),
  route({
    method: "post",
    path: "/devices",
    summary: "Adds a group of devices, as a lab file has it",
    body: groupSchema.safeExtend({
      range: groupSchema.shape.range
        .unwrap()
        .default(() => lab.options.additions?.range ?? "ports"),
    }),
    answer: z.object({ devices: z.array(deviceSchema) }),
    async handle({ body }, context) {
      additionsOf(lab);
      const numbers = await makeChange(lab, context, (id) => lab.changes.addGroup(id, body));
      await lab.loadModules();
      const devices = numbers.map((number) => lab.fleet.probeOf(number)("device", number));
      return { devices: await Promise.all(devices) };
    },
  }),
  route({
    method: "delete",
    path: "/devices/{device}",
    summary: "Removes a device, and frees its addresses",
    params: deviceParams,
    answer: z.object({}),
    async handle({ params: { device } }, context) {
      await makeChange(lab, context, (id) => lab.fleet.remove(id, device));
      return {};
    },
  }),
];

function additionsOf({ options: { additions } }: Lab): Additions {
  if (additions) return additions;
  const message =
    "snmpsim's command line cannot be saved as a lab file: use `mibwright simulate` for this";
  throw new HTTPException(405, { message });
}

function toYaml({ content, variables }: SavedLab): string {
  const document = new Document(content);
  const lines = [...variables].map(([name, what]) => `   ${name}: ${what}`);
  if (lines.length > 0)
    document.commentBefore = [" Set these environment variables first:", ...lines].join("\n");
  return document.toString({ lineWidth: 0 });
}
