import type { Runtime } from "../../agent/runtime.js";
import { serveNotification } from "./notification.js";
import type { Serve } from "./rows.js";
import { serveTargets } from "./targets.js";
import { serveUsers } from "./users.js";
import { serveVacm } from "./vacm.js";

/** Serves the modules of users, access rules, communities and targets. */
export function serveAccessTables(runtime: Runtime, serve: Serve): void {
  const { registry, administration } = runtime;
  serveUsers(runtime, serve);
  serveVacm(runtime, serve);
  serveTargets(runtime, serve);
  serveNotification(runtime, serve);

  // The tables show a change of access or of contexts at once, without waiting for their cache to
  // expire.
  const own = [...registry.instances].filter((instance) => registry.builtIn.has(instance));
  const tables = own.flatMap(({ live }) => [...live.values()]);
  const refresh = (): void => {
    for (const table of tables) table.invalidate?.();
  };
  administration.onChange = refresh;
  registry.observers.add(refresh);
}

/** The prefix of the store's sections that hold managers' rows of these tables. */
export const MANAGERS_SECTION = "remoteAdmin/";

/** Without `remoteAdmin`, the configured passwords apply again, which the operator should know. */
export function warnOfUnusedRows({ engine }: Runtime): void {
  if (!engine.store?.sectionNames().some((name) => name.startsWith(MANAGERS_SECTION))) return;
  const message =
    "remoteAdmin is off, so the users, keys, access and targets that managers wrote are not applied; they stay stored";
  engine.events.emit("problem", { kind: "state", message });
}
