export const WINDOW_MS = 60_000;
export const MESSAGES_PER_WINDOW = 20;

/** How many messages a `RateLimiter` allows in each minute. */
export interface RateLimits {
  /** In all. The default is `MESSAGES_PER_WINDOW`. */
  readonly total?: number;
  /** Of each kind. The default is no limit. */
  readonly perKind?: number;
  /** Called at the end of a window in which messages were dropped, as `(3, "2 value, 1 state")`. */
  readonly summarize?: (count: number, kinds: string) => void;
}

/** Allows a few distinct messages in each minute, so that a flood cannot fill a log. */
export class RateLimiter {
  readonly #keys = new Set<string>();
  readonly #allowed = new Map<string, number>();
  readonly #dropped = new Map<string, number>();
  #windowEndsAt = Infinity;
  #summaryTimer: NodeJS.Timeout | undefined;

  constructor(private readonly limits: RateLimits = {}) {}

  /** Whether a new message of this kind would be allowed. If not, it need not be composed. */
  hasRoom(kind: string): boolean {
    if (performance.now() >= this.#windowEndsAt) this.endWindow();
    const { total = MESSAGES_PER_WINDOW, perKind = Infinity } = this.limits;
    return this.#keys.size < total && (this.#allowed.get(kind) ?? 0) < perKind;
  }

  /** Whether a message may be reported. Messages with the same `key` are repeats. */
  allows(key: string, kind = ""): boolean {
    if (!this.hasRoom(kind) || this.#keys.has(key)) {
      if (this.limits.summarize) increment(this.#dropped, kind);
      return false;
    }
    if (this.#keys.size === 0) this.#startWindow();
    this.#keys.add(key);
    increment(this.#allowed, kind);
    return true;
  }

  /** Summarizes what was dropped, and allows earlier messages again. */
  endWindow(): void {
    clearTimeout(this.#summaryTimer);
    this.#windowEndsAt = Infinity;
    this.#keys.clear();
    this.#allowed.clear();
    const counts = [...this.#dropped];
    this.#dropped.clear();
    if (counts.length === 0) return;
    const total = counts.reduce((sum, [, count]) => sum + count, 0);
    this.limits.summarize?.(total, counts.map(([kind, count]) => `${count} ${kind}`).join(", "));
  }

  #startWindow(): void {
    this.#windowEndsAt = performance.now() + WINDOW_MS;
    if (this.limits.summarize)
      this.#summaryTimer = setTimeout(() => this.endWindow(), WINDOW_MS).unref();
  }
}

function increment(counts: Map<string, number>, kind: string): void {
  counts.set(kind, (counts.get(kind) ?? 0) + 1);
}
