// What each kind of behaviour does to a value.
import type { Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import { isNumeric } from "../../agent/handlers/values/base-values.js";
import { InputError } from "../../support/errors.js";
import type { GivenValue } from "../base/public.js";
import { randomAt, mixAll } from "../base/random.js";
import { advanced, isCounter, clamped } from "../base/values.js";
import type { ActiveBehaviour, TagTest } from "./conditions.js";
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
  config: Exclude<BehaviourConfig, { type: "traffic" }>,
  oid: Oid,
  seed: number,
  target: BehaviourTarget,
): Omit<ActiveBehaviour, "since"> {
  /** Picks one kind of type, so that a behaviour on a table leaves indexes and states alone. */
  const firstFound = (wanted: string, ...tests: TagTest[]): TagTest => {
    const found = tests.find((test) => target.has(test));
    if (found) return found;
    throw new InputError(`${config.type} moves ${wanted}, and ${config.oid} has none`);
  };
  switch (config.type) {
    case "counter":
      return {
        oid,
        rate: config.rate,
        replacesRate: config.replace,
        moves: firstFound("numbers", isCounter, isNumeric),
        apply: (value, milliseconds) => advanced(value, (config.rate * milliseconds) / 1000),
      };
    case "wander":
      return {
        oid,
        moves: firstFound("gauges and integers", isGauge, isInteger),
        apply: wanderer(config, seed),
      };
    case "cycle": {
      const values = config.values.map((given) => target.toValue(given));
      return {
        oid,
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
