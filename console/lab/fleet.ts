// Combines the probes of all threads.
import type { Oid } from "../../agent/ber/oid.js";
import type { LinkStatus } from "../../simulator/base/public.js";
import type { ScenarioProgress } from "../../simulator/network/scenario.js";
import { NotFound } from "../base/not-found.js";
import type { ApiDevice } from "../base/schemas.js";
import type { LogEntry } from "../probe/log-entries.js";
import { byId, type LogBatch, type LogFilter } from "../probe/traffic-log.js";
import type { ProbeClient } from "../probe/client.js";
import type { MapPart, Range } from "../probe/map.js";
import type { Differences } from "../probe/differences.js";
import type { DeviceQuery, Inventory, Modules } from "../probe/probe.js";
import type { ListedChange } from "../probe/listed-changes.js";
import type { ObservedDevices } from "../probe/simulated.js";

export interface LogSubscription {
  take(limit: number): Promise<LogBatch<LogEntry>>;
  close(): Promise<void>;
}

export class Fleet {
  #lastSubscription = 0;

  /** By number. A removed device has no probe. */
  readonly #byDevice = new Map<number, ProbeClient>();
  #modules: Modules = { sources: [], path: [] };

  /** The first probe is the main thread's. */
  private constructor(private readonly probes: readonly ProbeClient[]) {}

  static async of(probes: readonly ProbeClient[]): Promise<Fleet> {
    const fleet = new Fleet(probes);
    for (const probe of probes) fleet.#register(probe, await probe("inventory"));
    return fleet;
  }

  get modules(): Modules {
    return this.#modules;
  }

  get size(): number {
    return this.#byDevice.size;
  }

  probeOf(device: number): ProbeClient {
    const probe = this.#byDevice.get(device);
    if (probe) return probe;
    throw new NotFound(`there is no device ${device} in this process`);
  }

  /** Adds devices of the main thread. */
  async attach({ agents, modules }: ObservedDevices): Promise<void> {
    const probe = this.probes[0]!;
    this.#register(probe, { numbers: await probe("attach", agents), modules });
  }

  async detach(numbers: readonly number[]): Promise<void> {
    for (const number of numbers) this.#byDevice.delete(number);
    await this.probes[0]!("detach", numbers);
  }

  async remove(id: number, device: number): Promise<void> {
    await this.probeOf(device)("remove", id, device);
    this.#byDevice.delete(device);
  }

  async changes(): Promise<ListedChange[]> {
    return (await Promise.all(this.probes.map((probe) => probe("changes")))).flat();
  }

  async lastStoredChange(): Promise<number> {
    return Math.max(...(await Promise.all(this.probes.map((probe) => probe("lastStoredChange")))));
  }

  /** Resolves to whether a device has this change. */
  async undo(id: number): Promise<boolean> {
    for (const probe of this.probes) {
      const undone = await probe("undo", id);
      if (undone?.isPresent) this.#byDevice.set(undone.device, probe);
      if (undone) return true;
    }
    return false;
  }

  async differences(): Promise<Differences[]> {
    return (await Promise.all(this.probes.map((probe) => probe("differences")))).flat();
  }

  get lastNumber(): number {
    return [...this.#byDevice.keys()].reduce((last, number) => Math.max(last, number), 1);
  }

  async links(range: Range): Promise<LinkStatus[]> {
    const parts = await Promise.all(this.probes.map((probe) => probe("links", range)));
    return parts.flat().sort(byId);
  }

  summarize(starts: readonly number[], open: Range): Promise<MapPart[]> {
    return Promise.all(this.probes.map((probe) => probe("summarize", starts, open)));
  }

  /** It is the same in every thread. */
  scenario(): Promise<ScenarioProgress | undefined> {
    return this.probes[0]!("scenario");
  }

  async hide(subtrees: readonly Oid[]): Promise<void> {
    await Promise.all(this.probes.map((probe) => probe("hide", subtrees)));
  }

  async devices(
    query: DeviceQuery,
  ): Promise<{ devices: ApiDevice[]; total: number; next: number | null }> {
    const { limit } = query;
    const parts = await Promise.all(
      this.probes.map((probe) => probe("devices", { ...query, limit: limit + 1 })),
    );
    const found = parts.flatMap(({ devices }) => devices).sort((a, b) => a.number - b.number);
    return {
      devices: found.slice(0, limit),
      total: parts.reduce((sum, { total }) => sum + total, 0),
      next: found.length > limit ? found[limit - 1]!.number : null,
    };
  }

  async recent(filter: LogFilter, limit: number): Promise<LogEntry[]> {
    const parts = await Promise.all(
      this.#probesFor(filter).map((probe) => probe("recent", filter, limit)),
    );
    return parts.flat().sort(byId).slice(-limit);
  }

  async subscribe(filter: LogFilter, replay: boolean): Promise<LogSubscription> {
    const probes = this.#probesFor(filter);
    const id = ++this.#lastSubscription;
    await Promise.all(probes.map((probe) => probe("subscribe", id, filter, replay)));
    return {
      async take(limit) {
        const share = Math.ceil(limit / probes.length);
        const batches = await Promise.all(probes.map((probe) => probe("take", id, share)));
        return {
          entries: batches.flatMap(({ entries }) => entries).sort(byId),
          skipped: batches.reduce((sum, { skipped }) => sum + skipped, 0),
        };
      },
      async close() {
        await Promise.all(probes.map((probe) => probe("unsubscribe", id)));
      },
    };
  }

  #register(probe: ProbeClient, { numbers, modules }: Inventory): void {
    for (const number of numbers) this.#byDevice.set(number, probe);
    const all = (key: keyof Modules): string[] => [
      ...new Set([...this.#modules[key], ...modules[key]]),
    ];
    this.#modules = { sources: all("sources"), path: all("path") };
  }

  #probesFor({ device }: LogFilter): readonly ProbeClient[] {
    return device === undefined ? this.probes : [this.probeOf(device)];
  }
}
