// Subtrees of upstream agents, served as the engine's own.
import { settingsError, type SettingsIssue } from "../../support/settings.js";
import { type Oid, parseOid, startsWith } from "../ber/oid.js";
import type { ProxyConfig } from "../config/proxies.js";
import { Registration } from "../delegation/registration.js";
import { addRegistration, removeRegistration } from "../delegation/registrations.js";
import type { Engine } from "../engine/engine.js";
import type { Registry } from "../handlers/registry.js";
import { checkProtocols } from "../security/availability.js";
import { UpstreamAgent } from "./upstream-agent.js";

/** It wins over any priority that a subagent can register. */
const PRIORITY = -1;
const MIB_2 = [1, 3, 6, 1, 2, 1];
const SYSTEM_GROUP = [...MIB_2, 1];
/** Where any agent describes its own host: mib-2, and UCD-SNMP-MIB. */
const HOST_TREES = [MIB_2, [1, 3, 6, 1, 4, 1, 2021]];

export class Proxies {
  readonly regions: { readonly name: string; readonly context: string; readonly oid: Oid }[] = [];
  /** Entries that differ only in what they serve share an upstream agent, so a SET is not split. */
  readonly #agents = new Map<string, UpstreamAgent>();
  readonly #registrations: { readonly context: string; readonly registration: Registration }[] = [];
  #closer: NodeJS.Timeout | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly registry: Registry,
    private readonly configs: readonly ProxyConfig[],
  ) {
    const users = configs.map(({ user }) => user);
    checkProtocols(users, (at) => ["proxies", at, "user"]);
    const conflicts = this.#conflicts();
    if (conflicts.length > 0) throw settingsError(conflicts, () => "");

    for (const { subtree, context, hideOwn, ...settings } of configs) {
      const key = JSON.stringify(settings);
      const agent = this.#agents.get(key) ?? new UpstreamAgent(engine, settings);
      this.#agents.set(key, agent);
      const oid = parseOid(subtree);
      this.regions.push({ name: subtree, context, oid });
      // Every agent has a system group, so a proxy of it must be meant to replace ours.
      const hidesOwn = hideOwn ?? startsWith(oid, SYSTEM_GROUP);
      const timeout = settings.timeout * (settings.retries + 1);
      const registration = new Registration(oid, agent, { priority: PRIORITY, timeout, hidesOwn });
      addRegistration(engine, context, registration);
      this.#registrations.push({ context, registration });
    }
    registry.observers.add(this.#onServe);
  }

  /** Requests in flight get `handlerTimeout` to finish. */
  stop(): void {
    this.#closer ??= setTimeout(() => void this.close(), this.engine.limits.handlerTimeout);
  }

  async close(): Promise<void> {
    clearTimeout(this.#closer);
    this.registry.observers.delete(this.#onServe);
    for (const { context, registration } of this.#registrations.splice(0))
      removeRegistration(this.engine, context, registration);
    await Promise.all([...this.#agents.values()].map((agent) => agent.close()));
  }

  readonly #onServe = (_instance: unknown, isServed: boolean): void => {
    for (const { path, message } of isServed ? this.#conflicts() : []) {
      const object = `proxies[${String(path[1])}]`;
      this.engine.events.reportLimited(object, () => ({
        kind: "transport",
        message: `${object}: ${message}`,
      }));
    }
  };

  /** Both agents may have a standard table, and a manager could not tell whose it gets. */
  #conflicts(): SettingsIssue[] {
    const { instances, builtIn } = this.registry;
    return this.configs.flatMap(({ subtree, context, hideOwn }, at) => {
      const root = parseOid(subtree);
      if (hideOwn !== undefined || startsWith(root, SYSTEM_GROUP)) return [];
      const isInside = ({ oid }: { oid: Oid }): boolean =>
        oid.length > root.length &&
        startsWith(oid, root) &&
        HOST_TREES.some((tree) => startsWith(oid, tree));
      const own = [...instances]
        .filter((instance) => instance.context === context && !builtIn.has(instance))
        .flatMap(({ subtrees }) => subtrees)
        .find(isInside);
      if (!own) return [];
      const message =
        `this agent's own objects in ${subtree}, such as ${own.name}, would be mixed with the upstream agent's; ` +
        "set hideOwn to true or false, or give the proxy a context of its own";
      return { path: ["proxies", at], message };
    });
  }
}
