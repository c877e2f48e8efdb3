import type { Agent } from "../../agent/agent.js";
import { CachedValue } from "../../agent/base/cached-value.js";
import { ignore } from "../../agent/base/pending.js";

/** What `serveInterfaces` and `serveHostResources` return. */
export interface ServedHost {
  /** Stops serving these objects, and watching the host for them. */
  withdraw(): void;
}

/** A reading that is slow, as with thousands of interfaces, is taken that much less often. */
const REST_PER_WORK = 10;
const LONGEST_REST = 5000;

/** Takes one reading at a time, for requests and on a timer alike. */
export class Sampler<Reading> {
  readonly #cache: CachedValue<Reading>;

  constructor(
    private readonly read: () => Promise<Reading>,
    maxAge: number,
    longestRest = LONGEST_REST,
  ) {
    this.#cache = new CachedValue((_, work) =>
      Math.max(maxAge, Math.min(work * REST_PER_WORK, longestRest)),
    );
  }

  latest(): Promise<Reading> {
    return Promise.resolve(this.#cache.fresh ?? this.#cache.load(this.read));
  }

  /** A handler that answers from the latest reading. */
  handler<Value>(pick: (reading: Reading) => Value): () => Promise<Value> {
    return async () => pick(await this.latest());
  }

  /** Samples while the agent runs, and never keeps the process alive. Returns a way to stop. */
  follow(agent: Agent, interval: number): () => void {
    let timer: NodeJS.Timeout | undefined;
    // A reading that fails here fails for requests too, where the agent reports it.
    const sample = (): void => void this.latest().catch(ignore);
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
