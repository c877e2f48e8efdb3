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
import type { ShownBehaviour, ShownDevice } from "../base/shapes.js";
import type { Entry } from "./entries.js";
import { type Batch, type Filter, Journal } from "./journal.js";
import { type Lack, MissingOids } from "./missing-oids.js";
import { type Piece, readBranches, readPiece, type Span } from "./reading.js";
import type { Subject, Successor } from "./subject.js";
import { Watcher } from "./watcher.js";

/** Of faults, and again of behaviours, on one device. */
const MAX_STEERING = 1000;
const DEVICES_PER_TURN = 1000;

export interface DeviceQuery {
  readonly search: string;
  readonly faulty: boolean;
  readonly after: number;
  readonly limit: number;
}

/** One context of one device. */
export interface Place {
  readonly device: number;
  readonly context: string;
}

/** The MIB modules that devices were given, and where their imports are. */
export interface Modules {
  readonly sources: readonly string[];
  readonly path: readonly string[];
}

export class Probe {
  readonly #journal = new Journal();
  readonly #lacks = new MissingOids();
  /** By number, ascending. */
  readonly #watchers: ReadonlyMap<number, Watcher>;

  constructor(
    subjects: readonly Subject[],
    private readonly modules: Modules = { sources: [], path: [] },
  ) {
    const records = { journal: this.#journal, lacks: this.#lacks };
    this.#watchers = new Map(subjects.map((each) => [each.number, new Watcher(each, records)]));
  }

  inventory(): { numbers: number[]; modules: Modules } {
    return { numbers: [...this.#watchers.keys()], modules: this.modules };
  }

  async devices({
    search,
    faulty,
    after,
    limit,
  }: DeviceQuery): Promise<{ total: number; devices: ShownDevice[] }> {
    const words = search.toLowerCase().split(/\s+/).filter(Boolean);
    const devices: ShownDevice[] = [];
    let [seen, total] = [0, 0];
    for (const { subject } of this.#watchers.values()) {
      if (++seen % DEVICES_PER_TURN === 0) await nextTurn();
      if ((faulty && !subject.device?.faults.length) || !mentions(subject, words)) continue;
      total++;
      if (subject.number > after && devices.length < limit)
        devices.push(this.device(subject.number));
    }
    return { total, devices };
  }

  device(number: number): ShownDevice {
    const { subject, requests, requestsPerSecond } = this.#watchers.get(number)!;
    const { name, addresses, source, device } = subject;
    const faults = (device?.faults ?? []).map(({ id, isActive, config }) => ({
      id,
      active: isActive,
      fault: config,
    }));
    return { number, name, addresses: [...addresses], source, requests, requestsPerSecond, faults };
  }

  contexts(device: number): readonly string[] {
    return this.#subject(device).contexts;
  }

  async read(place: Place, span: Span): Promise<Piece> {
    return readPiece(await this.#open(place), span);
  }

  async branches(place: Place, under: Oid, limit: number): Promise<Oid[]> {
    return readBranches(await this.#open(place), under, limit);
  }

  async set(place: Place, oid: Oid, given: GivenValue): Promise<void> {
    await this.#open(place);
    const context = place.context || this.#subject(place.device).usualContext;
    if (context === undefined)
      throw new InputError("the device has no default file: name one, as in ?context=NAME");
    this.#steered(place.device).set(formatOid(oid), given, context);
  }

  addFault(number: number, fault: FaultConfig): number {
    const device = this.#steered(number);
    checkRoom(device.faults, "faults");
    device.prepareFault(fault)();
    return device.lastId;
  }

  behaviours(number: number): ShownBehaviour[] {
    const running = this.#subject(number).device?.behaviours ?? [];
    return running.map(({ id, config }) => ({ id, behaviour: config }));
  }

  addBehaviour(number: number, behaviour: BehaviourConfig): number {
    const device = this.#steered(number);
    checkRoom(device.runtime.conditions.behaviours, "behaviours");
    device.addBehaviour(behaviour);
    return device.lastId;
  }

  end(number: number, kind: "faults" | "behaviours", id: number): void {
    const running = this.#steered(number)[kind].find((each) => each.id === id);
    if (!running)
      throw new NotFound(`${id} is not among device ${number}'s ${kind}: it may have ended`);
    running.end();
  }

  notify(number: number, oid: Oid, values: Record<string, GivenValue>): Promise<Delivery[]> {
    return this.#steered(number).notify(formatOid(oid), values);
  }

  /** What has been added since, or was only hidden by a view or a fault, is not lacking. */
  async lacks(device: number): Promise<Lack[]> {
    const subject = this.#subject(device);
    const lacks: Lack[] = [];
    for (const lack of this.#lacks.of(subject)) {
      const { varbinds } = await readPiece(await subject.open(lack.context), {
        under: lack.oid,
        limit: 1,
      });
      const found = varbinds[0]?.oid;
      if (!found || (!lack.isSubtree && found.length > lack.oid.length)) lacks.push(lack);
    }
    return lacks;
  }

  forgetLacks(device: number): void {
    this.#lacks.clear(this.#subject(device));
  }

  recent(filter: Filter, limit: number): Entry[] {
    return this.#journal.recent(filter, limit);
  }

  follow(feed: number, filter: Filter, replay: boolean): void {
    this.#journal.follow(feed, filter, replay);
  }

  take(feed: number, limit: number): Batch {
    return this.#journal.take(feed, limit);
  }

  unfollow(feed: number): void {
    this.#journal.unfollow(feed);
  }

  #subject(number: number): Subject {
    return this.#watchers.get(number)!.subject;
  }

  /** The routes that steer are not offered for a subject that has no device. */
  #steered(number: number): SimulatedDevice {
    return this.#subject(number).device!;
  }

  async #open({ device, context }: Place): Promise<Successor> {
    const subject = this.#subject(device);
    if (context === "" || subject.contexts.includes(context)) return subject.open(context);
    throw new NotFound(`there is no context "${context}"${didYouMean(context, subject.contexts)}`);
  }
}

function mentions(subject: Subject, words: readonly string[]): boolean {
  if (words.length === 0) return true;
  const { number, name, addresses, source, device } = subject;
  const faults = device?.faults.map(({ config }) => config.type) ?? [];
  const text = [name, ...addresses, source, ...faults].join(" ").toLowerCase();
  return words.every((word) => text.includes(word) || word.replace("#", "") === String(number));
}

function checkRoom(running: readonly unknown[], kind: string): void {
  if (running.length >= MAX_STEERING)
    throw new InputError(`a device takes at most ${MAX_STEERING} ${kind}`);
}
