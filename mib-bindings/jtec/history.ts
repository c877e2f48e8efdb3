import { type Agent, runtimeOf } from "../../agent/agent.js";
import { StoredMap } from "../../agent/state/stored-map.js";

/** @internal The latest recorded events. They are kept in the state folder, if the agent has one. */
export class History<Event extends { readonly time: Date }> {
  /** By sequence number, with `time` in milliseconds since 1970. */
  readonly #events: StoredMap<{ time: number }>;
  #lastNumber = 0;

  constructor(
    agent: Agent,
    private readonly maxEvents: number,
  ) {
    this.#events = new StoredMap(runtimeOf(agent).engine, "jtec.history");
  }

  /** Call once the agent has started, and before any other method. */
  restore(): void {
    this.#lastNumber = Number([...this.#events.entries.keys()].at(-1) ?? 0);
    this.#dropOldest();
  }

  add(event: Event): void {
    this.#events.set(String(++this.#lastNumber), { ...event, time: event.time.getTime() });
    this.#dropOldest();
  }

  /** Copies, oldest first. */
  list(): Event[] {
    const events = structuredClone([...this.#events.entries.values()]);
    return events.map((event) => ({ ...event, time: new Date(event.time) }) as Event);
  }

  #dropOldest(): void {
    const { entries } = this.#events;
    for (const key of entries.keys()) {
      if (entries.size <= this.maxEvents) return;
      this.#events.set(key, undefined);
    }
  }
}
