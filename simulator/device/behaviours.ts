// Values that change over time. They are computed from the clock when read, so need no timers.
import { compareOids, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { isNumeric } from "../../agent/handlers/values/base-values.js";
import { SYS_UP_TIME } from "../../agent/message/notification.js";
import { InputError } from "../../support/errors.js";
import { HR_SYSTEM_UPTIME, SNMP_ENGINE_TIME } from "../base/oids.js";
import type { GivenValue } from "../base/public.js";
import { randomAt, mixAll } from "../base/random.js";
import type { Variable } from "../base/source.js";
import { advanced, isCounter, clamped } from "../base/values.js";
import { type ActiveBehaviour, appliesTo, type Conditions, type TagTest } from "./conditions.js";
import type { BehaviourConfig } from "./schema.js";

/** The variables at and beneath a behaviour's OID. */
export interface BehaviourTarget {
  /** The type of the first variable. */
  readonly tag: number;
  has(isWanted: TagTest): boolean;
  toValue(given: GivenValue): Value;
}

const isGauge: TagTest = (tag) => tag === Tag.Gauge32;
const isInteger: TagTest = (tag) => tag === Tag.Integer;

export function behaviourOf(
  config: BehaviourConfig,
  oid: Oid,
  seed: number,
  target: BehaviourTarget,
): ActiveBehaviour {
  /** Picks one kind of type, so that a behaviour on a table leaves indexes and states alone. */
  const firstFound = (wanted: string, ...tests: TagTest[]): TagTest => {
    const found = tests.find((test) => target.has(test));
    if (found) return found;
    throw new InputError(`${config.type} moves ${wanted}, and ${config.oid} has none`);
  };
  const common = { oid, since: performance.now(), until: Infinity, setsRate: false };
  switch (config.type) {
    case "counter":
      return {
        ...common,
        setsRate: true,
        moves: firstFound("numbers", isCounter, isNumeric),
        apply: (value, milliseconds) => advanced(value, (config.rate * milliseconds) / 1000),
      };
    case "wander":
      return {
        ...common,
        moves: firstFound("gauges and integers", isGauge, isInteger),
        apply: wanderer(config, seed),
      };
    case "cycle": {
      const values = config.values.map((given) => target.toValue(given));
      return {
        ...common,
        moves: (tag) => tag === target.tag,
        apply: (_, milliseconds) =>
          values[Math.floor(milliseconds / config.every) % values.length]!,
      };
    }
  }
}

/** Moves in a straight line from one seeded point to the next, starting at the value itself. */
function wanderer(
  { by, every, min = -Infinity, max = Infinity }: BehaviourConfig & { type: "wander" },
  seed: number,
): ActiveBehaviour["apply"] {
  return (value, milliseconds, oid) => {
    if (!isNumeric(value.tag)) return value; // An earlier cycle may give any type.
    const own = mixAll(seed, oid);
    const pointAt = (step: number): number => (step === 0 ? 0 : 2 * randomAt(own, step) - 1);
    const step = Math.floor(milliseconds / every);
    const share = milliseconds / every - step;
    const deviation = by * (pointAt(step) * (1 - share) + pointAt(step + 1) * share);
    return clamped(
      value.tag,
      Math.min(Math.max(Math.round(Number(value.data) + deviation), min), max),
    );
  };
}

const CLOCKS = [SYS_UP_TIME, HR_SYSTEM_UPTIME, SNMP_ENGINE_TIME];
const MIN_COUNTER_RATE = 1;

function isClock({ oid, value }: Variable): boolean {
  if (value.tag !== Tag.TimeTicks && value.tag !== Tag.Integer) return false;
  return CLOCKS.some((clock) => compareOids(clock, oid) === 0);
}

/** The context that a variable is read in. */
export interface ReadContext {
  readonly context: string;
  /** The source's uptime in seconds, from which the rates of its counters follow. */
  readonly age: number;
}

export function currentValue(
  variable: Variable,
  conditions: Conditions,
  readContext: ReadContext,
): Value {
  const { isLive, hasRebooted, behaviours, bootedAt } = conditions;
  const computed = variable.variation?.read?.(conditions, variable.oid, readContext.context);
  let value = computed ?? variable.value;
  if (!isLive && !hasRebooted && behaviours.length === 0) return value;

  const now = performance.now();
  const { oid, since: setAt = -Infinity } = variable;
  const since = Math.max(setAt, bootedAt);
  const covering = behaviours.filter(
    (behaviour) =>
      startsWith(oid, behaviour.oid) &&
      appliesTo(behaviour, readContext.context) &&
      behaviour.moves(variable.value.tag),
  );
  const ticks = isClock(variable);
  if (!computed && (ticks || isCounter(value.tag))) {
    const rate = ticks
      ? clockRate(value)
      : Math.max(Number(value.data) / readContext.age, MIN_COUNTER_RATE);
    if (hasRebooted && setAt < bootedAt) value = clamped(value.tag, 0);
    if (isLive || (ticks && hasRebooted)) {
      value = advanced(value, (rate * timeAtDefaultRate(since, now, covering)) / 1000);
    }
  }
  for (const behaviour of covering) {
    const time = Math.min(now, behaviour.until) - Math.max(since, behaviour.since);
    value = behaviour.apply(value, Math.max(time, 0), oid);
  }
  return value;
}

const clockRate = ({ tag }: Value): number => (tag === Tag.TimeTicks ? 100 : 1);

/** The time during which no behaviour set the rate. `behaviours` are in order of their start. */
function timeAtDefaultRate(
  from: number,
  to: number,
  behaviours: readonly ActiveBehaviour[],
): number {
  let total = 0;
  let reached = from;
  for (const { setsRate: setsRate, since, until } of behaviours) {
    if (!setsRate) continue;
    total += Math.max(since - reached, 0);
    reached = Math.max(reached, until);
  }
  return total + Math.max(to - reached, 0);
}
