// How values move. Each is worked out from the clock when it is read, so none needs a timer.
import { compareOids, type Oid, startsWith } from "../../ber/oid.js";
import { Tag } from "../../ber/tag.js";
import type { Value } from "../../ber/value.js";
import type { BehaviourConfig } from "../lab/schema.js";
import { HR_SYSTEM_UPTIME, SNMP_ENGINE_TIME, SYS_UP_TIME } from "../oids.js";
import type { GivenValue } from "../public.js";
import { chanceAt, mixAll } from "../random.js";
import type { Variable } from "../source.js";
import { advanced, isCounter, isNumeric, latched } from "../values.js";
import type { Conditions } from "./conditions.js";

export interface ActiveBehaviour {
  readonly oid: Oid;
  readonly since: number;
  /** Whether it takes the place of a live device's own pace. */
  readonly setsPace: boolean;
  apply(value: Value, milliseconds: number, oid: Oid): Value;
}

export function behaviourOf(
  config: BehaviourConfig,
  oid: Oid,
  seed: number,
  toValue: (given: GivenValue) => Value,
): ActiveBehaviour {
  const apply = (): ActiveBehaviour["apply"] => {
    switch (config.type) {
      case "counter":
        return (value, milliseconds) => advanced(value, (config.rate * milliseconds) / 1000);
      case "wander":
        return wanderer(config, seed);
      case "cycle": {
        const values = config.values.map(toValue);
        return (_, milliseconds) =>
          values[Math.floor(milliseconds / config.every) % values.length]!;
      }
    }
  };
  return { oid, since: performance.now(), setsPace: config.type === "counter", apply: apply() };
}

/** Moves in a straight line from one seeded point to the next, starting at the value itself. */
function wanderer(
  { by, every, min = -Infinity, max = Infinity }: BehaviourConfig & { type: "wander" },
  seed: number,
): ActiveBehaviour["apply"] {
  return (value, milliseconds, oid) => {
    // A counter that fell would be taken for one that had wrapped.
    if (!isNumeric(value.tag) || isCounter(value.tag)) return value;
    const own = mixAll(seed, oid);
    const pointAt = (step: number): number => (step === 0 ? 0 : 2 * chanceAt(own, step) - 1);
    const step = Math.floor(milliseconds / every);
    const share = milliseconds / every - step;
    const stray = by * (pointAt(step) * (1 - share) + pointAt(step + 1) * share);
    return latched(value.tag, Math.min(Math.max(Math.round(Number(value.data) + stray), min), max));
  };
}

const CLOCKS = [SYS_UP_TIME, HR_SYSTEM_UPTIME, SNMP_ENGINE_TIME];
const LEAST_COUNTER_PACE = 1;

function isClock({ oid, value }: Variable): boolean {
  if (value.tag !== Tag.TimeTicks && value.tag !== Tag.Integer) return false;
  return CLOCKS.some((clock) => compareOids(clock, oid) === 0);
}

/** A variable's value now. `age` is the seconds in which the source's counters grew to what they are. */
export function currentValue(variable: Variable, conditions: Conditions, age: number): Value {
  const { isLive, hasRebooted, behaviours, bootedAt } = conditions;
  const computed = variable.variation?.read?.(conditions);
  let value = computed ?? variable.value;
  if (!isLive && !hasRebooted && behaviours.length === 0) return value;

  const now = performance.now();
  const { oid, since: setAt = -Infinity } = variable;
  const since = Math.max(setAt, bootedAt);
  const covering = behaviours.filter((behaviour) => startsWith(oid, behaviour.oid));
  const ticks = isClock(variable);
  if (!computed && (ticks || isCounter(value.tag))) {
    const ownPace = ticks
      ? value.tag === Tag.TimeTicks
        ? 100
        : 1
      : Math.max(Number(value.data) / age, LEAST_COUNTER_PACE);
    if (hasRebooted && setAt < bootedAt) value = latched(value.tag, 0);
    if (isLive || (ticks && hasRebooted)) {
      const until = covering.find(({ setsPace }) => setsPace)?.since ?? now;
      value = advanced(value, (ownPace * Math.max(until - since, 0)) / 1000);
    }
  }
  for (const behaviour of covering) {
    value = behaviour.apply(value, now - Math.max(since, behaviour.since), oid);
  }
  return value;
}
