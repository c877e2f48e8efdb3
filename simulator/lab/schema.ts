// A lab file, and the options of `mibwright/simulator`. Their public types are in public.ts.
import * as z from "zod";
import { type AgentOptions, configSchema } from "../../agent/config/schema.js";
import { checkSettings, deferred } from "../../support/settings.js";
import { behaviourSchema, faultSchema, overrideSchema } from "../device/schema.js";
import { networkShape } from "../network/schema.js";
import { fill } from "./template.js";

export const MAX_DEVICES = 1_000_000;
const MAX_GROUPS = 20_000;
export const MAX_ROWS = 1000;

const paths = z
  .union([z.string().min(1), z.array(z.string().min(1))])
  .transform((given) => [given].flat());

/** A device serves no other agent's subtrees, has no access tables of its own, and runs no commands. */
const isDeviceKey = (key: string): boolean =>
  !/^(?:agentx|proxies$|remoteAdmin$|extend$)/.test(key);

/** An agent's keys are validated later, after the defaults, the lab and the group are merged. */
const AGENT_KEYS = Object.keys(configSchema.shape).filter(isDeviceKey);
const deferredShape = (keys: readonly string[]): object =>
  Object.fromEntries(
    keys.map((key) => [key, deferred(configSchema.shape[key as keyof AgentOptions])]),
  );

const VERSION = "expected one or more of 1, 2c and 3";

/** `1`, `[1, 2c]` or `v1,v2c`. */
export const versionsSchema = z.preprocess(
  (given) =>
    [given]
      .flat()
      .flatMap((each) => String(each).toLowerCase().split(","))
      .map((word) => word.trim().replace(/^v/, "").replace(/^2$/, "2c")),
  z.array(z.enum(["1", "2c", "3"], VERSION)).min(1, VERSION),
);

const deviceShape = {
  live: z.boolean().default(false),
  writable: z.boolean().default(false),
  rows: z.int().min(0).max(MAX_ROWS).default(3),
  versions: versionsSchema.optional(),
  overrides: z.record(z.string(), overrideSchema).default({}),
  behaviours: z.array(behaviourSchema).default([]),
  faults: z.array(faultSchema).default([]),
};

const sharedShape = {
  seed: z.int().default(1),
  mibs: paths.default([]),
  mibPath: paths.default([]),
  ...deferredShape(AGENT_KEYS),
};

/** It becomes part of a host name. */
const groupName = z
  .string()
  .regex(
    /^[a-z][\w.-]{0,54}$/i,
    'expected a letter, then up to 54 letters, digits, "-", "_" or "."',
  );

/** How one device differs from its group. */
const exceptionSchema = z.strictObject({
  removed: z.boolean().optional(),
  overrides: deviceShape.overrides.unwrap().optional(),
  behaviours: deviceShape.behaviours.unwrap().optional(),
  faults: deviceShape.faults.unwrap().optional(),
});

export const groupSchema = z
  .strictObject({
    name: groupName.optional(),
    source: paths.default([]),
    count: z.int().min(1).max(MAX_DEVICES).default(1),
    range: z.enum(["ports", "addresses"]).default("ports"),
    first: z.int().min(1).max(MAX_DEVICES).optional(),
    except: z.record(z.string(), exceptionSchema).optional(),
    ...deviceShape,
    ...deferredShape(AGENT_KEYS.filter((key) => key !== "state")),
  })
  .refine((group) => group.source.length + Object.keys(group.overrides).length > 0, {
    path: ["source"],
    error: "missing; expected a recording, a folder or a MIB module, or else `overrides`",
  });

const labShape = {
  format: z.literal([1, "1"], "expected 1; a later format needs a later mibwright").optional(),
  ...sharedShape,
  devices: z
    .array(groupSchema)
    .min(1, "expected at least one group of devices")
    .max(MAX_GROUPS, `expected at most ${MAX_GROUPS} groups`),
  ...networkShape,
};

export type DeviceException = z.output<typeof exceptionSchema>;
export type GroupConfig = z.output<typeof groupSchema> & AgentOptions;
export type LabConfig = Omit<z.output<z.ZodObject<typeof labShape>>, "devices"> &
  AgentOptions & { readonly devices: readonly GroupConfig[] };

export const exceptionFor = ({ except }: GroupConfig, number: number): DeviceException =>
  except?.[number] ?? {};

/** Merges the agent's keys of several objects. Later ones win. */
export function agentOptionsOf(...layers: readonly object[]): AgentOptions {
  const entries = layers.flatMap((layer) => Object.entries(layer) as [string, unknown][]);
  return Object.fromEntries(
    entries.filter(([key, value]) => AGENT_KEYS.includes(key) && value !== undefined),
  );
}

/** `pathOf` returns where a key of the merged options was given. */
function checkAgent(
  options: AgentOptions,
  context: z.RefinementCtx,
  pathOf: (key: PropertyKey) => PropertyKey[],
): void {
  const { engineId } = options;
  const sample =
    typeof engineId === "string" ? { ...options, engineId: fill(engineId, 1) } : options;
  const result = checkSettings(configSchema, sample);
  for (const { path, message } of "issues" in result ? result.issues : []) {
    const issue = { code: "custom" as const, message, path: [...pathOf(path[0]!), ...path] };
    if (context.issues.some((other) => String(other.path) === String(issue.path))) continue;
    context.addIssue(issue);
  }
}

/** A name must lead to one group or one device. */
function checkNames(
  groups: readonly { readonly name?: string | undefined; readonly count: number }[],
  context: z.RefinementCtx,
): void {
  const places = new Map(groups.map(({ name }, at) => [name, at] as const).reverse());
  for (const [at, { name }] of groups.entries()) {
    if (name === undefined) continue;
    const report = (message: string): void =>
      context.addIssue({ code: "custom", path: ["devices", at, "name"], message });
    if (places.get(name) !== at) report(`devices[${places.get(name)!}] is also named ${name}`);
    const [, stem = "", number] = /^(.+)-([1-9]\d*)$/.exec(name) ?? [];
    const other = places.get(stem);
    if (other !== undefined && Number(number) <= groups[other]!.count)
      report(`${name} is also the name of a device of devices[${other}]`);
  }
}

/** `defaults` are those of `--config`. */
export function labSchema(defaults: AgentOptions = {}): z.ZodType<LabConfig> {
  const schema = z.strictObject(labShape).superRefine((lab, context) => {
    if (lab.devices.reduce((sum, { count }) => sum + count, 0) > MAX_DEVICES) {
      const message = `expected at most ${MAX_DEVICES} devices in all`;
      context.addIssue({ code: "custom", path: ["devices"], message });
    }
    checkNames(lab.devices, context);
    for (const [at, { at: start, for: length = 0, every }] of lab.scenario.entries()) {
      if (every !== undefined || start + length <= (lab.loop ?? Infinity)) continue;
      const message = "expected a step that ends within `loop`";
      context.addIssue({ code: "custom", path: ["scenario", at], message });
    }
    for (const [at, group] of lab.devices.entries()) {
      const options = agentOptionsOf(defaults, lab, group);
      checkAgent(options, context, (key) => (key in group ? ["devices", at] : []));
    }
  });
  return schema;
}

/** The options of one device, as a lab of one. */
export const deviceSchema = z
  .strictObject({ ...sharedShape, ...deviceShape })
  .superRefine((options, context) => checkAgent(agentOptionsOf(options), context, () => []));
