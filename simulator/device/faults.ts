// When faults begin and end. Only one that waits for its time, or ends by itself, holds a timer.
import type { Conditions } from "./conditions.js";
import type { FaultConfig } from "./schema.js";

/** Brings a fault about, and returns a way to end it. */
export type Onset = () => () => void;

export class ScheduledFault {
  #undo: (() => void) | undefined;
  #cancel: (() => void) | undefined;

  /** `onOver` is called once it will never be active again. */
  constructor(
    readonly id: number,
    readonly config: FaultConfig,
    private readonly onset: Onset,
    private readonly conditions: Conditions,
    private readonly onOver: () => void,
  ) {}

  /** False while it waits for its first or its next turn. */
  get isActive(): boolean {
    return this.#undo !== undefined;
  }

  setGoing(): void {
    const { after, stagger } = this.config;
    this.#after(after + stagger * this.conditions.random(), () => this.#begin());
  }

  /** Ends it for good. */
  end(): void {
    this.#cancel?.();
    this.#rest();
    this.onOver();
  }

  #begin(): void {
    const { every } = this.config;
    const duration = this.config.for ?? usualDuration(this.config);
    this.#undo = this.onset();
    if (duration === undefined) return;
    this.#after(duration, () => {
      if (every === undefined) return this.end();
      this.#rest();
      this.#after(every - duration, () => this.#begin());
    });
  }

  #rest(): void {
    this.#undo?.();
    this.#undo = undefined;
  }

  #after(milliseconds: number, action: () => void): void {
    if (milliseconds > 0) this.#cancel = this.conditions.later(milliseconds, action);
    else action();
  }
}

function usualDuration({ type, every }: FaultConfig): number | undefined {
  if (type === "reboot") return 0;
  return every === undefined ? undefined : every / 2;
}
