// What the API has changed on one device. With a state folder, it is stored beside managers' writes.
import { parseOid } from "../../agent/ber/oid.js";
import { ignore, type Pending } from "../../agent/base/pending.js";
import { fromBerHex } from "../../simulator/base/values.js";
import type { SimulatedDevice } from "../../simulator/device/simulated-device.js";
import { InputError } from "../../support/errors.js";
import { type Activity, type DeviceChange, toJson, type ValueChange } from "../base/changes.js";
import { NotFound } from "../base/not-found.js";
import {
  activitiesOf,
  type ActivityKind,
  beginActivity,
  isSameActivity,
  kindOf,
  restOf,
} from "./activities.js";
import { Edits } from "./edits.js";

const SECTION = "changes";
/** A device may run this many faults, and as many behaviours. */
const MAX_RUNNING = 1000;
/** Past this, a variable's oldest edit is dropped. Later ones cover it, so no value changes. */
const MAX_EDITS_PER_VARIABLE = 1000;

interface Effect {
  /** False for a value that was replaced since, and for a stored change that no longer applies. */
  readonly isInForce: boolean;
  /** The device's ID for the fault or behaviour that the change began. */
  readonly began?: number;
  undo(): Pending<void>;
}

export interface Entry {
  readonly id: number;
  readonly change: DeviceChange;
  readonly effect: Effect;
}

const NO_EFFECT: Effect = { isInForce: false, undo: ignore };

const byDevice = new WeakMap<SimulatedDevice, DeviceChanges>();

/** Most devices are never changed, and have none. */
export const findChanges = (device: SimulatedDevice | undefined): DeviceChanges | undefined =>
  device && byDevice.get(device);

export function changesOf(device: SimulatedDevice): DeviceChanges {
  if (!byDevice.has(device)) byDevice.set(device, new DeviceChanges(device));
  return byDevice.get(device)!;
}

export function lastStoredId(device: SimulatedDevice | undefined): number {
  const keys = device?.runtime.engine.store?.section(SECTION)?.keys() ?? [];
  return [...keys].reduce((last, key) => Math.max(last, Number(key)), 0);
}

/**
 * Applies the stored values and removals. Returns a function that applies the stored faults and
 * behaviours, to be called once the lab's own have begun.
 */
export async function restoreChanges(devices: readonly SimulatedDevice[]): Promise<() => void> {
  const activities: (() => Promise<void>)[] = [];
  for (const device of devices) {
    for (const [key, stored] of device.runtime.engine.store?.section(SECTION) ?? []) {
      const change = stored as DeviceChange;
      const restore = (): Promise<void> => changesOf(device).restore(Number(key), change);
      if (change.type === "begin" || change.type === "end") activities.push(restore);
      else await restore();
    }
  }
  return () => {
    for (const restore of activities) void restore();
  };
}

export class DeviceChanges {
  readonly #entries = new Map<number, Entry>();
  /** By context. */
  readonly #edits = new Map<string, Edits>();
  #isRemoved = false;

  constructor(private readonly device: SimulatedDevice) {}

  get isRemoved(): boolean {
    return this.#isRemoved;
  }

