import type { RemoteRows } from "../agent/administration.js";
import type { AgentOptions } from "../agent/config/schema.js";
import { sendAuthenticationTraps } from "../agent/notify/authentication-traps.js";
import type { Runtime } from "../agent/runtime.js";
import { InputError } from "../support/errors.js";
import { serveAccessTables, warnOfUnusedRows } from "./agent-tables/access-tables.js";
import { serveEngine } from "./agent-tables/engine.js";
import { serveNotificationLog } from "./agent-tables/notification-log.js";
import { serveSystem } from "./system/system.js";

/** Serves the modules that describe the agent itself. */
export function serveBuiltIns(runtime: Runtime, given?: AgentOptions["system"]): void {
  const { engine, registry, notifier, config } = runtime;
  const system = serveSystem(runtime, given);
  const isEnabled = (): boolean => system.get("snmpEnableAuthenTraps") === "enabled";
  sendAuthenticationTraps(engine.events, notifier, isEnabled);

  serveEngine(runtime);
  if (config.remoteAdmin) serveWritableAtStart(runtime);
  else {
    serveAccessTables(runtime, (mib, handlers) => registry.serveBuiltIn(mib, handlers));
    engine.events.once("started", () => warnOfUnusedRows(runtime));
  }
  serveNotificationLog(runtime);
  serveOptionalModules(runtime);
}

/** Their code is loaded only if they are configured. `start` waits for it. */
function serveOptionalModules(runtime: Runtime): void {
  const { engine, config } = runtime;
  if (config.extend) throw new InputError("extend: only `mibwright serve` runs commands");
  if (config.rmon || config.schedule)
    engine.load(async () => (await import("./automation.js")).automateAgent(runtime));
  if (config.agentxMaster !== undefined)
    engine.load(async () => (await import("./agent-tables/agentx.js")).serveAgentx(runtime));
}

function serveWritableAtStart(runtime: Runtime): void {
  // Not a rule of the schema, which also checks a file that --state completes.
  if (runtime.config.state === undefined) {
    throw new InputError("remoteAdmin: it needs state, a folder for what managers write");
  }
  let served: RemoteRows | undefined;
  runtime.administration.onStart = async () => {
    const { RemoteAdmin } = await import("./agent-tables/remote-admin/remote-admin.js");
    return (served ??= new RemoteAdmin(runtime));
  };
}
