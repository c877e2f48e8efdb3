// Samples values on a timer and reports when they cross a threshold, with hysteresis as in RMON's
// alarm group (RFC 2819): after a rising event there is no other until a falling one, and the reverse.

export type Direction = "rising" | "falling";

/** By a key for each sampled value. Undefined says that the key exists, but has no value now. */
export type Samples<Key> = ReadonlyMap<Key, number | bigint | undefined>;

export interface Crossing<Key> {
  readonly key: Key;
  readonly direction: Direction;
  /** What was compared: the sample, or its change. */
  readonly value: number;
  /** It is the key's first comparison, so the value may have been past the threshold all along. */
  readonly isStartup: boolean;
}

export interface ThresholdOptions<Key> {
  /** In milliseconds. */
  readonly interval: number;
  /** Compares the change since the last sample, instead of the sample. */
  readonly isDelta?: boolean;
  /** The change between two samples, for counters that wrap or reset. Undefined skips one comparison. */
  readonly difference?: (now: number | bigint, before: number | bigint) => number | undefined;
  /** Must not reject. Undefined says that nothing could be read, and changes no state. */
  read(): Promise<Samples<Key> | undefined>;
  /** Which threshold a value is past. Undefined is between the two. */
  directionOf(value: number): Direction | undefined;
  onCrossing(crossing: Crossing<Key>): void;
  /** Called after each round's crossings. A key that is not among the samples has been forgotten. */
  onSampled?(samples: Samples<Key>): void;
}

interface KeyState {
  last?: number | bigint;
  direction?: Direction;
  hasCompared?: boolean;
}

/** Exact for bigints, which a double would round before subtracting. */
export function subtract(now: number | bigint, before: number | bigint): number {
  const areBig = typeof now === "bigint" && typeof before === "bigint";
  return areBig ? Number(now - before) : Number(now) - Number(before);
}

export class ThresholdSampler<Key> {
  #states = new Map<Key, KeyState>();
  #timer: NodeJS.Timeout | undefined;
  #isReading = false;

  constructor(private readonly options: ThresholdOptions<Key>) {}

  /** Takes the first sample at once. The timer does not keep the process alive. */
  start(): void {
    if (this.#timer) return;
    this.#timer = setInterval(() => void this.#sample(), this.options.interval).unref();
    void this.#sample();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#states.clear();
  }

  async #sample(): Promise<void> {
    if (this.#isReading) return;
    this.#isReading = true;
    const samples = await this.options.read().finally(() => (this.#isReading = false));
    if (!this.#timer) return;
    if (!samples) {
      // A change over two intervals must not pass for that of one.
      for (const state of this.#states.values()) state.last = undefined;
      return;
    }
    const earlier = this.#states;
    this.#states = new Map();
    for (const [key, sample] of samples) {
      const state = earlier.get(key) ?? {};
      this.#states.set(key, state);
      this.#compare(key, state, sample);
    }
    this.options.onSampled?.(samples);
  }

  #compare(key: Key, state: KeyState, sample: number | bigint | undefined): void {
    const { isDelta, difference = subtract } = this.options;
    const before = state.last;
    state.last = sample;
    if (sample === undefined || (isDelta && before === undefined)) return;
    const value = isDelta ? difference(sample, before!) : Number(sample);
    if (value === undefined || Number.isNaN(value)) return;
    const [direction, isStartup] = [this.options.directionOf(value), !state.hasCompared];
    state.hasCompared = true;
    if (direction === undefined || direction === state.direction) return;
    state.direction = direction;
    this.options.onCrossing({ key, direction, value, isStartup });
  }
}
