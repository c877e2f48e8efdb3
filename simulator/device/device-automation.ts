// RMON's alarms and scheduled SETs in a simulated device. Each context has tables of its own.
import { parseOid } from "../../agent/ber/oid.js";
import { ModuleInstance } from "../../agent/handlers/module-instance.js";
import { ModuleShape } from "../../agent/handlers/module-shape.js";
import { mergeNested } from "../../agent/handlers/nested-subtrees.js";
import { ServedModule } from "../../agent/handlers/served-module.js";
import { ignore } from "../../agent/base/pending.js";
import type { Notification } from "../../agent/message/notification.js";
import type { Runtime } from "../../agent/runtime.js";
import type { Subtree } from "../../agent/tree/subtree.js";
import { serveAutomation } from "../../mib-bindings/automation.js";
import { OWNED_SECTION } from "../../mib-bindings/owned-rows/owned-table.js";
import type { Service, AutomationHost } from "../../mib-bindings/owned-rows/automation-host.js";
import type { Contexts } from "./contexts.js";
import type { RequestRouter } from "./request-router.js";
import type { Variables } from "./variables.js";

interface Device extends Runtime {
  readonly contexts: Contexts;
  readonly settings: { readonly router: RequestRouter | undefined };
  onReboot: (() => void) | undefined;
  announce(notification: Notification): void;
}

/** Call it before the device starts. */
export function automateDevice(runtime: Device): void {
  const { engine, contexts } = runtime;
  const services: Service[] = [];
  const stop = (): void => {
    for (const service of services) service.stop();
  };
  const start = (some: readonly Service[]): void => {
    if (runtime.running) for (const service of some) service.start();
  };

  contexts.subtreesOf = (variables) => {
    const subtrees: Subtree[] = [variables];
    const added = serveAutomation(hostOf(runtime, variables, subtrees));
    services.push(...added);
    start(added);
    return mergeNested(subtrees);
  };
  engine.events.once("started", () => {
    start(services);
    // A context is opened at its first request, but stored rows must run without one.
    for (const section of engine.store?.sectionNames() ?? []) {
      if (OWNED_SECTION.test(section)) contexts.tree(section.replace(OWNED_SECTION, ""));
    }
  });
  runtime.onReboot = () => {
    stop();
    start(services);
  };
  runtime.beforeClose.add(() => {
    stop();
    return Promise.resolve();
  });
}

/** What is served there is added to `subtrees`. */
function hostOf(runtime: Device, variables: Variables, subtrees: Subtree[]): AutomationHost {
  const { context } = variables;
  const notify = (notification: Notification): Promise<[]> => {
    runtime.announce(notification);
    return Promise.resolve([]);
  };
  return {
    runtime,
    context,
    isOpen: runtime.settings.router?.isOpen ?? false,
    hasStorage: true,
    serve(mib, handlers) {
      const instance = new ModuleInstance(runtime.engine, ModuleShape.of(mib), context, handlers);
      subtrees.push(...instance.subtrees);
      // The source's own rows of these tables would mix with the live ones.
      for (const [name, { oid }] of Object.entries(mib.tables)) {
        if (name in handlers) variables.remove(parseOid(oid));
      }
      return new ServedModule(instance, { notify, withdraw: ignore }) as never;
    },
    notify: (notification) => void notify(notification),
  };
}
