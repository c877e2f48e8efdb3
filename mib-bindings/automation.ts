// The modules with which managers make an agent act by itself: RMON's alarms, and scheduled SETs.
import type { Runtime } from "../agent/runtime.js";
import type { Service, AutomationHost } from "./owned-rows/automation-host.js";
import { serveRmon } from "./rmon/rmon.js";
import { serveSchedule } from "./schedule/schedule.js";

/** Serves those that are configured. The caller starts and stops them. */
export function serveAutomation(host: AutomationHost): Service[] {
  const { rmon, schedule } = host.runtime.config;
  return [...(rmon ? [serveRmon(host)] : []), ...(schedule ? [serveSchedule(host)] : [])];
}

export function automateAgent(runtime: Runtime): void {
  const { engine, registry, config } = runtime;
  const services = serveAutomation({
    runtime,
    context: "",
    isOpen: false,
    hasStorage: config.state !== undefined,
    // Built-in modules are not offered to an AgentX master, whose managers' rights are unknown here.
    serve: (mib, handlers) => registry.serveBuiltIn(mib, handlers),
    notify: (notification, name) => void registry.notify(notification, name),
  });
  engine.events.once("started", () => {
    for (const service of services) service.start();
  });
  runtime.beforeClose.add(() => {
    for (const service of services) service.stop();
    return Promise.resolve();
  });
}
