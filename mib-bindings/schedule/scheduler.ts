// Decides when the rows of schedTable are due.
import type { SchedEntry } from "../generated/disman-schedule-mib.js";
import { dueAt, MinuteClock } from "./calendar.js";

/** In milliseconds. A timer takes at most 24 days, and schedInterval can be 136 years. */
const LONGEST_WAIT = 2 ** 31 - 1;

export class Scheduler {
  readonly #periodic = new Map<string, { seconds: number; timer?: NodeJS.Timeout }>();
  readonly #dated = new Map<string, SchedEntry>();
  readonly #clock = new MinuteClock((first, last) => this.#runMinutes(first, last));
  /** Calendar actions run one after the other, so that those of skipped minutes keep their order. */
  #queue = Promise.resolve();

  /** `run` must not reject. */
  constructor(private readonly run: (key: string) => Promise<void>) {}

  /** Adds or replaces an enabled row. Without a row, it removes one. */
  set(key: string, row: SchedEntry | undefined): void {
    const isPeriodic = row?.schedType === "periodic";
    this.#setPeriod(key, isPeriodic ? row.schedInterval! : 0);
    if (!row || isPeriodic) this.#dated.delete(key);
    else this.#dated.set(key, row);
    if (this.#dated.size > 0) this.#clock.start();
    else this.#clock.stop();
  }

  clear(): void {
    for (const key of [...this.#periodic.keys(), ...this.#dated.keys()]) this.set(key, undefined);
  }

  #setPeriod(key: string, seconds: number): void {
    const old = this.#periodic.get(key);
    if (old?.seconds === seconds) return;
    clearTimeout(old?.timer);
    this.#periodic.delete(key);
    if (seconds === 0) return;

    const period: NonNullable<typeof old> = { seconds };
    this.#periodic.set(key, period);
    // By the monotonic clock. The next time counts from when this one was due, so delays do not add up.
    let due = performance.now() + seconds * 1000;
    const wait = (): void => {
      if (this.#periodic.get(key) !== period) return;
      const left = due - performance.now();
      if (left > 0)
        period.timer = setTimeout(wait, Math.min(Math.ceil(left), LONGEST_WAIT)).unref();
      else void this.run(key).then(waitForNext);
    };
    const waitForNext = (): void => {
      due += seconds * 1000;
      // After a stall, missed periods are not made up for.
      if (due - performance.now() < seconds * 500) due = performance.now() + seconds * 1000;
      wait();
    };
    wait();
  }

  #runMinutes(first: number, last: number): void {
    // A row that is due more than once in skipped minutes runs once, at its last place in the order.
    const due = new Set<string>();
    for (let minute = first; minute <= last; minute++) {
      const isDue = dueAt(minute);
      for (const [key, row] of this.#dated) {
        if (!isDue(row)) continue;
        if (row.schedType === "calendar") due.delete(key);
        due.add(key);
      }
    }
    for (const key of due) {
      this.#queue = this.#queue.then(() => (this.#dated.has(key) ? this.run(key) : undefined));
    }
  }
}
