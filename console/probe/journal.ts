// One thread's recent traffic, and a queue for each reader that follows it. All of it is bounded.
import { type Entry, entryOf, type Happening } from "./entries.js";

/** Each kind is kept apart, so that neither a walk nor a fleet's coldStarts push out the poll that failed. */
export const KEPT = { ordinary: 100, failed: 500, sent: 500 };
/** A reader's queue that is full of ordinary requests still has room for failures and notifications. */
export const MAX_QUEUED = { ordinary: 1000, notable: 1500 };

export interface Filter {
  readonly device?: number | undefined;
  readonly failed?: boolean | undefined;
}

export interface Batch {
  readonly entries: readonly Entry[];
  /** How many were lost since the last batch, because the reader lagged. */
  readonly skipped: number;
}

/** The last so many happenings. */
class Ring {
  readonly #items: Happening[] = [];
  #next = 0;

  constructor(private readonly size: number) {}

  add(item: Happening): void {
    this.#items[this.#next] = item;
    this.#next = (this.#next + 1) % this.size;
  }

  /** Oldest first. */
  list(): Happening[] {
    return [...this.#items.slice(this.#next), ...this.#items.slice(0, this.#next)];
  }
}

interface Feed {
  readonly id: number;
  readonly filter: Filter;
  readonly queue: Happening[];
  skipped: number;
}

const passes = ({ device, failed }: Filter, happening: Happening): boolean =>
  (device === undefined || device === happening.device) && (!failed || happening.failed);

export class Journal {
  readonly #ordinary = new Ring(KEPT.ordinary);
  readonly #failed = new Ring(KEPT.failed);
  readonly #sent = new Ring(KEPT.sent);
  #feeds: readonly Feed[] = [];

  /** A full queue takes no more. To replace its oldest would have the collector copy all that passes. */
  add(happening: Happening): void {
    const ring = happening.failed
      ? this.#failed
      : "sent" in happening
        ? this.#sent
        : this.#ordinary;
    ring.add(happening);
    for (const feed of this.#feeds) {
      if (!passes(feed.filter, happening)) continue;
      const room = ring === this.#ordinary ? MAX_QUEUED.ordinary : MAX_QUEUED.notable;
      if (feed.queue.length < room) feed.queue.push(happening);
      else feed.skipped++;
    }
  }

  recent(filter: Filter, limit: number): Entry[] {
    return this.#recent(filter).slice(-limit).map(entryOf);
  }

  /** With `replay`, the feed starts with what is kept. */
  follow(id: number, filter: Filter, replay: boolean): void {
    const queue = replay ? this.#recent(filter) : [];
    this.#feeds = [...this.#feeds, { id, filter, queue, skipped: 0 }];
  }

  take(id: number, limit: number): Batch {
    const feed = this.#feeds.find((each) => each.id === id)!;
    const { queue, skipped } = feed;
    feed.skipped = 0;
    return { entries: queue.splice(0, limit).map(entryOf), skipped };
  }

  unfollow(id: number): void {
    this.#feeds = this.#feeds.filter((feed) => feed.id !== id);
  }

  #recent(filter: Filter): Happening[] {
    return [this.#ordinary, this.#failed, this.#sent]
      .flatMap((ring) => ring.list())
      .filter((happening) => passes(filter, happening))
      .sort((a, b) => a.time - b.time);
  }
}
