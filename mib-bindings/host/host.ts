import { type Agent, runtimeOf } from "../../agent/agent.js";
import { parseOid } from "../../agent/ber/oid.js";
import type { Mib } from "../../agent/base/descriptor.js";
import type { Handlers } from "../../agent/handlers/data/handlers.js";
import type { Served, ServeOptions } from "../../agent/handlers/served.js";
import type { Link } from "./kernel/link.js";
import { linkReader } from "./kernel/links.js";
import { readNetCounters } from "./kernel/net-counters.js";
import { Sampler, type ServedHost } from "./sampler.js";

/** One reading serves a walk of a group's scalars, or of tables that show the same things. */
const MAX_AGE = 500;
/** A reading rests in proportion to its cost, which keeps a walk linear, but no longer than this. */
const LONGEST_REST = 30_000;

/** Reads when a manager asks, and at no other time. */
export function onDemand<Reading>(read: () => Promise<Reading>): Sampler<Reading> {
  return new Sampler(read, MAX_AGE, LONGEST_REST);
}

/** What the groups of one call of `serveHost` share. */
export class Host {
  readonly counters = onDemand(readNetCounters);
  readonly links = onDemand(linkReader());
  readonly #releases: (() => void)[] = [];

  constructor(
    readonly agent: Agent,
    private readonly options: ServeOptions | undefined,
    private readonly ended: AbortSignal,
  ) {
    ended.addEventListener("abort", () => this.#releases.forEach((release) => release()));
  }

  /** Serves those of the objects that are not served yet. */
  serve<Objects, Notifications>(
    mib: Mib<Objects, Notifications>,
    handlers: Handlers<NoInfer<Objects>>,
  ): Served<Objects, Notifications> {
    const free = Object.entries(handlers).filter(([name]) => this.isFree(mib, name));
    const served = this.agent.serve(mib, Object.fromEntries(free) as typeof handlers, this.options);
    this.atEnd(() => served.withdraw());
    return served;
  }

  /** Runs a call that is public in its own right, with `serve` as above. */
  adopt(call: (agent: Agent) => ServedHost): void {
    const agent = Object.create(this.agent, { serve: { value: this.serve.bind(this) } }) as Agent;
    const served = call(agent);
    this.atEnd(() => served.withdraw());
  }

  /** The end may have come while a group was being loaded. */
  atEnd(release: () => void): void {
    if (this.ended.aborted) release();
    else this.#releases.push(release);
  }

  async linksByName(): Promise<Map<string, Link>> {
    const { links } = await this.links.latest();
    return new Map(links.map((link) => [link.name, link]));
  }

  isFree(mib: Mib, name: string): boolean {
    const tree = runtimeOf(this.agent).engine.contexts.get(this.options?.context ?? "");
    const oid = parseOid((mib.scalars[name] ?? mib.tables[name])!.oid);
    return !tree?.overlapping(oid);
  }
}
