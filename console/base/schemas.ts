// What the API answers. The OpenAPI document and the page's types are both made from these.
import * as z from "zod";
import { behaviourSchema, faultSchema } from "../../simulator/device/schema.js";

const named = {
  oid: z.string(),
  name: z.string().describe("By the loaded MIB modules, such as ifDescr.3."),
};

export const labInfoSchema = z.object({
  devices: z.int(),
  steerable: z.boolean().describe("False under `serve`, whose values are only read."),
  chassis: z.boolean(),
  range: z.string().optional().describe("The `range` of its last group."),
  sources: z
    .array(z.string())
    .optional()
    .describe("Those of the lab. Absent if devices cannot be added, nor the lab be saved."),
});

const nameOfOid = z.string().optional().describe("The name of its `oid`.");

export const scheduledFaultSchema = z.object({
  id: z.int(),
  name: nameOfOid,
  active: z.boolean().describe("False while it waits for its scheduled start."),
  fault: faultSchema,
});

export const runningBehaviourSchema = z.object({
  id: z.int(),
  name: nameOfOid,
  behaviour: behaviourSchema,
});

export const deviceSchema = z.object({
  number: z.int(),
  name: z.string().optional().describe("Its sysName."),
  addresses: z.array(z.string()),
  source: z.string(),
  uptime: z.int().describe("In hundredths of a second."),
  requests: z.int().describe("Since the start, with those that were lost or refused."),
  requestsPerSecond: z.number().describe("Over the last five seconds."),
  faults: z.array(scheduledFaultSchema),
});

export const valueSchema = z.object({
  ...named,
  type: z.string().describe("As on the wire, such as Gauge32; in the log also noSuchInstance."),
  value: z.union([z.string(), z.number(), z.null()]).describe("A Counter64 is a string of digits."),
  label: z.string().optional().describe("Of an enumeration."),
  hex: z.string().optional().describe("The octets of a string that is not plain UTF-8."),
  text: z.string().describe("As a person would read it, by its label or its DISPLAY-HINT."),
  units: z.string().optional(),
  rate: z.number().optional().describe("What it gains each second now. Only for one value."),
});

export const changeSchema = z.object({
  id: z.int(),
  time: z.iso.datetime(),
  type: z
    .enum(["set", "delete", "begin", "end", "add", "remove", "pull", "insert", "fail"])
    .describe(
      "A value was set or deleted, a fault or behaviour begun or ended, devices added or removed, or a card moved.",
    ),
  inForce: z.boolean().describe("False if a later change or a manager has replaced it."),
  device: z.int().optional(),
  deviceName: z.string().optional(),
  count: z.int().optional().describe("How many devices were added, from `device` on."),
  context: z.string().optional(),
  oid: z.string().optional(),
  name: z.string().optional().describe("Of the variable, or of the fault's or behaviour's `oid`."),
  value: valueSchema.optional(),
  fault: faultSchema.optional(),
  behaviour: behaviourSchema.optional(),
  card: z.string().optional(),
});

export const nodeSchema = z.object({
  ...named,
  kind: z.enum(["branch", "table", "scalar", "column"]),
  module: z.string().optional(),
  syntax: z.string().optional(),
  access: z.string().optional(),
  units: z.string().optional(),
  labels: z.array(z.string()).optional(),
  bits: z.array(z.string()).optional(),
  description: z.string().optional(),
});

export const treeSchema = z.object({
  node: nodeSchema.optional().describe("Absent for the root."),
  table: z.object(named).optional().describe("The table that the node is, or lies in."),
  children: z.array(nodeSchema),
  truncated: z.boolean(),
});

export const tableSchema = z.object({
  index: z.array(z.string()).describe("The names of the objects in its INDEX."),
  columns: z.array(nodeSchema),
  rows: z.array(
    z.object({
      index: z.string(),
      text: z.string().describe("The index, with its strings and labels as text."),
      cells: z.array(valueSchema.nullable()),
    }),
  ),
  next: z.string().nullable().describe("The `after` of the next page."),
});

export const missingOidSchema = z.object({
  ...named,
  instance: z
    .string()
    .describe("What to add: the OID itself, or for a walk an instance beneath it."),
  context: z.string(),
  count: z.int(),
  lastFrom: z.string(),
  lastAt: z.iso.datetime(),
});

export const notificationSchema = z.object({
  ...named,
  module: z.string(),
  objects: z.array(z.string()),
  indexed: z.boolean().describe("Whether it is about a row of a table."),
  description: z.string().optional(),
});

export const notifiedValueSchema = valueSchema.extend({ labels: z.array(z.string()).optional() });

const linkEndSchema = z.object({
  device: z.int(),
  name: z.string().optional().describe("The device's name in the lab, such as core-1."),
  ifIndex: z.int(),
  port: z.string(),
  load: z.number().describe("The share of the link's speed that this end sends now."),
});

