// The console's access to the devices of one thread. Arguments and results are plain data.
import { setImmediate as nextTurn } from "node:timers/promises";
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { BehaviourConfig, FaultConfig } from "../../simulator/device/schema.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { GivenValue } from "../../simulator/base/public.js";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { NotFound } from "../base/not-found.js";
import type { ApiBehaviour, ApiDevice } from "../base/schemas.js";
import { type LogEntry, type LogRecord, toLogEntry } from "./log-entries.js";
import { type LogBatch, type LogFilter, TrafficLog } from "./traffic-log.js";
import { type MissingOid, MissingOids } from "./missing-oids.js";
import { type Chunk, readBranches, readChunk, type ReadRange, withoutSecrets } from "./reading.js";
import type { ObservedAgent, GetNext } from "./observed-agent.js";
import { Secrets } from "./secrets.js";
import { TrafficTap } from "./traffic-tap.js";

/** A device may run this many faults, and as many behaviours. */
const MAX_RUNNING = 1000;
const DEVICES_PER_TURN = 1000;

export interface DeviceQuery {
  readonly search: string;
  readonly faulty: boolean;
  readonly after: number;
  readonly limit: number;
}

/** One context of one device. */
export interface DeviceContext {
  readonly device: number;
  readonly context: string;
}

/** The MIB modules that devices were given, and where their imports are. */
export interface Modules {
  readonly sources: readonly string[];
  readonly path: readonly string[];
}

export class Probe {
  readonly #log: TrafficLog;
  readonly #secrets = new Secrets();
  readonly #missing = new MissingOids();
  /** By number, ascending. */
  readonly #taps: ReadonlyMap<number, TrafficTap>;

