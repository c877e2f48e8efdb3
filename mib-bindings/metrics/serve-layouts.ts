// Serves entries of the MIB file as any program serves a module: by `agent.serve`.
import type { Agent } from "../../agent/agent.js";
import type { IfUntyped } from "../../agent/handlers/served.js";
import type { Catalogue } from "./mib/catalogue.js";
import { describe } from "./mib/descriptor.js";
import type { Layout } from "./mib/layout.js";

export type UntypedServed = IfUntyped<unknown> & { withdraw(): void };

/** The module that a call to `serveValues` or `serveMetrics` builds, and where it is served. */
export interface ModuleHost {
  readonly agent: Agent;
  readonly catalogue: Catalogue;
  readonly context: string | undefined;
}

export function serveLayouts(
  { agent, catalogue, context }: ModuleHost,
  layouts: readonly Layout[],
  handlers: object,
): UntypedServed {
  return agent.serve(describe(catalogue, layouts), handlers, { context });
}
