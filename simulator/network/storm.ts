// Sends a notification many times, at a steady rate.
import type { Conditions } from "../device/conditions.js";

/** A late storm catches up at this many a millisecond, so that requests are answered meanwhile. */
const MAX_BURST = 128;
const TICK_MS = 1;

export interface StormOptions {
  /** Per second. */
  readonly rate: number;
  readonly count: number;
  /** From 0 up to 1: the share of one interval to wait first, so that a group sends evenly. */
  readonly phase: number;
  /** In milliseconds. */
  readonly duration: number;
}

/** Returns a function that ends the storm. What is due by then is still sent. */
export function startStorm(
  conditions: Conditions,
  { rate, count, phase, duration }: StormOptions,
  send: () => void,
): () => void {
  const { timeline } = conditions;
  const interval = 1000 / rate;
  const first = timeline.now + phase * interval;
  const dueBefore = (time: number): number => Math.max(Math.ceil((time - first) / interval), 0);
  let total = Math.min(count, dueBefore(timeline.now + duration));
  let sent = dueBefore(timeline.replaysUntil);

  // The count follows the real clock, so late timers do not lower the rate.
  const tick = (): void => {
    const { elapsed } = timeline;
    const due = Math.min(Math.floor((elapsed - first) / interval) + 1, total, sent + MAX_BURST);
    for (; sent < due; sent++) send();
    if (sent < total) conditions.at(Math.max(first + sent * interval, elapsed + TICK_MS), tick);
  };
  tick();
  return () => (total = Math.min(total, dueBefore(timeline.now)));
}
