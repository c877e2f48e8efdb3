// The probes of all threads, as one.
import { NotFound } from "../base/not-found.js";
import type { ShownDevice } from "../base/shapes.js";
import type { Entry } from "../probe/entries.js";
import type { Batch, Filter } from "../probe/journal.js";
import type { Line } from "../probe/line.js";
import type { DeviceQuery, Modules } from "../probe/probe.js";

export interface Feed {
  take(limit: number): Promise<Batch>;
  close(): Promise<void>;
}

const byTime = (a: Entry, b: Entry): number => a.time - b.time;

export class Fleet {
  #lastFeed = 0;

  private constructor(
    private readonly lines: readonly Line[],
    private readonly byDevice: ReadonlyMap<number, Line>,
    readonly modules: Modules,
  ) {}

  static async of(lines: readonly Line[]): Promise<Fleet> {
    const parts = await Promise.all(lines.map((line) => line("inventory")));
    const byDevice = parts.flatMap(({ numbers }, at) =>
      numbers.map((number) => [number, lines[at]!] as const),
    );
    const all = (key: keyof Modules): string[] => [
      ...new Set(parts.flatMap(({ modules }) => modules[key])),
    ];
    return new Fleet(lines, new Map(byDevice), { sources: all("sources"), path: all("path") });
  }

  get size(): number {
    return this.byDevice.size;
  }

  lineTo(device: number): Line {
    const line = this.byDevice.get(device);
    if (line) return line;
    throw new NotFound(`there is no device ${device} in this process`);
  }

  async devices(
    query: DeviceQuery,
  ): Promise<{ devices: ShownDevice[]; total: number; next: number | null }> {
    const { limit } = query;
    const parts = await Promise.all(
      this.lines.map((line) => line("devices", { ...query, limit: limit + 1 })),
    );
    const found = parts.flatMap(({ devices }) => devices).sort((a, b) => a.number - b.number);
    return {
      devices: found.slice(0, limit),
      total: parts.reduce((sum, { total }) => sum + total, 0),
      next: found.length > limit ? found[limit - 1]!.number : null,
    };
  }

  async recent(filter: Filter, limit: number): Promise<Entry[]> {
    const parts = await Promise.all(
      this.#linesFor(filter).map((line) => line("recent", filter, limit)),
    );
    return parts.flat().sort(byTime).slice(-limit);
  }

  async follow(filter: Filter, replay: boolean): Promise<Feed> {
    const lines = this.#linesFor(filter);
    const id = ++this.#lastFeed;
    await Promise.all(lines.map((line) => line("follow", id, filter, replay)));
    return {
      async take(limit) {
        const share = Math.ceil(limit / lines.length);
        const batches = await Promise.all(lines.map((line) => line("take", id, share)));
        return {
          entries: batches.flatMap(({ entries }) => entries).sort(byTime),
          skipped: batches.reduce((sum, { skipped }) => sum + skipped, 0),
        };
      },
      async close() {
        await Promise.all(lines.map((line) => line("unfollow", id)));
      },
    };
  }

  #linesFor({ device }: Filter): readonly Line[] {
    return device === undefined ? this.lines : [this.lineTo(device)];
  }
}
