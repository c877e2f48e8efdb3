// Schemas for values, behaviours and faults. Their public types are in public.ts.
import * as z from "zod";
import type { BaseType } from "../../agent/base/descriptor.js";
import { TAG_OF_TYPE } from "../../agent/handlers/values/base-values.js";
import { type ErrorStatus, STATUSES } from "../../agent/message/status.js";
import type { GivenValue, Override } from "../base/public.js";

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
/** Twice this, as in `after` plus `stagger`, still fits a timer. */
const LONGEST_DURATION = 12 * UNITS.d!;
const DURATION = "expected milliseconds or a time like 250ms, 10s, 5m or 2h, of at most 12 days";

const SHARE = "expected a share from 0 to 1, such as 0.05";

function toMilliseconds(given: unknown): unknown {
  if (typeof given !== "string") return given;
  const [, amount, unit = "ms"] =
    /^(\d+(?:\.\d+)?) *(ms|s|m|h|d)?$/.exec(given.trim().toLowerCase()) ?? [];
  return Number(amount) * UNITS[unit]!;
}

export const duration = z
  .preprocess(toMilliseconds, z.number(DURATION).min(0, DURATION).max(LONGEST_DURATION, DURATION))
  .meta({ type: ["number", "string"], description: "Milliseconds, or a time like 10s or 5m." });
export const period = duration.refine(
  (milliseconds) => milliseconds >= 1,
  "expected at least 1 ms",
);

/** An ifIndex, an ifName or an ifDescr. */
export const portSchema = z.union([z.string().min(1), z.int().min(1)]);
const share = z.number().min(0, SHARE).max(1, SHARE);

const typedValue = z
  .strictObject(
    {
      type: z.enum(Object.keys(TAG_OF_TYPE) as BaseType[]).optional(),
      value: z.union([z.string(), z.number(), z.bigint()]).optional(),
      hex: z.string().optional(),
    },
    {
      // YAML takes a value that starts with {n} for a mapping.
      error: (issue) =>
        issue.code === "unrecognized_keys" && /^n(:|$)/.test(issue.keys[0]!)
          ? "a value starts with {n}: put it in quotes"
          : undefined,
    },
  )
  .refine(
    ({ value, hex }) => (value === undefined) !== (hex === undefined),
    "expected either value or hex",
  );

export const givenValue: z.ZodType<GivenValue> = z.union([
  z.string(),
  z.number(),
  z.bigint(),
  z.boolean(),
  z.null(),
  z.date(),
  z.array(z.string()),
  typedValue,
  z.instanceof(Uint8Array),
]);

const context = z
  .string()
  .optional()
  .describe("The one context that it applies to, such as a file of a folder.");

const contextValue = z
  .strictObject({ ...typedValue.shape, value: givenValue.optional(), context: z.string() })
  .refine(
    ({ type, value, hex }) =>
      (value !== undefined && type === undefined && hex === undefined) ||
      typedValue.safeParse({ type, value, hex }).success,
    "expected either value or hex",
  );

/** A settings file takes its types from the first object and the first list here, so those have all forms. */
export const overrideSchema = z.union([
  contextValue,
  z
    .array(z.union([z.string(), contextValue]))
    .refine(
      (items) => items.every((item) => typeof item === typeof items[0]),
      "expected only bit names, or only values with a context",
    ),
  givenValue,
]) as z.ZodType<Override>;

const oneType = (...types: string[]): { error: string } => ({
  error: `expected a type of ${types.join(", ")}`,
});

export const behaviourSchema = z.discriminatedUnion(
  "type",
  [
    z.strictObject({
      type: z.literal("counter"),
      oid: z.string(),
      context,
      rate: z
        .number()
        .min(0)
        .max(2 ** 64),
      replace: z.boolean().optional().describe("Earlier counter behaviours then add nothing."),
    }),
    z
      .strictObject({
        type: z.literal("wander"),
        oid: z.string(),
        context,
        by: z.number().min(0),
        min: z.number().optional(),
        max: z.number().optional(),
        every: period.default(10_000),
      })
      .refine(({ min = -Infinity, max = Infinity }) => min <= max, {
        path: ["max"],
        error: "expected at least `min`",
      }),
    z.strictObject({
      type: z.literal("cycle"),
      oid: z.string(),
      context,
      values: z.array(givenValue).min(1),
      every: period,
    }),
    z.strictObject({
      type: z.literal("traffic"),
      context,
      load: share.default(0.1),
      period: period.optional(),
      errors: share.default(0),
      ports: z.union([portSchema, z.array(portSchema).min(1)]).optional(),
    }),
  ],
  oneType("counter", "wander", "cycle", "traffic"),
);

const timing = {
  after: duration.default(0),
  for: duration.optional(),
  every: period.optional(),
  stagger: duration.default(0),
};

export const faultSchema = z
  .discriminatedUnion(
    "type",
    [
      z.strictObject({
        type: z.literal("delay"),
        context,
        by: duration,
        jitter: duration.default(0),
        ...timing,
      }),
      z.strictObject({
        type: z.literal("loss"),
        context,
        rate: share,
        ...timing,
      }),
      z.strictObject({
        type: z.literal("error"),
        context,
        oid: z.string(),
        status: z.enum(STATUSES.slice(1) as ErrorStatus[]).default("genErr"),
        on: z.enum(["get", "set", "any"]).default("any"),
        ...timing,
      }),
      z.strictObject({ type: z.literal("silence"), context, ...timing }),
      z.strictObject({ type: z.literal("reboot"), ...timing }),
      z.strictObject({
        type: z.literal("flap"),
        context,
        ifIndex: z
          .int()
          .min(1)
          .max(2 ** 31 - 1),
        ...timing,
      }),
    ],
    oneType("delay", "loss", "error", "silence", "reboot", "flap"),
  )
  .refine((fault) => (fault.for ?? 0) < (fault.every ?? Infinity), {
    path: ["for"],
    error: "expected less than `every`",
  });

export type BehaviourConfig = z.output<typeof behaviourSchema>;
export type FaultConfig = z.output<typeof faultSchema>;
