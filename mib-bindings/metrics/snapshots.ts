// When the source is collected again.
import type { Pending } from "../../agent/base/pending.js";
import type { Family } from "./source.js";

/** The metrics at one time, by their numbers. */
export type Snapshot = ReadonlyMap<number, Family>;

/** Where an object lies: its metric's number, and its own beneath that. */
export type Place = readonly [metric: number, arc: number];

/** After a longer pause, a request is no longer taken for a step of the same walk. */
const WALK_PAUSE = 1000;

export class Snapshots {
  #latest: Pending<Snapshot> | undefined;
  #expiresAt = 0;
  #lastPlace: Place = [0, 0];
  #lastAskedAt = 0;

  constructor(
    private readonly collect: () => Promise<Snapshot>,
    private readonly maxAge: number | undefined,
  ) {}

  /** A walk keeps to one snapshot for as long as it moves forward, however slow the network is. */
  at(place: Place): Pending<Snapshot> {
    const now = performance.now();
    const isForward = (place[0] - this.#lastPlace[0] || place[1] - this.#lastPlace[1]) > 0;
    const isWalking = isForward && now - this.#lastAskedAt < WALK_PAUSE;
    [this.#lastPlace, this.#lastAskedAt] = [place, now];
    return this.#latest && (isWalking || now < this.#expiresAt) ? this.#latest : this.#renew();
  }

  invalidate(): void {
    this.#latest = undefined;
  }

  #renew(): Promise<Snapshot> {
    this.#expiresAt = Infinity;
    return (this.#latest = this.collect().then(
      (snapshot) => {
        const values = [...snapshot.values()].reduce((sum, { samples }) => sum + samples.length, 0);
        this.#expiresAt = performance.now() + (this.maxAge ?? Math.max(1000, values));
        return (this.#latest = snapshot);
      },
      (error: unknown) => {
        this.#latest = undefined;
        throw error;
      },
    ));
  }
}
