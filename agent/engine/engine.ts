import type { Limits } from "../config/limit-options.js";
import { Reporter } from "../base/reporter.js";
import type { Store } from "../state/store.js";
import type { RequestHost } from "../tree/request.js";
import { Tree } from "../tree/tree.js";
import { SetQueue } from "./set-queue.js";

/** What one agent's requests work on: its contexts, its store and its clock. It knows no MIB. */
export class Engine extends Reporter implements RequestHost {
  readonly waiting = new Map<string, number>();
  /** The default context has the empty name. */
  readonly contexts = new Map<string, Tree>([["", new Tree()]]);
  readonly sets: SetQueue;
  /** Open while an agent that has a state folder runs. */
  store: Store | undefined;
  /** Pending while handlers that the program asked for are being loaded. Requests wait for it. */
  loading: Promise<void> | undefined;
  #startedAt = performance.now();

  constructor(readonly limits: Limits) {
    super();
    this.sets = new SetQueue(limits);
  }

  /** sysUpTime: hundredths of a second by a monotonic clock, wrapped at 2^32. */
  get uptime(): number {
    return Math.floor((performance.now() - this.#startedAt) / 10) % 2 ** 32;
  }

  resetUptime(ticks = 0): void {
    this.#startedAt = performance.now() - ticks * 10;
  }

  /** Runs `load` after those before it. No request is answered until all have ended. */
  load(load: () => Promise<void>): void {
    const loading = Promise.resolve(this.loading)
      .then(load)
      .catch((error: unknown) => this.reportBug(error))
      .then(() => {
        if (this.loading === loading) this.loading = undefined;
      });
    this.loading = loading;
  }

  /** A context's tree, made on first use. */
  tree(context: string): Tree {
    let tree = this.contexts.get(context);
    if (!tree) this.contexts.set(context, (tree = new Tree()));
    return tree;
  }
}
