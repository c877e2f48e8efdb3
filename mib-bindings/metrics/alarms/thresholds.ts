// Alarms that follow a value.
import { subtract, ThresholdSampler } from "../../thresholds/threshold-sampler.js";
import type { WatchedValue } from "../values/declared-values.js";
import type { AlarmSettings } from "./declaration.js";

const DEFAULT_INTERVAL = 10_000;

/** One declared alarm, for each of its resources. */
export interface ThresholdTarget {
  raise(resource: string, text: string): void;
  clear(resource: string, text: string): void;
  /** Clears the alarm for each resource that is not among these. */
  keepOnly(resources: Iterable<string>, text: string): void;
}

export function thresholdSampler(
  { value: path, above, below, clear, every = DEFAULT_INTERVAL, delta }: AlarmSettings,
  watched: WatchedValue,
  target: ThresholdTarget,
): ThresholdSampler<string> {
  const limit = (above ?? below)!;
  const alarming = above === undefined ? "falling" : "rising";
  return new ThresholdSampler<string>({
    interval: every,
    isDelta: delta,
    read: () => watched.read(),
    difference(now, before) {
      const change = subtract(now, before);
      // A counter that falls has been reset.
      return watched.isCounter && change < 0 ? undefined : change;
    },
    directionOf(value) {
      if (alarming === "rising")
        return value > limit ? "rising" : value <= (clear ?? limit) ? "falling" : undefined;
      return value < limit ? "falling" : value >= (clear ?? limit) ? "rising" : undefined;
    },
    onCrossing({ key, direction, value }) {
      const text = `${path} ${delta ? "changed by" : "is"} ${value}`;
      if (direction !== alarming) target.clear(key, text);
      else target.raise(key, `${text}, ${alarming === "rising" ? "above" : "below"} ${limit}`);
    },
    onSampled: (samples) => target.keepOnly(samples.keys(), "the row is gone"),
  });
}
