import type { Agent } from "../../agent/agent.js";
import { CachedValue } from "../../agent/base/cached-value.js";
import { after, ignore, type Pending } from "../../agent/base/pending.js";
import type { Requester } from "../../agent/base/requester.js";

/** A slow reading is kept for this many times as long as it took, so that a walk stays linear. */
const AGE_PER_READ_TIME = 10;

/** Takes one reading of the host at a time, and shares it among requests and a timer. */
export class Sampler<Reading> {
  readonly #cache: CachedValue<Reading>;
  #lastRequester: Requester | undefined;

  /** A reading is kept for `maxAge` milliseconds, or for up to `slowMaxAge` if it was slow. */
  constructor(
    private readonly read: () => Promise<Reading>,
    maxAge: number,
    slowMaxAge = 5000,
  ) {
    this.#cache = new CachedValue((_, readTime) =>
      Math.max(maxAge, Math.min(readTime * AGE_PER_READ_TIME, slowMaxAge)),
    );
  }

  /** A reading that is still fresh comes without a promise, so a request need not wait for it. */
  latest(): Pending<Reading> {
    return this.#cache.fresh ?? this.#cache.load(this.read);
  }

  /** A handler that answers from the latest reading. */
  handler<Value>(
    pick: (reading: Reading) => Pending<Value>,
  ): (requester?: Requester) => Pending<Value> {
    return (requester) => {
      // The values of one GETBULK come from one reading, whose age is checked only for the first.
      const isSameRequest = requester !== undefined && requester === this.#lastRequester;
      this.#lastRequester = requester;
      return after((isSameRequest ? this.#cache.latest : undefined) ?? this.latest(), pick);
    };
  }

  /** Samples while the agent runs, without keeping the process alive. Returns a way to stop. */
  follow(agent: Agent, interval: number): () => void {
    let timer: NodeJS.Timeout | undefined;
    // A reading that fails here fails for requests too, where the agent reports it.
    const sample = (): void => void Promise.resolve(this.latest()).catch(ignore);
    const start = (): void => {
      timer ??= setInterval(sample, interval).unref();
      sample();
    };
    const stop = (): void => {
      clearInterval(timer);
      agent.off("started", start).off("closed", stop);
    };
    agent.on("started", start).on("closed", stop);
    if (agent.running) start();
    return stop;
  }
}

/** A sampler that reads only when a manager asks. One reading serves a walk of related objects. */
export function onDemand<Reading>(read: () => Promise<Reading>): Sampler<Reading> {
  return new Sampler(read, 500, 30_000);
}
