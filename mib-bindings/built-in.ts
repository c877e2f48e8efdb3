import { sendAuthenticationTraps } from "../agent/notify/authentication-traps.js";
import type { Runtime } from "../agent/runtime.js";
import { serveSystem } from "./system.js";

/** Serves the modules that describe the agent itself. */
export function serveBuiltIns(runtime: Runtime): void {
  const system = serveSystem(runtime);
  const isEnabled = (): boolean => system.get("snmpEnableAuthenTraps") === "enabled";
  sendAuthenticationTraps(runtime.engine.events, runtime.notifier, isEnabled);
}
