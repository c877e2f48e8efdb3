// What the handlers of one call of `serveHost`, `serveInterfaces` or `serveHostResources` share.
import { setMaxListeners } from "node:events";
import { type Agent, runtimeOf } from "../../agent/agent.js";
import type { Mib } from "../../agent/base/descriptor.js";
import { parseOid } from "../../agent/ber/oid.js";
import type { Handlers } from "../../agent/handlers/data/handlers.js";
import type { Served } from "../../agent/handlers/served.js";
import { StoredMap } from "../../agent/state/stored-map.js";
import { FileSystems } from "./file-systems.js";
import { IndexAllocator } from "./index-allocator.js";
import type { Link } from "./kernel/link.js";
import { linkReader } from "./kernel/links.js";
import { readNetCounters } from "./kernel/net-counters.js";
import { type HostOptions, type NameFilter, nameFilter, type ServedHost } from "./options.js";
import { onDemand } from "./sampler.js";

/** The greatest dskIndex, diskIOIndex and sensor index. */
const MAX_INDEX = 65535;

/** By agent, because tables that different calls serve refer to each other's rows. */
const allocators = new WeakMap<Agent, Map<string, IndexAllocator>>();

/** The host as one call serves it: the options, the shared readings, and what to release at the end. */
export class Host {
  readonly context: string;
  readonly isHiddenInterface: NameFilter;
  readonly counters = onDemand(readNetCounters);
  readonly links;
  readonly fileSystems;
  /** What the call returns. */
  readonly handle: ServedHost = { withdraw: () => this.#ending.abort() };
  readonly #ending = new AbortController();

  /** `onConflict` says what to do about an object that the agent serves already. */
  constructor(
    readonly agent: Agent,
    { context = "", hideInterfaces, hideMounts }: HostOptions = {},
    private readonly onConflict: "skip" | "throw",
  ) {
    this.context = context;
    this.isHiddenInterface = nameFilter("hideInterfaces", hideInterfaces);
    this.links = onDemand(linkReader(this.isHiddenInterface));
    const isHiddenMount = nameFilter("hideMounts", hideMounts);
    const fileSystems = new FileSystems(this.indexes("mounts"), isHiddenMount, this.ended);
    this.fileSystems = onDemand(() => fileSystems.list());

    setMaxListeners(0, this.ended);
    const withdraw = (): void => this.handle.withdraw();
    agent.on("closed", withdraw);
    this.atEnd(() => agent.off("closed", withdraw));
  }

  /** Aborts when the objects are withdrawn, or the agent is closed. */
  get ended(): AbortSignal {
    return this.#ending.signal;
  }

  /** As `agent.serve`, until the end. */
  serve<Objects, Notifications>(
    mib: Mib<Objects, Notifications>,
    handlers: Handlers<NoInfer<Objects>>,
  ): Served<Objects, Notifications> {
    const wanted = Object.entries(handlers).filter(
      ([name]) => this.onConflict === "throw" || this.isFree(mib, name),
    );
    const { context } = this;
    const served = this.agent.serve(mib, Object.fromEntries(wanted) as typeof handlers, {
      context,
    });
    this.atEnd(() => served.withdraw());
    return served;
  }

  /** Whether the agent does not serve an object yet. */
  isFree(mib: Mib, name: string): boolean {
    const tree = runtimeOf(this.agent).engine.contexts.get(this.context);
    const oid = parseOid((mib.scalars[name] ?? mib.tables[name])!.oid);
    return !tree?.overlapping(oid);
  }

  /** Runs `release` at the end, or at once if the end came while a group was being loaded. */
  atEnd(release: () => void): void {
    if (this.ended.aborted) release();
    else this.ended.addEventListener("abort", release);
  }

  /** Values that survive a restart if the agent has a state folder. */
  stored<Value>(name: string): StoredMap<Value> {
    return new StoredMap(runtimeOf(this.agent).engine, `host.${name}`);
  }

  /** The agent's stored indexes for one kind of row. */
  indexes(kind: "mounts" | "disks" | "sensors"): IndexAllocator {
    const byKind = allocators.get(this.agent) ?? new Map<string, IndexAllocator>();
    allocators.set(this.agent, byKind);
    if (!byKind.has(kind)) byKind.set(kind, new IndexAllocator(MAX_INDEX, this.stored(kind)));
    return byKind.get(kind)!;
  }

  /** The interfaces that are not hidden. */
  async linksByName(): Promise<Map<string, Link>> {
    const { links } = await this.links.latest();
    return new Map(links.map((link) => [link.name, link]));
  }
}
