import { sendAuthenticationTraps } from "../agent/notify/authentication-traps.js";
import type { Runtime } from "../agent/runtime.js";
import { serveEngine } from "./agent-tables/engine.js";
import { serveNotificationLog } from "./agent-tables/notification-log.js";
import { serveNotification } from "./agent-tables/notification.js";
import { serveTargets } from "./agent-tables/targets.js";
import { serveVacm } from "./agent-tables/vacm.js";
import { serveSystem } from "./system/system.js";

/** Serves the modules that describe the agent itself. */
export function serveBuiltIns(runtime: Runtime): void {
  const { engine, registry, administration, notifier } = runtime;
  const system = serveSystem(runtime);
  const isEnabled = (): boolean => system.get("snmpEnableAuthenTraps") === "enabled";
  sendAuthenticationTraps(engine.events, notifier, isEnabled);

  serveEngine(runtime);
  serveVacm(runtime);
  serveTargets(runtime);
  serveNotification(runtime);
  serveNotificationLog(runtime);

  // Their tables show a change of access or of contexts at once, not when their lists grow old.
  const tables = [...registry.bindings].flatMap(({ live }) => [...live.values()]);
  const refresh = (): void => {
    for (const table of tables) table.invalidate?.();
  };
  administration.onChange = refresh;
  registry.observers.add(refresh);
}
