// The changes of alarms before the agent's start, when the stored alarms are not known yet.
import { type AlarmChange, isActive, MAX_ACTIVE } from "./alarm-list.js";
import { keyOf } from "./alarm-store.js";

/** Room to clear every stored alarm, and to raise as many others. */
const MAX_EARLY = 2 * MAX_ACTIVE;

export class EarlyChanges {
  /** In order. Past the limit, a change replaces the previous one of its alarm. */
  readonly #all = new Set<AlarmChange>();
  readonly #last = new Map<string, AlarmChange>();

  get active(): AlarmChange[] {
    return [...this.#last.values()].filter(isActive);
  }

  /** Returns false if there is no room for it. */
  add(change: AlarmChange): boolean {
    const key = keyOf(change.name, change.resource);
    const previous = this.#last.get(key);
    if (!previous && this.#last.size >= MAX_EARLY) return false;
    if (previous && this.#all.size >= MAX_EARLY) this.#all.delete(previous);
    this.#all.add(change);
    this.#last.set(key, change);
    return true;
  }

  takeAll(): AlarmChange[] {
    const changes = [...this.#all];
    this.#all.clear();
    this.#last.clear();
    return changes;
  }
}
