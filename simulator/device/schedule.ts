// Starts and ends a fault or a scenario's step at its times.
import type { Conditions } from "./conditions.js";

/** Starts something, and returns a function that ends it. */
export type Starter = () => () => void;

export interface Timing {
  readonly after: number;
  /** Without it, each round lasts until the next. */
  readonly for?: number | undefined;
  readonly every?: number | undefined;
}

export class Schedule {
  #undo: (() => void) | undefined;
  #cancel: (() => void) | undefined;

  /** `onOver` is called once it will never be active again. */
  constructor(
    private readonly timing: Timing,
    private readonly starter: Starter,
    private readonly conditions: Conditions,
    private readonly onOver?: () => void,
  ) {}

  /** False while it waits for its first or next start. */
  get isActive(): boolean {
    return this.#undo !== undefined;
  }

  start(): void {
    this.#after(this.timing.after, () => this.#begin());
  }

  /** Ends it and cancels its later rounds. */
  end(): void {
    this.#cancel?.();
    this.#deactivate();
    this.onOver?.();
  }

  #begin(): void {
    const { every, for: duration = every } = this.timing;
    this.#undo = this.starter();
    if (duration === undefined) return;
    this.#after(duration, () => {
      if (every === undefined) return this.end();
      this.#deactivate();
      this.#after(every - duration, () => this.#begin());
    });
  }

  #deactivate(): void {
    const undo = this.#undo;
    this.#undo = undefined;
    undo?.();
  }

  #after(milliseconds: number, action: () => void): void {
    const { conditions } = this;
    if (milliseconds > 0) this.#cancel = conditions.at(conditions.now + milliseconds, action);
    else action();
  }
}
