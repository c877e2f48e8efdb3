// Schemas for a lab's links and scenario. Their public types are in public.ts.
import * as z from "zod";
import {
  behaviourSchema,
  duration,
  faultSchema,
  givenValue,
  period,
  portSchema,
} from "../device/schema.js";

const MAX_UPLINKS = 1000;
const MAX_NOTIFICATION_RATE = 100_000;

const linkSchema = z.strictObject({
  from: z.string(),
  fromPort: portSchema.optional(),
  to: z.string(),
  toPort: portSchema.optional(),
  uplinks: z.int().min(1).max(MAX_UPLINKS).default(1),
});

const ACTIONS = ["set", "fault", "behaviour", "notify"] as const;
const values = z.record(z.string(), givenValue);

const stepSchema = z
  .strictObject({
    at: duration.default(0),
    for: duration.optional(),
    every: period.optional(),
    stagger: duration.default(0),
    device: z.union([z.string(), z.int()]).optional(),
    context: z.string().optional(),
    set: values.optional(),
    fault: faultSchema.optional(),
    behaviour: behaviourSchema.optional(),
    notify: z.string().optional(),
    values: values.optional(),
    rate: z.number().positive().max(MAX_NOTIFICATION_RATE).optional(),
    count: z.int().min(1).optional(),
  })
  .superRefine((step, context) => {
    const report = (message: string, ...path: string[]): void =>
      context.addIssue({ code: "custom", path, message });
    const [action, another] = ACTIONS.filter((key) => step[key] !== undefined);
    if (!action) report("expected one of set, fault, behaviour and notify");
    if (another) report(`a step has one action, and this one has \`${action!}\` already`, another);
    for (const key of ["values", "rate", "count"] as const) {
      if (step[key] !== undefined && step.notify === undefined) report("needs `notify`", key);
    }
    if ((step.for ?? 0) >= (step.every ?? Infinity)) report("expected less than `every`", "for");
  });

const START = "expected a time with its zone, such as 2030-01-31T08:00:00Z";

/** Also takes what `date --rfc-3339` and `date +%FT%T%z` print. */
function toIsoTime(given: unknown): unknown {
  if (given instanceof Date) return given.toJSON();
  if (typeof given !== "string") return given;
  return given.replace(/(?<=\d) (?=\d)/, "T").replace(/ ?([+-]\d\d):?(\d\d)$/, "$1:$2");
}

export const networkShape = {
  links: z.array(linkSchema).default([]),
  scenario: z.array(stepSchema).default([]),
  loop: period.optional(),
  start: z.preprocess(toIsoTime, z.iso.datetime({ offset: true, error: START })).optional(),
};

export type LinkConfig = z.output<typeof linkSchema>;
export type StepConfig = z.output<typeof stepSchema>;
