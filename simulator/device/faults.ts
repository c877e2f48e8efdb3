// When faults begin and end. Only one that waits for its time, or ends by itself, holds a timer.
import type { Conditions } from "./conditions.js";
import type { FaultConfig } from "./schema.js";

/** Brings a fault about, and returns a way to end it. */
export type Onset = () => () => void;

/** Returns a way to end the fault for good. */
export function schedule(fault: FaultConfig, begin: Onset, conditions: Conditions): () => void {
  const { after, every, stagger } = fault;
  const duration = fault.for ?? usualDuration(fault);
  let end: (() => void) | undefined;
  let cancel: (() => void) | undefined;

  const finish = (): void => {
    end?.();
    end = undefined;
  };
  const start = (): void => {
    end = begin();
    if (duration === undefined) return;
    const rest = (): void => {
      finish();
      if (every !== undefined) cancel = conditions.later(every - duration, start);
    };
    if (duration > 0) cancel = conditions.later(duration, rest);
    else rest();
  };

  const wait = after + stagger * conditions.random();
  if (wait > 0) cancel = conditions.later(wait, start);
  else start();
  return () => {
    cancel?.();
    finish();
  };
}

function usualDuration({ type, every }: FaultConfig): number | undefined {
  if (type === "reboot") return 0;
  return every === undefined ? undefined : every / 2;
}
