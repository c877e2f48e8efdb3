export const WINDOW_MS = 60_000;
export const LINES_PER_WINDOW = 20;

/** Keeps a log at a rate that a flood cannot raise: in each window, a few lines that differ. */
export class Throttle {
  readonly #logged = new Set<string>();
  readonly #passedOver = new Map<string, number>();
  #window: NodeJS.Timeout | undefined;

  /** `summarize` hears at a window's end how many lines were passed over, and of which kinds. */
  constructor(private readonly summarize: (count: number, kinds: string) => void) {}

  /** Whether a line may be logged. Lines with one `key` are alike; `kind` is one of a few words. */
  admits(key: string, kind: string): boolean {
    this.#window ??= setTimeout(() => this.endWindow(), WINDOW_MS).unref();
    if (this.#logged.has(key) || this.#logged.size >= LINES_PER_WINDOW) {
      this.#passedOver.set(kind, (this.#passedOver.get(kind) ?? 0) + 1);
      return false;
    }
    this.#logged.add(key);
    return true;
  }

  endWindow(): void {
    clearTimeout(this.#window);
    this.#window = undefined;
    this.#logged.clear();
    const counts = [...this.#passedOver];
    this.#passedOver.clear();
    if (counts.length === 0) return;
    const total = counts.reduce((sum, [, count]) => sum + count, 0);
    this.summarize(total, counts.map(([kind, count]) => `${count} ${kind}`).join(", "));
  }
}
