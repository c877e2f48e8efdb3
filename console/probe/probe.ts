// The console's part in each thread that has devices. What goes in and out is plain data.
import { setImmediate as nextTurn } from "node:timers/promises";
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { BehaviourConfig, FaultConfig } from "../../simulator/device/schema.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { GivenValue } from "../../simulator/base/public.js";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { NotFound } from "../base/not-found.js";
import type { ApiBehaviour, ApiDevice } from "../base/schemas.js";
import type { LogEntry } from "./log-entries.js";
import { type LogBatch, type LogFilter, TrafficLog } from "./traffic-log.js";
import { type MissingOid, MissingOids } from "./missing-oids.js";
import { type Chunk, readBranches, readChunk, type ReadRange } from "./reading.js";
import type { ObservedAgent, GetNext } from "./observed-agent.js";
import { TrafficTap } from "./traffic-tap.js";

/** Of faults, and again of behaviours, on one device. */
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
  readonly #log = new TrafficLog();
  readonly #missing = new MissingOids();
  /** By number, ascending. */
  readonly #taps: ReadonlyMap<number, TrafficTap>;

  constructor(
    agents: readonly ObservedAgent[],
    private readonly modules: Modules = { sources: [], path: [] },
  ) {
    const state = { log: this.#log, missing: this.#missing };
    this.#taps = new Map(agents.map((each) => [each.number, new TrafficTap(each, state)]));
  }

  inventory(): { numbers: number[]; modules: Modules } {
    return { numbers: [...this.#taps.keys()], modules: this.modules };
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

  device(number: number): ApiDevice {
    const { agent, requests, requestsPerSecond } = this.#taps.get(number)!;
    const { name, addresses, source, device } = agent;
    const faults = (device?.faults ?? []).map(({ id, isActive, config }) => ({
      id,
      active: isActive,
      fault: config,
    }));
    return { number, name, addresses: [...addresses], source, requests, requestsPerSecond, faults };
  }

  contexts(device: number): readonly string[] {
    return this.#agent(device).contexts;
  }

  async read(target: DeviceContext, range: ReadRange): Promise<Chunk> {
    return readChunk(await this.#open(target), range);
  }

  async branches(target: DeviceContext, under: Oid, limit: number): Promise<Oid[]> {
    return readBranches(await this.#open(target), under, limit);
  }

  async set(target: DeviceContext, oid: Oid, given: GivenValue): Promise<void> {
    await this.#open(target);
    const context = target.context || this.#agent(target.device).defaultContext;
    if (context === undefined)
      throw new InputError("the device has no default file: name one, as in ?context=NAME");
    this.#simulated(target.device).set(formatOid(oid), given, context);
  }

  addFault(number: number, fault: FaultConfig): number {
    const device = this.#simulated(number);
    checkLimit(device.faults, "faults");
    device.prepareFault(fault)();
    return device.lastId;
  }

  behaviours(number: number): ApiBehaviour[] {
    const running = this.#agent(number).device?.behaviours ?? [];
    return running.map(({ id, config }) => ({ id, behaviour: config }));
  }

  addBehaviour(number: number, behaviour: BehaviourConfig): number {
    const device = this.#simulated(number);
    checkLimit(device.runtime.conditions.behaviours, "behaviours");
    device.addBehaviour(behaviour);
    return device.lastId;
  }

  end(number: number, kind: "faults" | "behaviours", id: number): void {
    const running = this.#simulated(number)[kind].find((each) => each.id === id);
    if (!running)
      throw new NotFound(`${id} is not among device ${number}'s ${kind}: it may have ended`);
    running.end();
  }

  notify(number: number, oid: Oid, values: Record<string, GivenValue>): Promise<Delivery[]> {
    return this.#simulated(number).notify(formatOid(oid), values);
  }

  /** What has been added since, or was only hidden by a view or a fault, is not lacking. */
  async missingOids(device: number): Promise<MissingOid[]> {
    const agent = this.#agent(device);
    const lacks: MissingOid[] = [];
    for (const lack of this.#missing.of(agent)) {
      const { varbinds } = await readChunk(await agent.open(lack.context), {
        under: lack.oid,
        limit: 1,
      });
      const found = varbinds[0]?.oid;
      if (!found || (!lack.isSubtree && found.length > lack.oid.length)) lacks.push(lack);
    }
    return lacks;
  }

  clearMissingOids(device: number): void {
    this.#missing.clear(this.#agent(device));
  }

  recent(filter: LogFilter, limit: number): LogEntry[] {
    return this.#log.recent(filter, limit);
  }

  subscribe(id: number, filter: LogFilter, replay: boolean): void {
    this.#log.subscribe(id, filter, replay);
  }

  take(id: number, limit: number): LogBatch {
    return this.#log.take(id, limit);
  }

  unsubscribe(id: number): void {
    this.#log.unsubscribe(id);
  }

  #agent(number: number): ObservedAgent {
    return this.#taps.get(number)!.agent;
  }

  /** The routes that steer are not offered for a agent that has no device. */
  #simulated(number: number): SimulatedDevice {
    return this.#agent(number).device!;
  }

  async #open({ device, context }: DeviceContext): Promise<GetNext> {
    const agent = this.#agent(device);
    if (context === "" || agent.contexts.includes(context)) return agent.open(context);
    throw new NotFound(`there is no context "${context}"${didYouMean(context, agent.contexts)}`);
  }
}

function matchesSearch(agent: ObservedAgent, words: readonly string[]): boolean {
  if (words.length === 0) return true;
  const { number, name, addresses, source, device } = agent;
  const faults = device?.faults.map(({ config }) => config.type) ?? [];
  const text = [name, ...addresses, source, ...faults].join(" ").toLowerCase();
  return words.every((word) => text.includes(word) || word.replace("#", "") === String(number));
}

function checkLimit(running: readonly unknown[], kind: string): void {
  if (running.length >= MAX_RUNNING)
    throw new InputError(`a device takes at most ${MAX_RUNNING} ${kind}`);
}