  constructor(
    agents: readonly ObservedAgent[],
    private readonly modules: Modules = { sources: [], path: [] },
  ) {
    this.#log = new TrafficLog(agents.map(({ number }) => number));
    for (const { runtime } of agents) this.#secrets.addConfigured(runtime.config);
    const state = { log: this.#log, missing: this.#missing };
    this.#taps = new Map(agents.map((each) => [each.number, new TrafficTap(each, state)]));
  }

  inventory(): { numbers: number[]; modules: Modules } {
    return { numbers: [...this.#taps.keys()], modules: this.modules };
  }

  /** Hides these subtrees too, besides the secrets that every probe knows. */
  hide(subtrees: readonly Oid[]): void {
    this.#secrets.subtrees = subtrees;
  }

  async devices({
    search,
    faulty,
    after,
    limit,
  }: DeviceQuery): Promise<{ total: number; devices: ApiDevice[] }> {
    const words = search.toLowerCase().split(/\s+/).filter(Boolean);
    const devices: ApiDevice[] = [];
    let [seen, total] = [0, 0];
    for (const { agent } of this.#taps.values()) {
      if (++seen % DEVICES_PER_TURN === 0) await nextTurn();
      if ((faulty && !agent.device?.faults.length) || !matchesSearch(agent, words)) continue;
      total++;
      if (agent.number > after && devices.length < limit) devices.push(this.device(agent.number));
    }
    return { total, devices };
  }

  /** `context` picks the file whose sysName is given. */
  device(number: number, context = ""): ApiDevice {
    const { agent, requests, requestsPerSecond } = this.#taps.get(number)!;
    const { addresses, source, device, runtime } = agent;
    const faults = (device?.faults ?? []).map(({ id, isActive, config }) => ({
      id,
      active: isActive,
      fault: config,
    }));
    return {
      number,
      name: agent.sysName(context),
      addresses: [...addresses],
      source,
      uptime: runtime.engine.uptime,
      requests,
      requestsPerSecond,
      faults,
    };
  }

  contexts(device: number): { all: readonly string[]; default: string | undefined } {
    const { contexts, defaultContext } = this.#agent(device);
    return { all: contexts, default: defaultContext };
  }

  async read(target: DeviceContext, range: ReadRange): Promise<Chunk> {
    return readChunk(await this.#open(target), range);
  }

  async branches(target: DeviceContext, under: Oid, limit: number): Promise<Oid[]> {
    return readBranches(await this.#open(target), under, limit);
  }

  set(target: DeviceContext, oid: Oid, given: GivenValue): void {
    this.#simulated(target.device).set(formatOid(oid), given, this.#contextOf(target));
  }

  /** Without a context, an error or a flap is for the default file, and the others for the whole device. */
  addFault(target: DeviceContext, fault: FaultConfig): number {
    const device = this.#simulated(target.device);
    checkLimit(device.faults, "faults");
    const needsContext = fault.type === "error" || fault.type === "flap" || target.context !== "";
    const isScoped = needsContext && fault.type !== "reboot";
    device.prepareFault(isScoped ? this.#inContext(target, fault) : fault)();
    return device.lastId;
  }

  behaviours(number: number): ApiBehaviour[] {
    const running = this.#agent(number).device?.behaviours ?? [];
    return running.map(({ id, config }) => ({ id, behaviour: config }));
  }

  addBehaviour(target: DeviceContext, behaviour: BehaviourConfig): number {
    const device = this.#simulated(target.device);
    checkLimit(device.behaviours, "behaviours");
    device.addBehaviour(this.#inContext(target, behaviour));
    return device.lastId;
  }

  end(number: number, kind: "faults" | "behaviours", id: number): void {
    const running = this.#simulated(number)[kind].find((each) => each.id === id);
    if (!running)
      throw new NotFound(`device ${number} has no ${kind.slice(0, -1)} ${id}: it may have ended`);
    running.end();
  }

  notify(number: number, oid: Oid, values: Record<string, GivenValue>): Promise<Delivery[]> {
    return this.#simulated(number).notify(formatOid(oid), values);
  }

  /** Leaves out secrets, OIDs that were added since, and those that only a view or a fault hid. */
  async missingOids(device: number): Promise<(MissingOid & { hasValue: boolean })[]> {
    const agent = this.#agent(device);
    const result = [];
    for (const missing of this.#missing.of(agent)) {
      const { oid, context, isSubtree } = missing;
      if (this.#secrets.subtreeOf(oid)) continue;
      const getNext = await agent.open(context);
      const { varbinds } = await readChunk(getNext, { under: oid, limit: 1 });
      const hasValue = varbinds[0]?.oid.length === oid.length;
      const isFound = isSubtree ? startsWith((await getNext(oid))?.oid ?? [], oid) : hasValue;
      if (!isFound) result.push({ ...missing, hasValue });
    }
    return result;
  }

  clearMissingOids(device: number): void {
    this.#missing.clear(this.#agent(device));
  }

  recent(filter: LogFilter, limit: number): LogEntry[] {
    return this.#toEntries(this.#log.recent(filter).slice(-limit));
  }

  subscribe(id: number, filter: LogFilter, replay: boolean): void {
    this.#log.subscribe(id, filter, replay);
  }

  take(id: number, limit: number): LogBatch<LogEntry> {
    const { entries, skipped } = this.#log.take(id, limit);
    return { entries: this.#toEntries(entries), skipped };
  }

  unsubscribe(id: number): void {
    this.#log.unsubscribe(id);
  }

  #toEntries(records: readonly LogRecord[]): LogEntry[] {
    return records.map((record) => toLogEntry(record, this.#secrets));
  }

  #agent(number: number): ObservedAgent {
    return this.#taps.get(number)!.agent;
  }

  /** The routes that change a device are not offered for a real agent. */
  #simulated(number: number): SimulatedDevice {
    return this.#agent(number).device!;
  }

  async #open(target: DeviceContext): Promise<GetNext> {
    const context = target.context && this.#contextOf(target);
    return withoutSecrets(await this.#agent(target.device).open(context), this.#secrets);
  }

  /** The config's own `context` wins over the call's. A lone source has no name, so none is added. */
  #inContext<Config extends { context?: string | undefined }>(
    { device, context }: DeviceContext,
    config: Config,
  ): Config {
    const name = this.#contextOf({ device, context: config.context ?? context });
    return name === "" ? config : { ...config, context: name };
  }

  /** The context that a change goes to: the one that is named, or else the default one. */
  #contextOf({ device, context }: DeviceContext): string {
    const agent = this.#agent(device);
    const name = context || agent.defaultContext;
    if (name === undefined)
      throw new InputError("the device has no default file: name one, as in ?context=NAME");
    if (context === "" || agent.contexts.includes(context)) return name;
    throw new NotFound(`there is no context "${context}"${didYouMean(context, agent.contexts)}`);
  }
}

function matchesSearch(agent: ObservedAgent, words: readonly string[]): boolean {
  if (words.length === 0) return true;
  const { number, addresses, source, device } = agent;
  const faults = device?.faults.map(({ config }) => config.type) ?? [];
  const text = [agent.sysName(""), ...addresses, source, ...faults].join(" ").toLowerCase();
  return words.every((word) => text.includes(word) || word.replace("#", "") === String(number));
}

function checkLimit(running: readonly unknown[], kind: string): void {
  if (running.length >= MAX_RUNNING)
    throw new InputError(`a device takes at most ${MAX_RUNNING} ${kind}`);
}
