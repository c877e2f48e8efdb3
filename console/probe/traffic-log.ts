// One thread's recent traffic, and a queue for each reader that follows it. All of it is bounded.
import { type LogEntry, toLogEntry, type LogRecord } from "./log-entries.js";

/** Each kind is kept apart, so that neither a walk nor a fleet's coldStarts push out the poll that failed. */
export const LOG_CAPACITY = { ordinary: 100, failed: 500, sent: 500 };
/** A reader's queue that is full of ordinary requests still has room for failures and notifications. */
export const MAX_QUEUED = { ordinary: 1000, notable: 1500 };

export interface LogFilter {
  readonly device?: number | undefined;
  readonly failed?: boolean | undefined;
}

export interface LogBatch {
  readonly entries: readonly LogEntry[];
  /** How many were lost since the last batch, because the reader lagged. */
  readonly skipped: number;
}

/** The last so many happenings. */
class Ring {
  readonly #items: LogRecord[] = [];
  #next = 0;

  constructor(private readonly size: number) {}

  add(item: LogRecord): void {
    this.#items[this.#next] = item;
    this.#next = (this.#next + 1) % this.size;
  }

  /** Oldest first. */
  list(): LogRecord[] {
    return [...this.#items.slice(this.#next), ...this.#items.slice(0, this.#next)];
  }
}

interface Subscription {
  readonly id: number;
  readonly filter: LogFilter;
  readonly queue: LogRecord[];
  skipped: number;
}

const matches = ({ device, failed }: LogFilter, happening: LogRecord): boolean =>
  (device === undefined || device === happening.device) && (!failed || happening.failed);

export class TrafficLog {
  readonly #ordinary = new Ring(LOG_CAPACITY.ordinary);
  readonly #failed = new Ring(LOG_CAPACITY.failed);
  readonly #sent = new Ring(LOG_CAPACITY.sent);
  #feeds: readonly Subscription[] = [];

  /** A full queue takes no more. To replace its oldest would have the collector copy all that passes. */
  add(happening: LogRecord): void {
    const ring = happening.failed
      ? this.#failed
      : "sent" in happening
        ? this.#sent
        : this.#ordinary;
    ring.add(happening);
    for (const feed of this.#feeds) {
      if (!matches(feed.filter, happening)) continue;
      const room = ring === this.#ordinary ? MAX_QUEUED.ordinary : MAX_QUEUED.notable;
      if (feed.queue.length < room) feed.queue.push(happening);
      else feed.skipped++;
    }
  }

  recent(filter: LogFilter, limit: number): LogEntry[] {
    return this.#recent(filter).slice(-limit).map(toLogEntry);
  }

  /** With `replay`, the feed starts with what is kept. */
  subscribe(id: number, filter: LogFilter, replay: boolean): void {
    const queue = replay ? this.#recent(filter) : [];
    this.#feeds = [...this.#feeds, { id, filter, queue, skipped: 0 }];
  }

  take(id: number, limit: number): LogBatch {
    const feed = this.#feeds.find((each) => each.id === id)!;
    const { queue, skipped } = feed;
    feed.skipped = 0;
    return { entries: queue.splice(0, limit).map(toLogEntry), skipped };
  }

  unsubscribe(id: number): void {
    this.#feeds = this.#feeds.filter((feed) => feed.id !== id);
  }

  #recent(filter: LogFilter): LogRecord[] {
    return [this.#ordinary, this.#failed, this.#sent]
      .flatMap((ring) => ring.list())
      .filter((happening) => matches(filter, happening))
      .sort((a, b) => a.time - b.time);
  }
}
