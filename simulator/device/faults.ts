// When faults begin and end. Only one that waits for its time, or ends by itself, holds a timer.
import type { Conditions } from "./conditions.js";
import type { FaultConfig } from "./schema.js";

/** Brings a fault about, and returns a way to end it. */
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

  /** False while it waits for its first or its next turn. */
  get isActive(): boolean {
    return this.#undo !== undefined;
  }

  start(): void {
    const { after, stagger } = this.config;
    this.#after(after + stagger * this.conditions.random(), () => this.#begin());
  }

  /** Ends it for good. */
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
