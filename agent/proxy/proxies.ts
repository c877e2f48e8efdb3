// Subtrees of far agents, served as the engine's own.
import { type Oid, parseOid, startsWith } from "../ber/oid.js";
import type { ProxyConfig } from "../config/proxies.js";
import { Claim } from "../delegation/registration.js";
import { addClaim, removeClaim } from "../delegation/registrations.js";
import type { Engine } from "../engine/engine.js";
import type { Registry } from "../handlers/registry.js";
import { checkProtocols } from "../security/availability.js";
import { UpstreamAgent } from "./upstream-agent.js";

/** Better than any that a subagent may ask for. */
const PRIORITY = -1;
const MIB_2 = [1, 3, 6, 1, 2, 1];
const SYSTEM_GROUP = [...MIB_2, 1];

export class Proxies {
  readonly regions: { readonly name: string; readonly context: string; readonly oid: Oid }[] = [];
  /** Entries that differ only in what they serve share one, so that a SET stays one SET. */
  readonly #agents = new Map<string, UpstreamAgent>();
  readonly #claims: { readonly context: string; readonly claim: Claim }[] = [];
  #closer: NodeJS.Timeout | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly registry: Registry,
    configs: readonly ProxyConfig[],
  ) {
    const users = configs.map(({ user }) => user);
    checkProtocols(users, (at) => ["proxies", at, "user"]);

    for (const { subtree, context, hideOwn, ...settings } of configs) {
      const key = JSON.stringify(settings);
      const agent = this.#agents.get(key) ?? new UpstreamAgent(engine, settings);
      this.#agents.set(key, agent);
      const oid = parseOid(subtree);
      this.regions.push({ name: subtree, context, oid });
      // A proxy of the system group, which every agent has, can only mean the far agent's.
      const hidesOwn = hideOwn ?? startsWith(oid, SYSTEM_GROUP);
      const timeout = settings.timeout * (settings.retries + 1);
      const claim = new Claim(oid, agent, { priority: PRIORITY, timeout, hidesOwn });
      addClaim(engine, context, claim);
      this.#claims.push({ context, claim });
      if (hideOwn === undefined && !hidesOwn) this.#warnOfMixing(claim, context);
    }
  }

  /** Requests in flight get as long as a handler would. */
  stop(): void {
    this.#closer ??= setTimeout(() => void this.close(), this.engine.limits.handlerTimeout);
  }

  async close(): Promise<void> {
    clearTimeout(this.#closer);
    for (const { context, claim } of this.#claims.splice(0))
      removeClaim(this.engine, context, claim);
    await Promise.all([...this.#agents.values()].map((agent) => agent.close()));
  }

  /** Both agents may well have a standard table, and a manager could not tell whose it gets. */
  #warnOfMixing({ name, oid }: Claim, context: string): void {
    if (!startsWith(oid, MIB_2) && !startsWith(MIB_2, oid)) return;
    const { instances: bindings, builtIn } = this.registry;
    const shown = [...bindings]
      .filter((binding) => binding.context === context && !builtIn.has(binding))
      .flatMap(({ subtrees }) => subtrees)
      .find(
        (own) =>
          own.oid.length > oid.length && startsWith(own.oid, oid) && startsWith(own.oid, MIB_2),
      );
    if (!shown) return;
    const advice = "set hideOwn to true or false, or give the proxy a context";
    const message = `${name}: this agent's own objects, such as ${shown.name}, hide the far agent's; ${advice}`;
    this.engine.events.emit("problem", { kind: "transport", message });
  }
}
