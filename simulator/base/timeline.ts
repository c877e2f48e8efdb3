// A lab's clock, and all that is scheduled on it. It has one timer, and none if nothing waits.

interface ScheduledEvent {
  readonly at: number;
  /** Events of the same time run in the order in which they were scheduled. */
  readonly order: number;
  readonly action: () => void;
  /** Its position in the heap, or -1 once it has run or was cancelled. */
  position: number;
}

/** Requests are answered between batches, however many events are due. */
const MAX_BATCH = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const isBefore = (a: ScheduledEvent, b: ScheduledEvent): boolean =>
  a.at === b.at ? a.order < b.order : a.at < b.at;

/**
 * Times are milliseconds since the lab began. An event takes effect at exactly its time, however
 * late its timer fires, so every run, thread and shard computes the same values.
 */
export class Timeline {
  /** Events before this time are only replayed, for a lab that began before this process did. */
  replaysUntil = 0;
  readonly #heap: ScheduledEvent[] = [];
  #beganAt = Infinity;
  #fixed: number | undefined;
  #scheduled = 0;
  #timer: NodeJS.Timeout | undefined;
  #timerAt = Infinity;
  #request: object | undefined;
  #requestTime = 0;

  /** The real time. It is negative until the lab begins. */
  get elapsed(): number {
    return performance.now() - this.#beganAt;
  }

  /** The time of the lab's values. It never passes an event that has not run. */
  get now(): number {
    return this.#fixed ?? Math.max(Math.min(this.elapsed, this.#heap[0]?.at ?? Infinity), 0);
  }

  get isReplaying(): boolean {
    return this.#fixed !== undefined && this.#fixed < this.replaysUntil;
  }

  /** One time for a whole request, so that its values agree with each other. */
  timeOf(request: object): number {
    if (request !== this.#request) {
      this.#request = request;
      this.#requestTime = this.now;
    }
    return this.#requestTime;
  }

  /** Starts the clock: now, or at a time in milliseconds since 1970. */
  begin(start?: number): void {
    this.#beganAt = start === undefined ? performance.now() : start - performance.timeOrigin;
    this.#timerAt = NaN;
    this.#setTimer();
  }

  /** Runs `work` as if it were that time. */
  asOf<Result>(time: number, work: () => Result): Result {
    const before = this.#fixed;
    this.#fixed = time;
    try {
      return work();
    } finally {
      this.#fixed = before;
      this.#setTimer();
    }
  }

  /** Returns a function that cancels the event. */
  schedule(at: number, action: () => void): () => void {
    const event = { at, action, order: this.#scheduled++, position: this.#heap.length };
    this.#heap.push(event);
    this.#settle(event);
    this.#setTimer();
    return () => {
      this.#remove(event);
      this.#setTimer();
    };
  }

  /** Runs the events that are due. */
  catchUp(): void {
    if (this.#heap.length === 0 || this.#fixed !== undefined) return;
    const { elapsed } = this;
    if (this.#heap[0]!.at > elapsed) return;
    this.asOf(0, () => {
      for (let count = 0; count < MAX_BATCH; count++) {
        const event = this.#heap[0];
        if (!event || event.at > elapsed) return;
        this.#remove(event);
        this.#fixed = event.at;
        event.action();
      }
    });
  }

  #setTimer(): void {
    const at = this.#heap[0]?.at ?? Infinity;
    if (this.#fixed !== undefined || at === this.#timerAt) return;
    clearTimeout(this.#timer);
    this.#timerAt = at;
    const delay = at - this.elapsed;
    if (delay === Infinity) return;
    const onTime = (): void => {
      this.#timerAt = NaN;
      this.catchUp();
      this.#setTimer();
    };
    this.#timer = setTimeout(onTime, Math.min(Math.max(Math.ceil(delay), 1), LONGEST_TIMER_MS));
  }

  #remove(event: ScheduledEvent): void {
    if (event.position < 0) return;
    const last = this.#heap.pop()!;
    if (last !== event) {
      this.#heap[(last.position = event.position)] = last;
      this.#settle(last);
    }
    event.position = -1;
  }

  /** Moves an event up or down the binary heap until it is in order. */
  #settle(event: ScheduledEvent): void {
    const heap = this.#heap;
    for (;;) {
      const { position } = event;
      const parent = position > 0 ? heap[(position - 1) >> 1] : undefined;
      const [left, right] = [heap[2 * position + 1], heap[2 * position + 2]];
      const child = left && right && isBefore(right, left) ? right : left;
      let other: ScheduledEvent;
      if (parent && isBefore(event, parent)) other = parent;
      else if (child && isBefore(child, event)) other = child;
      else return;
      heap[(event.position = other.position)] = event;
      heap[(other.position = position)] = other;
    }
  }
}
