// When the source is collected again.
import { CachedValue } from "../../agent/base/cached-value.js";
import type { Pending } from "../../agent/base/pending.js";
import type { Metric } from "./source.js";

/** The metrics at one time, by their numbers. */
export type Snapshot = ReadonlyMap<number, Metric>;

/** Where an object lies: its metric's number, and its own beneath that. */
export type Place = readonly [metric: number, arc: number];

/** After a longer pause, a request is no longer taken for a step of the same walk. */
const WALK_PAUSE = 1000;

export class Snapshots {
  readonly #cache: CachedValue<Snapshot>;
  #lastPlace: Place = [0, 0];
  #lastAskedAt = 0;

  constructor(
    private readonly collect: () => Promise<Snapshot>,
    maxAge: number | undefined,
  ) {
    this.#cache = new CachedValue((snapshot) => maxAge ?? Math.max(1000, sampleCount(snapshot)));
  }

  /** A walk keeps to one snapshot for as long as it moves forward, however slow the network is. */
  at(place: Place): Pending<Snapshot> {
    const now = performance.now();
    const isForward = (place[0] - this.#lastPlace[0] || place[1] - this.#lastPlace[1]) > 0;
    const isWalking = isForward && now - this.#lastAskedAt < WALK_PAUSE;
    [this.#lastPlace, this.#lastAskedAt] = [place, now];
    return (isWalking ? this.#cache.latest : this.#cache.fresh) ?? this.#cache.load(this.collect);
  }

  invalidate(): void {
    this.#cache.invalidate();
  }
}

function sampleCount(snapshot: Snapshot): number {
  return [...snapshot.values()].reduce((sum, { samples }) => sum + (samples?.length ?? 0), 0);
}
