// Schedules the start and end of faults. A timer exists only while one of these is pending.
import type { Conditions } from "./conditions.js";
import type { FaultConfig } from "./schema.js";

/** Starts a fault, and returns a function that ends it. */
export type FaultStarter = () => () => void;

export class ScheduledFault {
  #undo: (() => void) | undefined;
  #cancel: (() => void) | undefined;

  /** `onOver` is called once it will never be active again. */
  constructor(
    readonly id: number,
    readonly config: FaultConfig,
    private readonly starter: FaultStarter,
    private readonly conditions: Conditions,
    private readonly onOver: () => void,
  ) {}

  /** False while it waits for its first or next start. */
  get isActive(): boolean {
    return this.#undo !== undefined;
  }

  start(): void {
    const { after, stagger } = this.config;
    this.#after(after + stagger * this.conditions.random(), () => this.#begin());
  }

  /** Ends the fault and cancels its schedule. */
  end(): void {
    this.#cancel?.();
    this.#deactivate();
    this.onOver();
  }

  #begin(): void {
    const { every } = this.config;
    const duration = this.config.for ?? defaultDuration(this.config);
    this.#undo = this.starter();
    if (duration === undefined) return;
    this.#after(duration, () => {
      if (every === undefined) return this.end();
      this.#deactivate();
      this.#after(every - duration, () => this.#begin());
    });
  }

  #deactivate(): void {
    this.#undo?.();
    this.#undo = undefined;
  }

  #after(milliseconds: number, action: () => void): void {
    if (milliseconds > 0) this.#cancel = this.conditions.later(milliseconds, action);
    else action();
  }
}

function defaultDuration({ type, every }: FaultConfig): number | undefined {
  if (type === "reboot") return 0;
  return every === undefined ? undefined : every / 2;
}