  /** Oldest first. A fault that has ended by itself is no longer listed. */
  list(): Entry[] {
    const { faults, behaviours } = this.device;
    const running = new Set([...faults, ...behaviours].map(({ id }) => id));
    for (const { id, effect } of this.#entries.values()) {
      if (effect.began !== undefined && !running.has(effect.began)) this.#forget(id);
    }
    return [...this.#entries.values()].sort((a, b) => a.id - b.id);
  }

  /** Resolves once the change is stored. If it rejects, nothing has changed. */
  async add(id: number, change: DeviceChange): Promise<Entry> {
    const effect = await this.#apply(id, change);
    try {
      await this.#store(id, change);
    } catch (error) {
      await effect.undo();
      throw error;
    }
    const entry = { id, change, effect };
    this.#entries.set(id, entry);
    if (change.type === "value") this.#limitEdits(change);
    return entry;
  }

  /** Resolves to its ID on the device. */
  async begin(id: number, activity: Activity): Promise<number> {
    const kind = kindOf(activity);
    if (this.device[kind].length >= MAX_RUNNING)
      throw new InputError(`a device takes at most ${MAX_RUNNING} ${kind}`);
    // Drops the faults that are over, so that they do not pile up.
    this.list();
    return (await this.add(id, { type: "begin", ...activity })).effect.began!;
  }

  /** To end what the API began is to undo that. Resolves to whether it is a change of its own. */
  async end(id: number, kind: ActivityKind, running: number): Promise<boolean> {
    const { activity } = activitiesOf(this.device, kind).find((each) => each.id === running) ?? {};
    if (!activity) {
      const what = `${kind.slice(0, -1)} ${running}`;
      throw new NotFound(`device ${this.device.number} has no ${what}: it may have ended`);
    }
    const begun = this.list().find(({ effect }) => effect.began === running);
    await (begun ? this.undo(begun.id) : this.add(id, { type: "end", ...activity }));
    return !begun;
  }

  /** A change that no longer fits the device, as its source was edited, stays listed without effect. */
  async restore(id: number, stored: DeviceChange): Promise<void> {
    let change = stored;
    if (stored.type === "begin" && "fault" in stored) {
      const fault = restOf(stored.fault, Math.max(Date.now() - id, 0));
      if (!fault) {
        this.#forget(id);
        return;
      }
      change = { ...stored, fault };
    }
    const effect = await this.#apply(id, change).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      this.device.runtime.model.warn(
        `device ${this.device.number}: a stored change was not applied: ${error.message}`,
      );
      return NO_EFFECT;
    });
    this.#entries.set(id, { id, change: stored, effect });
  }

  /** Resolves to whether the device has this change. */
  async undo(id: number): Promise<boolean> {
    const entry = this.#entries.get(id);
    if (!entry) return false;
    this.#entries.delete(id);
    try {
      await this.#store(id, undefined);
      await entry.effect.undo();
    } catch (error) {
      this.#entries.set(id, entry);
      await this.#store(id, entry.change).catch(ignore);
      throw error;
    }
    return true;
  }

  async #apply(id: number, change: DeviceChange): Promise<Effect> {
    switch (change.type) {
      case "value": {
        const [edits, oid] = [this.#editsIn(change.context), parseOid(change.oid)];
        return change.ber === undefined
          ? edits.removeSubtree(id, oid)
          : edits.put(id, oid, fromBerHex(change.ber));
      }
      case "begin": {
        const began = beginActivity(this.device, change);
        const running = this.device[kindOf(change)].find((each) => each.id === began);
        return { isInForce: true, began, undo: () => running?.end() };
      }
      case "end":
        return this.#end(change);
      case "remove":
        return this.#remove();
    }
  }

  #end(wanted: Activity): Effect {
    const running = activitiesOf(this.device, kindOf(wanted)).find(({ activity }) =>
      isSameActivity(activity, wanted),
    );
    if (!running) return NO_EFFECT;
    const { activity } = running;
    // A fault that had begun is back at once, without its first wait.
    const hasBegun = this.device.faults.some(({ id, isActive }) => id === running.id && isActive);
    const again =
      hasBegun && "fault" in activity
        ? { fault: { ...activity.fault, after: 0, stagger: 0 } }
        : activity;
    running.end();
    return { isInForce: true, undo: () => void beginActivity(this.device, again) };
  }

  /** The device keeps its state, so that the undo brings it back as it was. */
  async #remove(): Promise<Effect> {
    const { runtime } = this.device;
    this.#isRemoved = true;
    const endSilence = runtime.conditions.addFault({ type: "silence" });
    const bind = await runtime.unbind();
    const undo = async (): Promise<void> => {
      await bind();
      endSilence();
      this.#isRemoved = false;
    };
    return { isInForce: true, undo };
  }

  #editsIn(context: string): Edits {
    if (!this.#edits.has(context))
      this.#edits.set(context, new Edits(this.device.variablesOf(context)));
    return this.#edits.get(context)!;
  }

  #limitEdits({ context, oid }: ValueChange): void {
    const ids = this.#editsIn(context).idsAt(oid);
    if (ids.length <= MAX_EDITS_PER_VARIABLE) return;
    // The removal of a subtree is about other variables too.
    const oldest = ids
      .map((id) => this.#entries.get(id))
      .find((entry) => entry?.change.type === "value" && entry.change.oid === oid);
    if (!oldest) return;
    void oldest.effect.undo();
    this.#forget(oldest.id);
  }

  async #store(id: number, change: DeviceChange | undefined): Promise<void> {
    const update = (): unknown => change && toJson(change);
    await this.device.runtime.engine.store?.write([{ section: SECTION, key: String(id), update }]);
  }

  #forget(id: number): void {
    this.#entries.delete(id);
    const { store } = this.device.runtime.engine;
    store?.writeSoon({ section: SECTION, key: String(id), update: () => undefined });
  }
}
