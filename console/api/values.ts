// Reading and setting a device's values.
import * as z from "zod";
import { parseArcs } from "../../agent/ber/oid.js";
import { TAG_OF_TYPE } from "../../agent/handlers/values/base-values.js";
import { givenValue } from "../../simulator/device/schema.js";
import { NotFound } from "../base/not-found.js";
import { tableSchema, treeSchema, valueSchema } from "../base/schemas.js";
import type { GivenValue } from "../../simulator/base/public.js";
import type { Lab } from "../lab/lab.js";
import { flag, deviceParams, pageSize, type Route, route, text } from "./route.js";
import { parseSettings } from "../../support/settings.js";

const inContext = z.object({ context: text.default("").describe("One file of a folder.") });
const beneath = inContext.extend({
  oid: text.default("").describe("A name or an OID; by default the root."),
});
const onValue = deviceParams.extend({ name: text.describe("Such as sysName.0, or an OID.") });

export const arcs = text.transform((given, context) => {
  const parsed = parseArcs(given);
  if (!parsed) context.addIssue("expected numbers with dots between them");
  return parsed ?? z.NEVER;
});
const after = arcs.optional().describe("The `next` of the page before.");

/** An override of a lab file, under `value`; or spread out, if it has a type or is in hex. */
const setting = z
  .strictObject({
    value: givenValue.optional(),
    type: z
      .enum(Object.keys(TAG_OF_TYPE))
      .optional()
      .describe("For a variable that nothing knows."),
    hex: z.string().optional().describe("Octets, in place of `value`."),
  })
  .refine(
    ({ value, hex }) => (value === undefined) !== (hex === undefined),
    "expected either value or hex",
  );

export const readingRoutes = (lab: Lab): Route[] => [
  route({
    method: "get",
    path: "/devices/{device}/values",
    summary: "The values at and beneath a name or an OID",
    params: deviceParams,
    query: beneath.extend({
      search: text.default("").describe("Part of a name or a value, or the start of an OID."),
      tables: flag(true).describe("With false, the cells of tables are passed by."),
      after,
      limit: pageSize(1000, 5000),
    }),
    answer: z.object({
      values: z.array(valueSchema),
      next: z
        .string()
        .nullable()
        .describe("The `after` of the next page, even if this one is short."),
    }),
    handle: ({ params, query: { oid, context, ...query } }) =>
      lab.browse(params.device, context).values({ ...query, under: lab.naming.subtreeOf(oid) }),
  }),
  route({
    method: "get",
    path: "/devices/{device}/values/{name}",
    summary: "One value",
    params: onValue,
    query: inContext,
    answer: valueSchema,
    async handle({ params: { device, name }, query: { context } }) {
      const value = await lab.browse(device, context).value(lab.naming.oidOf(name));
      if (value) return value;
      throw new NotFound(`device ${device} shows no value at ${name}`);
    },
  }),
  route({
    method: "get",
    path: "/devices/{device}/tree",
    summary: "What the MIB says of a node, and the branches that the device has beneath it",
    params: deviceParams,
    query: beneath,
    answer: treeSchema,
    handle: ({ params, query }) =>
      lab.browse(params.device, query.context).tree(lab.naming.subtreeOf(query.oid)),
  }),
  route({
    method: "get",
    path: "/devices/{device}/table",
    summary: "A table, row by row",
    params: deviceParams,
    query: beneath.extend({ after, limit: pageSize(50, 200) }),
    answer: tableSchema,
    handle: ({ params, query }) =>
      lab
        .browse(params.device, query.context)
        .table(lab.naming.subtreeOf(query.oid), query.after, query.limit),
  }),
];

export function settingRoutes(lab: Lab): Route[] {
  const set = async (
    { device, name }: z.output<typeof onValue>,
    context: string,
    given: GivenValue,
  ) => {
    const oid = lab.naming.oidUnless(name, ["table", "row", "notification"], "a value");
    // A lab file has booleans for a TruthValue, but any label that is shown can be sent back.
    const value = lab.naming.numberOf(oid, given) ?? given;
    await lab.fleet.probeOf(device)("set", { device, context }, oid, value);
    return (await lab.browse(device, context).value(oid)) ?? lab.naming.named(oid);
  };
  const answer = valueSchema.partial().required({ oid: true, name: true });
  return [
    route({
      method: "put",
      path: "/devices/{device}/values/{name}",
      summary: "Sets one value, or adds it, and answers with what managers now read",
      params: onValue,
      query: inContext,
      body: setting,
      answer,
      handle: ({ params, query, body }) =>
        set(
          params,
          query.context,
          "type" in body || "hex" in body
            ? parseSettings(givenValue, body, "the body")
            : body.value!,
        ),
    }),
    route({
      method: "delete",
      path: "/devices/{device}/values/{name}",
      summary: "Takes one value away",
      params: onValue,
      query: inContext,
      answer,
      handle: ({ params, query }) => set(params, query.context, null),
    }),
  ];
}
