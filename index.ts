import { type Agent, agentOf } from "./agent/agent.js";
import { type AgentOptions, configSchema } from "./agent/config/schema.js";
import { Runtime } from "./agent/runtime.js";
import { serveBuiltIns } from "./mib-bindings/built-in.js";
import { parseSettings } from "./support/settings.js";

export type { Agent, AgentOptions };
export type { AgentEvents, Listener, Problem, Refusal } from "./agent/base/events.js";
export { type ErrorStatus, SnmpError } from "./agent/message/status.js";
export { raw, type Raw } from "./agent/handlers/values/raw.js";
export type { Delivery } from "./agent/base/delivery.js";
export type {
  Access,
  BaseType,
  Mib,
  ReadOnly,
  ReadWrite,
  Table,
  WriteOnly,
} from "./agent/base/descriptor.js";
export type { Requester } from "./agent/base/requester.js";
// The other entry points use these too, so a user's declarations must be able to name them.
export type { Exact, ExactRow, Given, GivenRow } from "./agent/handlers/data/given.js";
export type { Handlers, Persistence, RowChange } from "./agent/handlers/data/handlers.js";
export type { FixedOid } from "./agent/handlers/plain-oids.js";
export type { KeyOf, RowOf, Served, TableName, ValueOf } from "./agent/handlers/served.js";
export type { HostGroup } from "./mib-bindings/host/group-names.js";
export { serveHostResources } from "./mib-bindings/host/host-resources.js";
export { serveInterfaces } from "./mib-bindings/host/interfaces.js";
export type { HostOptions, ServedHost } from "./mib-bindings/host/options.js";
export { serveHost } from "./mib-bindings/host/serve-host.js";

/** An agent that serves the system group and its own counters. It opens nothing until `start`. */
export function createAgent(options: AgentOptions = {}): Agent {
  const runtime = new Runtime(parseSettings(configSchema, options, "createAgent"));
  serveBuiltIns(runtime, options.system);
  return agentOf(runtime);
}
