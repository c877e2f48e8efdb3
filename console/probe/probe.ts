// The console's access to the devices of one thread. Arguments and results are plain data.
import { setImmediate as nextTurn } from "node:timers/promises";
import { formatOid, type Oid, startsWith } from "../../agent/ber/oid.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { Notification } from "../../agent/message/notification.js";
import type { BehaviourConfig, FaultConfig } from "../../simulator/device/schema.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import type { GivenValue, LinkStatus } from "../../simulator/base/public.js";
import type { ScenarioProgress } from "../../simulator/network/scenario.js";
import { toBerHex } from "../../simulator/base/values.js";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { type Activity, toJson } from "../base/changes.js";
import { NotFound } from "../base/not-found.js";
import type { ApiBehaviour, ApiDevice } from "../base/schemas.js";
import type { RedactedVarbind } from "../base/varbinds.js";
import type { ActivityKind } from "./activities.js";
import { changesOf, findChanges, lastStoredId } from "./device-changes.js";
import { type Differences, differencesOf } from "./differences.js";
import { listChanges, type ListedChange } from "./listed-changes.js";
import { type LogEntry, type LogRecord, toLogEntry } from "./log-entries.js";
import { type LogBatch, type LogFilter, TrafficLog } from "./traffic-log.js";
import { linksIn, type MapPart, type Range, summarize } from "./map.js";
import { type MissingOid, MissingOids } from "./missing-oids.js";
import { type Chunk, readBranches, readChunk, type ReadRange, withoutSecrets } from "./reading.js";
import type { ObservedAgent, ObservedLab, GetNext } from "./observed-agent.js";
import { type NotificationOrder, prepareNotification } from "./notifications.js";
import { Secrets } from "./secrets.js";
import { TrafficTap } from "./traffic-tap.js";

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

export interface Inventory {
  /** Without the devices that are removed. */
  readonly numbers: readonly number[];
  readonly modules: Modules;
}

const isPresent = ({ device }: ObservedAgent): boolean => !findChanges(device)?.isRemoved;

export class Probe {
  readonly #log = new TrafficLog();
  readonly #secrets = new Secrets();
  readonly #missing = new MissingOids();
  readonly #tapState = { log: this.#log, missing: this.#missing };
  /** By number, ascending. */
  readonly #taps = new Map<number, TrafficTap>();

  constructor(
    agents: readonly ObservedAgent[],
    private readonly modules: Modules = { sources: [], path: [] },
    private readonly lab?: ObservedLab,
  ) {
    this.attach(agents);
  }

  inventory(): Inventory {
    const numbers = this.#agents()
      .filter(isPresent)
      .map(({ number }) => number);
    return { numbers, modules: this.modules };
  }

  /** Only for a caller in the same thread. Returns the numbers of those that are not removed. */
  attach(agents: readonly ObservedAgent[]): number[] {
    this.#log.addDevices(agents.map(({ number }) => number));
    for (const agent of agents) {
      this.#secrets.addConfigured(agent.runtime.config);
      this.#taps.set(agent.number, new TrafficTap(agent, this.#tapState));
    }
    return agents.filter(isPresent).map(({ number }) => number);
  }

  detach(numbers: readonly number[]): void {
    for (const number of numbers) {
      this.clearMissingOids(number);
      this.#log.removeDevice(number);
      this.#taps.delete(number);
    }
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
      if (!isPresent(agent)) continue;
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

  /** What a variable gains each second now. It is not known for a real agent. */
  rate({ device, context }: DeviceContext, oid: Oid): number | undefined {
    const agent = this.#agent(device);
    return agent.device?.rateOf(formatOid(oid), context || agent.defaultContext);
  }

  links(range: Range): Promise<LinkStatus[]> {
    return linksIn(this.lab?.network, range);
  }

  /** `starts` holds the first device number of each node of the map. */
  async summarize(starts: readonly number[], open: Range): Promise<MapPart> {
    const devices = this.#agents().flatMap((agent) => (isPresent(agent) && agent.device) || []);
    return summarize(starts, devices, await this.links(open));
  }

  scenario(): ScenarioProgress | undefined {
    return this.lab?.scenario?.progress();
  }

  /** The first argument of this and of each other change is the change's ID. */
  async set(id: number, target: DeviceContext, oid: Oid, given: GivenValue): Promise<void> {
    const device = this.#simulated(target.device);
    const context = this.#contextOf(target);
    const value = device.valueFor(formatOid(oid), given, context);
    const ber = value && toBerHex(value);
    await changesOf(device).add(id, { type: "value", context, oid: formatOid(oid), ber });
  }

  /** Without a context, an error or a flap is for the default file, and the others for the whole device. */
  addFault(id: number, target: DeviceContext, fault: FaultConfig): Promise<number> {
    const needsContext = fault.type === "error" || fault.type === "flap" || target.context !== "";
    const isScoped = needsContext && fault.type !== "reboot";
    return this.#begin(id, target, { fault: isScoped ? this.#inContext(target, fault) : fault });
  }

  behaviours(number: number): ApiBehaviour[] {
    const running = this.#agent(number).device?.behaviours ?? [];
    return running.map(({ id, config }) => ({ id, behaviour: toJson(config) }));
  }

  addBehaviour(id: number, target: DeviceContext, behaviour: BehaviourConfig): Promise<number> {
    return this.#begin(id, target, { behaviour: this.#inContext(target, behaviour) });
  }

  end(id: number, device: number, kind: ActivityKind, running: number): Promise<boolean> {
    return changesOf(this.#simulated(device)).end(id, kind, running);
  }

  async remove(id: number, device: number): Promise<void> {
    await changesOf(this.#simulated(device)).add(id, { type: "remove" });
  }

  changes(): ListedChange[] {
    return this.#agents().flatMap((agent) => listChanges(agent, this.#secrets));
  }

  lastStoredChange(): number {
    return this.#agents().reduce((last, { device }) => Math.max(last, lastStoredId(device)), 0);
  }

  /** Undefined if no device of this thread has the change. */
  async undo(id: number): Promise<{ device: number; isPresent: boolean } | undefined> {
    for (const agent of this.#agents()) {
      const changes = findChanges(agent.device);
      if (changes && (await changes.undo(id)))
        return { device: agent.number, isPresent: isPresent(agent) };
    }
    return undefined;
  }

  async differences(): Promise<Differences[]> {
    const all: Differences[] = [];
    for (const [at, { device }] of this.#agents().entries()) {
      if (at % DEVICES_PER_TURN === 0) await nextTurn();
      const own = differencesOf(device!);
      if (own) all.push(own);
    }
    return all;
  }

  /** The varbinds that `notify` would send now. */
  draft(target: DeviceContext, order: NotificationOrder): RedactedVarbind[] {
    return this.#notification(target, order).varbinds.map((each) => this.#secrets.redact(each));
  }

  notify(target: DeviceContext, order: NotificationOrder): Promise<Delivery[]> {
    return this.#simulated(target.device).runtime.deliver(this.#notification(target, order));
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

  #begin(id: number, { device }: DeviceContext, activity: Activity): Promise<number> {
    return changesOf(this.#simulated(device)).begin(id, activity);
  }

  #notification({ device, context }: DeviceContext, order: NotificationOrder): Notification {
    const name = context
      ? this.#contextOf({ device, context })
      : this.#agent(device).defaultContext;
    return prepareNotification(this.#simulated(device), name ?? "", order);
  }

  #agents(): ObservedAgent[] {
    return Array.from(this.#taps.values(), ({ agent }) => agent);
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
