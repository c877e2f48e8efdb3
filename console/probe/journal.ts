// One thread's recent traffic, and a queue for each reader that follows it. All of it is bounded.
import { type Entry, entryOf, type Happening } from "./entries.js";

/** What went well is kept apart, so that one walk does not push out the poll that failed. */
export const KEPT = { ordinary: 100, notable: 500 };
export const MAX_QUEUED = 1000;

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
  #items: Happening[] = [];
  #added = 0;

  constructor(private readonly size: number) {}

  get overwritten(): number {
    return Math.max(this.#added - this.size, 0);
  }

  add(item: Happening): void {
    this.#items[this.#added++ % this.size] = item;
  }

  /** Oldest first. */
  list(): Happening[] {
    const oldest = this.overwritten % this.size;
    return [...this.#items.slice(oldest), ...this.#items.slice(0, oldest)];
  }

  refill(items: Happening[]): void {
    this.#items = items;
    this.#added = items.length;
  }
}

const passes = ({ device, failed }: Filter, happening: Happening): boolean =>
  (device === undefined || device === happening.device) && (!failed || happening.failed);

export class Journal {
  readonly #ordinary = new Ring(KEPT.ordinary);
  readonly #notable = new Ring(KEPT.notable);
  #feeds: readonly { readonly id: number; readonly filter: Filter; readonly queue: Ring }[] = [];

  add(happening: Happening): void {
    (happening.failed || "sent" in happening ? this.#notable : this.#ordinary).add(happening);
    for (const { filter, queue } of this.#feeds)
      if (passes(filter, happening)) queue.add(happening);
  }

  recent(filter: Filter, limit: number): Entry[] {
    return this.#recent(filter).slice(-limit).map(entryOf);
  }

  /** With `replay`, the feed starts with what is kept. */
  follow(id: number, filter: Filter, replay: boolean): void {
    const queue = new Ring(MAX_QUEUED);
    if (replay) queue.refill(this.#recent(filter));
    this.#feeds = [...this.#feeds, { id, filter, queue }];
  }

  take(id: number, limit: number): Batch {
    const { queue } = this.#feeds.find((feed) => feed.id === id)!;
    const { overwritten: skipped } = queue;
    const waiting = queue.list();
    const taken = waiting.splice(0, limit);
    queue.refill(waiting);
    return { entries: taken.map(entryOf), skipped };
  }

  unfollow(id: number): void {
    this.#feeds = this.#feeds.filter((feed) => feed.id !== id);
  }

  #recent(filter: Filter): Happening[] {
    return [...this.#ordinary.list(), ...this.#notable.list()]
      .filter((happening) => passes(filter, happening))
      .sort((a, b) => a.time - b.time);
  }
}
