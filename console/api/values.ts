// Reading and setting a device's values.
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import * as z from "zod";
import type { BaseType } from "../../agent/base/descriptor.js";
import { formatOid, type Oid, parseArcs } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import { TAG_OF_TYPE } from "../../agent/handlers/values/base-values.js";
import { givenValue } from "../../simulator/device/schema.js";
import { NotFound } from "../base/not-found.js";
import { tableSchema, treeSchema, valueSchema } from "../base/schemas.js";
import type { GivenValue } from "../../simulator/base/public.js";
import { findSubtree } from "../lab/browser.js";
import type { Lab } from "../lab/lab.js";
import { brokenRule } from "../lab/rules.js";
import { fromValue, toTypedValue } from "../lab/values.js";
import { makeChange } from "./changes.js";
import { validate } from "./request.js";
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

const subtreeQuery = contextQuery.extend({
  oid: text.default("").describe("A name or an OID; by default the root."),
});
const valueParams = deviceParams.extend({ name: text.describe("Such as sysName.0, or an OID.") });

export const arcs = text.transform((given, context) => {
  const parsed = parseArcs(given);
  if (!parsed) context.addIssue("expected numbers with dots between them");
  return parsed ?? z.NEVER;
});
const after = arcs.optional().describe("The `next` of the page before.");

/** A lab file's override. Its `type` and `hex`, if it has them, stand beside `value`. */
const valueBody = z
  .strictObject({
    value: givenValue.optional(),
    type: z
      .enum(Object.keys(TAG_OF_TYPE))
      .optional()
      .describe("For a variable that neither the device nor a MIB has."),
    hex: z.string().optional().describe("Octets, in place of `value`."),
    text: z.string().optional().describe("The value as it is shown, in place of `value`."),
  })
  .refine(
    ({ value, hex, text }) =>
      text === undefined
        ? (value === undefined) !== (hex === undefined)
        : value === undefined && hex === undefined,
    "expected one of value, hex and text",
  );

export const readingRoutes = (lab: Lab): Route[] => [
  route({
    method: "get",
    path: "/oid",
    summary: "The OID of a name, or null if no loaded module defines it",
    query: contextQuery.extend({
      name: text.default("").describe("Such as IF-MIB::ifDescr.6."),
      device: id.optional().describe("Of several nodes with that name, picks one that it has."),
    }),
    answer: z.object({ oid: z.string().nullable() }),
    async handle({ query: { name, device, context } }) {
      for (const each of device === undefined ? [] : lab.naming.homonymsOf(name.trim()))
        if (await lab.browse(device!, context).first(each)) return { oid: formatOid(each) };
      const oid = findSubtree(lab.naming, name);
      return { oid: oid?.length ? formatOid(oid) : null };
    },
  }),
  route({
    method: "get",
    path: "/devices/{device}/values",
    summary: "The values at and beneath a name or an OID",
    params: deviceParams,
    query: subtreeQuery.extend({
      search: text
        .default("")
        .describe("Part of a name, a table's name or a value; or a subtree's name or OID."),
      tables: flag(true).describe("With false, the cells of tables are skipped."),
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
    params: valueParams,
    query: contextQuery,
    answer: valueSchema,
    async handle({ params: { device, name }, query: { context } }) {
      const oid = lab.naming.oidOf(name);
      const value = await lab.browse(device, context).value(oid);
      if (!value) throw new NotFound(`device ${device} shows no value at ${name}`);
      const rate = await lab.fleet.probeOf(device)("rate", { device, context }, oid);
      return { ...value, rate: rate || undefined };
    },
  }),
  route({
    method: "get",
    path: "/devices/{device}/tree",
    summary: "What the MIB says of a node, and the branches that the device has beneath it",
    params: deviceParams,
    query: subtreeQuery,
    answer: treeSchema,
    handle: ({ params, query }) =>
      lab.browse(params.device, query.context).tree(lab.naming.subtreeOf(query.oid)),
  }),
  route({
    method: "get",
    path: "/devices/{device}/table",
    summary: "A table, row by row",
    params: deviceParams,
    query: subtreeQuery.extend({ after, limit: pageSize(50, 200) }),
    answer: tableSchema,
    handle: ({ params, query }) =>
      lab
        .browse(params.device, query.context)
        .table(lab.naming.subtreeOf(query.oid), query.after, query.limit),
  }),
];

export function settingRoutes(lab: Lab): Route[] {
  const set = async (
    { device, name }: z.output<typeof valueParams>,
    context: string,
    http: Context,
    valueFor: (oid: Oid, current: Value | undefined) => GivenValue,
  ) => {
    const oid = lab.naming.oidUnless(name, ["table", "row", "notification"], "a value");
    const found = await lab.browse(device, context).first(oid);
    const value = valueFor(oid, found?.oid.length === oid.length ? found.value : undefined);
    await makeChange(lab, http, (id) =>
      lab.fleet.probeOf(device)("set", id, { device, context }, oid, value),
    );
    return (await lab.browse(device, context).value(oid)) ?? lab.naming.named(oid);
  };
  const answer = valueSchema.partial().required({ oid: true, name: true });
  return [
    route({
      method: "put",
      path: "/devices/{device}/values/{name}",
      summary: "Sets one value, or adds it, and answers with what managers now read",
      params: valueParams,
      query: contextQuery.extend({
        strict: flag(false).describe("Refuses a `text` that breaks the MIB's rules, with 409."),
      }),
      body: valueBody,
      answer,
      handle: ({ params, query, body }, http) =>
        set(params, query.context, http, (oid, current) => {
          if (body.text !== undefined) {
            const tag = body.type === undefined ? undefined : TAG_OF_TYPE[body.type as BaseType];
            const value = lab.naming.translator.parseValue(oid, body.text, { current, tag });
            const message = query.strict ? brokenRule(lab.naming, oid, value) : undefined;
            if (message) throw new HTTPException(409, { message });
            return toTypedValue(value);
          }
          if ("type" in body || "hex" in body) return validate(givenValue, body, "body");
          return fromValue(lab.naming, oid, body.value!, current);
        }),
    }),
    route({
      method: "delete",
      path: "/devices/{device}/values/{name}",
      summary: "Removes one value",
      params: valueParams,
      query: contextQuery,
      answer,
      handle: ({ params, query }, http) => set(params, query.context, http, () => null),
    }),
  ];
}
