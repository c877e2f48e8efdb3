// Subtrees of far agents, served as the engine's own.
import { type Oid, parseOid, startsWith } from "../ber/oid.js";
import type { ProxyConfig } from "../config/proxies.js";
import { Claim } from "../delegation/claim.js";
import { addClaim, removeClaim } from "../delegation/claims.js";
import type { Engine } from "../engine/engine.js";
import { FarAgent } from "./far-agent.js";

/** Better than any that a subagent may ask for. */
const PRIORITY = -1;
const SYSTEM_GROUP = [1, 3, 6, 1, 2, 1, 1];

export class Proxies {
  readonly regions: { readonly name: string; readonly context: string; readonly oid: Oid }[] = [];
  /** Entries that differ only in what they serve share one, so that a SET stays one SET. */
  readonly #agents = new Map<string, FarAgent>();
  readonly #claims: { readonly context: string; readonly claim: Claim }[] = [];
  #closer: NodeJS.Timeout | undefined;

  constructor(
    private readonly engine: Engine,
    configs: readonly ProxyConfig[],
  ) {
    for (const { subtree, context, ...settings } of configs) {
      const key = JSON.stringify(settings);
      const agent = this.#agents.get(key) ?? new FarAgent(engine, settings);
      this.#agents.set(key, agent);
      const oid = parseOid(subtree);
      this.regions.push({ name: subtree, context, oid });
      const terms = { priority: PRIORITY, timeout: settings.timeout * (settings.retries + 1) };
      for (const each of [oid, ...this.#replaced(oid, context)]) {
        const claim = new Claim(each, agent, terms);
        if (addClaim(engine, context, claim)) this.#claims.push({ context, claim });
      }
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

  /** Our own objects stay ours, but a proxy of the system group can only mean the far agent's. */
  #replaced(oid: Oid, context: string): Oid[] {
    if (!startsWith(oid, SYSTEM_GROUP)) return [];
    const own = this.engine.contexts.get(context)?.subtrees ?? [];
    return own.map((subtree) => subtree.oid).filter((each) => startsWith(each, oid));
  }
}
