// Local time for calendar schedules, with RFC 3231 section 3.4's rules for changes of the clock.
import { dateFromOctets, dateToOctets } from "../../agent/handlers/values/date-and-time.js";
import type { SchedEntry } from "../generated/disman-schedule-mib.js";

const MINUTE = 60_000;
/** A longer jump is a clock that was wrong and has been set. Nothing is made up for or held back. */
const LONGEST_JUMP_MINUTES = 25 * 60;

const WEEKDAYS = "sunday monday tuesday wednesday thursday friday saturday".split(" ");
const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

/** What the wall clock shows, as minutes since 1970. A repeated hour has the same numbers twice. */
function localMinute(now = new Date()): number {
  return Math.floor(now.getTime() / MINUTE - now.getTimezoneOffset());
}

/** Now, as a DateAndTime with the local offset. A plain Date is served in UTC. */
export function localTime(): Date {
  const now = new Date();
  const offset = -now.getTimezoneOffset();
  const wallClock = dateToOctets(new Date(now.getTime() + offset * MINUTE), false);
  const [sign, size] = [(offset < 0 ? "-" : "+").charCodeAt(0), Math.abs(offset)];
  return dateFromOctets(Uint8Array.of(...wallClock, sign, Math.floor(size / 60), size % 60));
}

/** Returns a test of whether a row's calendar includes a local minute. */
export function dueAt(minute: number): (row: SchedEntry) => boolean {
  const time = new Date(minute * MINUTE);
  const [month, day] = [time.getUTCMonth(), time.getUTCDate()];
  const lastDay = new Date(Date.UTC(time.getUTCFullYear(), month + 1, 0)).getUTCDate();
  const [minuteBit, hourBit] = [`m${time.getUTCMinutes()}`, `h${time.getUTCHours()}`];
  const has = (bits: readonly string[] | undefined, bit: string): boolean => !!bits?.includes(bit);
  return (row) =>
    has(row.schedMinute, minuteBit) &&
    has(row.schedHour, hourBit) &&
    (has(row.schedDay, `d${day}`) || has(row.schedDay, `r${lastDay - day + 1}`)) &&
    has(row.schedMonth, MONTHS[month]!) &&
    has(row.schedWeekDay, WEEKDAYS[time.getUTCDay()]!);
}

/**
 * Reports each local minute once, in order. Minutes that the clock skips are reported at once, and
 * minutes that it repeats are not reported again.
 */
export class MinuteClock {
  #latest = 0;
  #timer: NodeJS.Timeout | undefined;

  /** `onMinutes` gets the first and the last of the minutes that have begun. */
  constructor(private readonly onMinutes: (first: number, last: number) => void) {}

  /** The current minute has already begun, and is not reported. */
  start(): void {
    if (this.#timer) return;
    // A start within a repeated hour must not repeat what ran before the restart.
    const earlier = Array.from({ length: 120 }, (_, ago) => new Date(Date.now() - ago * MINUTE));
    this.#latest = Math.max(...earlier.map((time) => localMinute(time)));
    // Each second, since a timer does not notice that the clock has been set.
    this.#timer = setInterval(() => this.#tick(), 1000).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #tick(): void {
    const [latest, now] = [this.#latest, localMinute()];
    if (Math.abs(now - latest) > LONGEST_JUMP_MINUTES) this.#latest = now;
    else if (now > latest) this.onMinutes(latest + 1, (this.#latest = now));
  }
}
