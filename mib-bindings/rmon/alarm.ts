// Samples the variable of one valid row of alarmTable.
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import type { AlarmEntry } from "../generated/rmon-mib.js";
import type { AuthorAccess } from "../owned-rows/author-access.js";
import { type Direction, subtract, ThresholdSampler } from "../thresholds/threshold-sampler.js";

const INTEGER_TAGS: readonly number[] = [
  Tag.Integer,
  Tag.Counter32,
  Tag.Gauge32,
  Tag.TimeTicks,
  Tag.Counter64,
];

export const isInteger = (value: Value | undefined): value is Value & { data: number | bigint } =>
  value !== undefined && INTEGER_TAGS.includes(value.tag);

const toInteger32 = (value: number): number => Math.max(-(2 ** 31), Math.min(value, 2 ** 31 - 1));

interface AlarmListener {
  onValue(value: number): void;
  onAlarm(direction: Direction, value: number): void;
  /** The variable is gone, or no longer in view. */
  onMissing(): void;
}

/** Returns a way to stop. `isKnown` says that the variable was there when the row became valid. */
export function sampleAlarm(
  row: AlarmEntry,
  access: AuthorAccess,
  isKnown: boolean,
  listener: AlarmListener,
): () => void {
  const isDelta = row.alarmSampleType === "deltaValue";
  const [rising, falling] = [row.alarmRisingThreshold!, row.alarmFallingThreshold!];
  let tag: number | undefined;
  let isFirstRead = true;
  let isStopped = false;
  let last: number | undefined;

  const sampler = new ThresholdSampler<0>({
    interval: row.alarmInterval! * 1000,
    isDelta,
    async read() {
      // An absolute value is compared at the end of each interval, so not at the start of the first.
      const isSkipped = isFirstRead && !isDelta;
      isFirstRead = false;
      if (isSkipped) return undefined;
      // A handler's failure has been reported as a problem, and costs only this sample.
      const value = await access.get(row.alarmVariable!).catch(() => null);
      if (value === null || isStopped) return undefined;
      if (!isInteger(value)) {
        // After a restart, the program or a subagent may not serve the variable yet.
        if (isKnown) listener.onMissing();
        return undefined;
      }
      [isKnown, tag] = [true, value.tag];
      return new Map([[0, value.data]]);
    },
    difference(now, before) {
      const change = subtract(now, before);
      if (change >= 0 || tag === Tag.Integer || tag === Tag.Gauge32) return change;
      // A 32-bit counter has wrapped. If that does not fit the change, it was reset.
      return tag !== Tag.Counter64 && change + 2 ** 32 < 2 ** 31 ? change + 2 ** 32 : undefined;
    },
    directionOf(value) {
      const before = last;
      last = value;
      listener.onValue(toInteger32(value));
      if (before === undefined) {
        const startup = row.alarmStartupAlarm ?? "risingOrFallingAlarm";
        if (value >= rising && startup !== "fallingAlarm") return "rising";
        return value <= falling && startup !== "risingAlarm" ? "falling" : undefined;
      }
      if (value >= rising && before < rising) return "rising";
      return value <= falling && before > falling ? "falling" : undefined;
    },
    onCrossing: ({ direction, value }) => listener.onAlarm(direction, toInteger32(value)),
  });
  sampler.start();
  return () => {
    isStopped = true;
    sampler.stop();
  };
}
