// Combines the probes of all threads.
import type { Oid } from "../../agent/ber/oid.js";
import { NotFound } from "../base/not-found.js";
import type { ApiDevice } from "../base/schemas.js";
import type { LogEntry } from "../probe/log-entries.js";
import { byId, type LogBatch, type LogFilter } from "../probe/traffic-log.js";
import type { ProbeClient } from "../probe/client.js";
import type { DeviceQuery, Modules } from "../probe/probe.js";

export interface LogSubscription {
  take(limit: number): Promise<LogBatch<LogEntry>>;
  close(): Promise<void>;
}

export class Fleet {
  #lastSubscription = 0;

  private constructor(
    private readonly probes: readonly ProbeClient[],
    private readonly byDevice: ReadonlyMap<number, ProbeClient>,
    readonly modules: Modules,
  ) {}

  static async of(probes: readonly ProbeClient[]): Promise<Fleet> {
    const parts = await Promise.all(probes.map((probe) => probe("inventory")));
    const byDevice = parts.flatMap(({ numbers }, at) =>
      numbers.map((number) => [number, probes[at]!] as const),
    );
    const all = (key: keyof Modules): string[] => [
      ...new Set(parts.flatMap(({ modules }) => modules[key])),
    ];
    return new Fleet(probes, new Map(byDevice), { sources: all("sources"), path: all("path") });
  }

  get size(): number {
    return this.byDevice.size;
  }

  probeOf(device: number): ProbeClient {
    const probe = this.byDevice.get(device);
    if (probe) return probe;
    throw new NotFound(`there is no device ${device} in this process`);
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

  #probesFor({ device }: LogFilter): readonly ProbeClient[] {
    return device === undefined ? this.probes : [this.probeOf(device)];
  }
}