export const linkSchema = z.object({
  id: z.int(),
  from: linkEndSchema,
  to: linkEndSchema,
  state: z.enum(["up", "down"]),
});

const mapNodeSchema = z.object({
  first: z.int().describe("It stands for the devices from `first` to `last`."),
  last: z.int(),
  label: z.string(),
  group: z.int().describe("The number of the first device of its group."),
  devices: z.int().describe("How many of them are in this process."),
  silent: z.int(),
  faulty: z.int().describe("How many others have an active fault."),
});

const mapEdgeSchema = z.object({
  id: z.string(),
  from: z.int().describe("The `first` of a node."),
  to: z.int(),
  count: z.int().describe("How many links it stands for."),
  down: z.int(),
  load: z.number().describe("The highest of their loads."),
  link: linkSchema.optional().describe("Present if it stands for one link."),
});

export const mapSchema = z.object({ nodes: z.array(mapNodeSchema), edges: z.array(mapEdgeSchema) });

export const scenarioSchema = z.object({
  position: z.number().describe("Milliseconds since it began, or since its loop last did."),
  length: z.number(),
  loops: z.boolean(),
  steps: z.array(
    z.object({
      at: z.number(),
      device: z.string(),
      text: z.string().describe("What it does, without its values."),
      state: z.enum(["waiting", "active", "done"]),
    }),
  ),
});

export const deliverySchema = z.object({
  target: z.string(),
  status: z.string(),
  reason: z.string().optional(),
});

export const logEntrySchema = z.object({
  id: z.int().describe("Greater for each later entry, even if the clock is set back."),
  kind: z.enum(["request", "notification"]),
  device: z.int(),
  time: z.iso.datetime(),
  from: z.string().optional(),
  to: z.string().optional().describe("A notification's target. It has one entry for each."),
  version: z.string().optional(),
  user: z.string().optional(),
  context: z.string().optional(),
  operation: z.string().optional().describe("Absent if the message could not be read."),
  notification: z.object(named).optional(),
  asked: z.array(valueSchema),
  answer: z.array(valueSchema).describe("The response's varbinds, or a notification's."),
  omitted: z.int().describe("How many varbinds were left out of `asked` and `answer`."),
  status: z
    .string()
    .describe("noError, an SNMP error, refused, lost, or the status of a notification's delivery."),
  errorIndex: z.int().optional(),
  reason: z.string().optional().describe("Why it was refused or lost, such as unknown-community."),
  explanation: z.string().optional(),
  delay: z.number().optional().describe("The milliseconds for which a fault held the answer."),
  failed: z
    .boolean()
    .describe("Whether it met an error, asked for a missing OID, or was not delivered."),
});

export const cardSchema = z.object({
  address: z.string(),
  type: z.string(),
  version: z.int(),
  softwareVersion: z.int().describe("An upload changes it."),
  serialNumber: z.string(),
  name: z.string().optional(),
  state: z.string().describe("A module's state, or else pulled or ignored."),
  reason: z.string(),
});

export const chassisEventSchema = z.object({
  time: z.iso.datetime(),
  type: z.string().describe("Such as signedOn, stateChanged or ignored."),
  address: z.string().optional().describe("Absent for an event of the manager."),
  identifier: z.int().optional().describe("The module's jmoMmModGenStIdentifier."),
  state: z.string().optional(),
  text: z.string(),
});

export type LabInfo = z.output<typeof labInfoSchema>;
export type ApiFault = z.output<typeof scheduledFaultSchema>;
export type ApiBehaviour = z.output<typeof runningBehaviourSchema>;
export type ApiDevice = z.output<typeof deviceSchema>;
export type ApiValue = z.output<typeof valueSchema>;
export type ApiChange = z.output<typeof changeSchema>;
export type ApiNode = z.output<typeof nodeSchema>;
export type ApiTree = z.output<typeof treeSchema>;
export type ApiTable = z.output<typeof tableSchema>;
export type ApiMissingOid = z.output<typeof missingOidSchema>;
export type ApiNotification = z.output<typeof notificationSchema>;
export type ApiNotifiedValue = z.output<typeof notifiedValueSchema>;
export type ApiLink = z.output<typeof linkSchema>;
export type ApiMap = z.output<typeof mapSchema>;
export type ApiMapNode = z.output<typeof mapNodeSchema>;
export type ApiMapEdge = z.output<typeof mapEdgeSchema>;
export type ApiScenario = z.output<typeof scenarioSchema>;
export type ApiDelivery = z.output<typeof deliverySchema>;
export type ApiLogEntry = z.output<typeof logEntrySchema>;
export type ApiChassisEvent = z.output<typeof chassisEventSchema>;
export type ApiCard = z.output<typeof cardSchema>;
