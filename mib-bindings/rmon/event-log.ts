import type { LogEntry } from "../generated/rmon-mib.js";

const MAX_LOG_ENTRIES_PER_EVENT = 100;

/** The rows of logTable. */
export class EventLog {
  readonly #byEvent = new Map<number, LogEntry[]>();

  get rows(): LogEntry[] {
    return [...this.#byEvent.values()].flat();
  }

  /** Drops the event's oldest entry if it has too many. */
  add(logEventIndex: number, logTime: number, logDescription: string): void {
    const entries = this.#byEvent.get(logEventIndex) ?? [];
    this.#byEvent.set(logEventIndex, entries);
    const logIndex = ((entries.at(-1)?.logIndex ?? 0) % (2 ** 31 - 1)) + 1;
    entries.push({ logEventIndex, logIndex, logTime, logDescription });
    if (entries.length > MAX_LOG_ENTRIES_PER_EVENT) entries.shift();
  }

  delete(eventIndex: number): void {
    this.#byEvent.delete(eventIndex);
  }
}
