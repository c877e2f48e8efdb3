// Connects a kept scalar or table to the store and to the program's watchers.
import { messageOf } from "../../../support/errors.js";
import type { Events, Listener } from "../../base/events.js";
import type { Requester } from "../../base/requester.js";
import type { Store, StoredChange, Update } from "../../state/store.js";
import type { Persistence } from "./handlers.js";

export interface KeptObjectHost {
  readonly events: Events;
  readonly store: Store | undefined;
  /** A simulated device accepts nonVolatile rows even without a store, as the real one would. */
  readonly isSimulated?: boolean;
}

/** A scalar's key in the store: its instance. */
export const SCALAR_KEY = "0";

/** The name under which the store holds a scalar or a table. */
export function sectionName(module: string, object: string, context = ""): string {
  return `${module}::${object}${context && `@${context}`}`;
}

export class KeptObject {
  readonly #watchers = new Set<Listener<never>>();

  /** `section` is the name under which the store holds this scalar or table. */
  constructor(
    readonly host: KeptObjectHost,
    readonly object: string,
    readonly section: string,
    readonly persistence: Persistence = "managers",
  ) {}

  /** Whether managers' writes survive a restart. */
  get isPersistent(): boolean {
    return this.persistence !== "none" && this.host.store !== undefined;
  }

  /** What is on disk, by index. */
  get stored(): ReadonlyMap<string, unknown> {
    const store = this.persistence === "none" ? undefined : this.host.store;
    return store?.section(this.section) ?? NOTHING_STORED;
  }

  /** For a manager's write, which waits for the disk. */
  toStore(key: string, update: Update): StoredChange | undefined {
    return this.isPersistent ? { section: this.section, key, update } : undefined;
  }

  /** Whether a change by the program could affect a stored value, or one that is being written. */
  get mayStore(): boolean {
    const { store } = this.host;
    if (!store || this.persistence === "none") return false;
    return this.persistence === "all" || store.isBusy || this.stored.size > 0;
  }

  /** For the program's change, which does not wait. */
  storeSoon(key: string, update: Update): void {
    this.host.store?.writeSoon({ section: this.section, key, update });
  }

  watch(listener: Listener<never>): () => void {
    this.#watchers.add(listener);
    return () => this.#watchers.delete(listener);
  }

  notifyWatchers(change: object, { securityName, address, context }: Requester): void {
    const event = { ...change, by: { securityName, address, context } };
    for (const watcher of [...this.#watchers]) {
      this.host.events.callListener(this.object, watcher as Listener<object>, event);
    }
  }

  reportUnusable(what: string, cause: unknown): void {
    const { object } = this;
    const message = `${object}: ${what} is not served, but stays stored: ${messageOf(cause)}`;
    this.host.events.emit("problem", { kind: "state", object, message, cause });
  }
}

const NOTHING_STORED: ReadonlyMap<string, unknown> = new Map();
