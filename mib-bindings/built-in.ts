import type { Runtime } from "../agent/runtime.js";
import { serveSystem } from "./system.js";

/** Serves the modules that describe the agent itself. */
export function serveBuiltIns(runtime: Runtime): void {
  serveSystem(runtime);
}
