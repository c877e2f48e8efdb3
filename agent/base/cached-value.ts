import type { Pending } from "./pending.js";

/** One value that expires. Callers share a load that is under way, and a failure is not cached. */
export class CachedValue<Value> {
  #latest: Pending<Value> | undefined;
  #expiresAt = 0;

  /** `maxAge` gives the milliseconds for which a value stays fresh once it is loaded. */
  constructor(private readonly maxAge: (value: Value, loadMilliseconds: number) => number) {}

  /** The last value, however old it is, or the load that is under way. */
  get latest(): Pending<Value> | undefined {
    return this.#latest;
  }

  /** As `latest`, but undefined once the value has expired. */
  get fresh(): Pending<Value> | undefined {
    return performance.now() < this.#expiresAt ? this.#latest : undefined;
  }

  /** Replaces the value with the result of `read`. */
  load<Result extends Pending<Value>>(read: () => Result): Result {
    const startedAt = performance.now();
    const keep = (value: Value): void => {
      const now = performance.now();
      this.#latest = value;
      this.#expiresAt = now + this.maxAge(value, now - startedAt);
    };
    const result = read();
    if (result instanceof Promise) {
      this.#latest = result;
      this.#expiresAt = Infinity;
      // A result that was invalidated while it loaded is not kept.
      result.then(
        (value: Value) => this.#latest === result && keep(value),
        () => this.#latest === result && this.invalidate(),
      );
    } else keep(result as Value);
    return result;
  }

  invalidate(): void {
    this.#latest = undefined;
  }
}
