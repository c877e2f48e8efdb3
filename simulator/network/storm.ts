// Sends a notification many times, at a steady rate.
import type { Notification } from "../../agent/message/notification.js";
import type { DeviceRuntime } from "../device/device-runtime.js";

/** A late storm catches up at this many a tick, so that requests are answered meanwhile. */
const MAX_BURST = 256;
const TICK_MS = 2;
/** From this rate on a device keeps its socket, as opening one costs more than a trap does. */
const MIN_RATE_TO_HOLD = 5;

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
  runtime: DeviceRuntime,
  { rate, count, phase, duration }: StormOptions,
  read: () => Notification,
): () => void {
  const { conditions } = runtime;
  const { timeline } = conditions;
  const interval = 1000 / rate;
  const first = timeline.now + phase * interval;
  const dueBefore = (time: number): number => Math.max(Math.ceil((time - first) / interval), 0);
  let total = Math.min(count, dueBefore(timeline.now + duration));
  let sent = dueBefore(timeline.replaysUntil);
  const release = rate >= MIN_RATE_TO_HOLD ? runtime.notifier.hold() : undefined;

  // The count follows the real clock, so late timers do not lower the rate.
  const tick = (): void => {
    const { elapsed } = timeline;
    const due = Math.min(Math.floor((elapsed - first) / interval) + 1, total, sent + MAX_BURST);
    // The values are those of one instant, so one reading serves the whole tick.
    const notification = sent < due ? { ...read(), uptime: runtime.engine.uptime } : undefined;
    for (; sent < due; sent++) runtime.announce(notification!);
    if (sent >= total) return release?.();
    conditions.at(Math.max(first + sent * interval, elapsed + TICK_MS), tick, release);
  };
  tick();
  return () => (total = Math.min(total, dueBefore(timeline.now)));
}
