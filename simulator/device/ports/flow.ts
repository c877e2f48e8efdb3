// The traffic in one direction of a port. Totals are computed from the clock, so need no timers.

/** What a flow counts. `Seconds` is the time for which the port was up. */
export const Kind = {
  Octets: 0,
  Unicast: 1,
  Multicast: 2,
  Broadcast: 3,
  Errors: 4,
  Seconds: 5,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

export interface Pace {
  /** The mean gain per second, by kind. */
  readonly rates: readonly number[];
  /** The traffic follows a sine curve, which strays from the mean by this share of it. */
  readonly swing: number;
  readonly period: number;
}

const ZEROS: readonly number[] = [0, 0, 0, 0, 0, 0];

export const STOPPED: Pace = { rates: ZEROS, swing: 0, period: 1 };

/** The last result, as all counters of a request ask for the same. */
const curve = { period: NaN, from: NaN, to: NaN, area: NaN };

/** The integral of a sine curve between two times. */
function areaOfCurve(period: number, from: number, to: number): number {
  if (curve.to === to && curve.from === from && curve.period === period) return curve.area;
  const frequency = (2 * Math.PI) / period;
  const area = (Math.cos(frequency * from) - Math.cos(frequency * to)) / frequency;
  curve.period = period;
  curve.from = from;
  curve.to = to;
  return (curve.area = area);
}

/** The gain between two times at one pace. */
export function gainAt(pace: Pace, kind: Kind, from: number, to: number): number {
  const { rates, swing, period } = pace;
  if (to <= from || rates[kind] === 0) return 0;
  let milliseconds = to - from;
  if (swing > 0 && kind !== Kind.Seconds) milliseconds += swing * areaOfCurve(period, from, to);
  return (rates[kind]! * milliseconds) / 1000;
}

export function rateAt({ rates, swing, period }: Pace, kind: Kind, time: number): number {
  const deviation = kind === Kind.Seconds ? 0 : swing * Math.sin((2 * Math.PI * time) / period);
  return rates[kind]! * (1 + deviation);
}

export class Flow {
  /** The totals at `since`. */
  #totals = ZEROS;
  /** A change from another thread may predate a reading. Totals never fall below that reading. */
  #floors = ZEROS;
  #readAt = 0;

  constructor(
    public pace: Pace,
    private since: number,
  ) {}

  total(kind: Kind, now: number): number {
    if (now > this.#readAt) this.#readAt = now;
    const total = this.#totals[kind]! + gainAt(this.pace, kind, this.since, now);
    return Math.max(total, this.#floors[kind]!);
  }

  change(pace: Pace, now: number): void {
    const totalsAt = (time: number): number[] =>
      this.#totals.map((total, kind) => total + gainAt(this.pace, kind as Kind, this.since, time));
    if (this.#readAt > now)
      this.#floors = totalsAt(this.#readAt).map((each, at) => Math.max(each, this.#floors[at]!));
    this.#totals = totalsAt(now);
    this.since = Math.max(this.since, now);
    this.pace = pace;
  }

  /** Counts from zero again. */
  restart(now: number): void {
    this.#totals = this.#floors = ZEROS;
    this.since = now;
  }
}
