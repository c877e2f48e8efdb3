// A fault on its schedule.
import type { Conditions } from "./conditions.js";
import { Schedule, type Starter, type Timing } from "./schedule.js";
import type { FaultConfig } from "./schema.js";

/** Without `for`, a reboot takes no time, and a fault that repeats lasts half of each round. */
export function timingOf({ type, after, every, for: given }: FaultConfig): Timing {
  const half = every === undefined ? undefined : every / 2;
  return { after, every, for: given ?? (type === "reboot" ? 0 : half) };
}

export class ScheduledFault extends Schedule {
  /** `share`, from 0 up to 1, is how much of the fault's `stagger` this device waits. */
  constructor(
    readonly id: number,
    readonly config: FaultConfig,
    share: number,
    starter: Starter,
    conditions: Conditions,
    onOver: () => void,
  ) {
    const after = config.after + share * config.stagger;
    super(timingOf({ ...config, after }), starter, conditions, onOver);
  }
}
