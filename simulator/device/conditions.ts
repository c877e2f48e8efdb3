import type { Oid } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import type { ErrorStatus } from "../../agent/message/status.js";
import { mix, type Random, seeded } from "../base/random.js";
import type { DeviceState } from "../base/variation.js";

interface InContext {
  /** Undefined for every context. */
  readonly context?: string | undefined;
}

export const appliesTo = ({ context }: InContext, name: string): boolean =>
  context === undefined || context === name;

export interface ActiveBehaviour extends InContext {
  readonly oid: Oid;
  readonly since: number;
  until: number;
  /** Whether it replaces the default rate of a live device. */
  readonly setsRate: boolean;
  readonly moves: TagTest;
  apply(value: Value, milliseconds: number, oid: Oid): Value;
}

export type TagTest = (tag: number) => boolean;

/** The effect of a fault while it is active. */
export type ActiveFault = InContext &
  (
    | { readonly type: "silence" }
    | { readonly type: "loss"; readonly rate: number }
    | { readonly type: "delay"; readonly by: number; readonly jitter: number }
    | {
        readonly type: "error";
        readonly oid: Oid;
        readonly status: ErrorStatus;
        readonly on: "get" | "set" | "any";
      }
  );

const NONE: readonly never[] = [];

/**
 * One device's clock, random numbers, behaviours and active faults. All its contexts share them.
 */
export class Conditions implements DeviceState {
  readonly random: Random;
  readonly totals: DeviceState["totals"] = new Map();
  behaviours: readonly ActiveBehaviour[] = NONE;
  faults: readonly ActiveFault[] = NONE;
  /** Like all times here, by `performance.now()`. */
  bootedAt = performance.now();
  hasRebooted = false;
  #isStopped = false;
  /** Pending timers, each with a callback to run if the device stops first. */
  readonly #timers = new Map<NodeJS.Timeout, (() => void) | undefined>();

  constructor(
    readonly seed: number,
    readonly isLive: boolean,
  ) {
    this.random = seeded(mix(seed, 0));
  }

  get seconds(): number {
    return (performance.now() - this.bootedAt) / 1000;
  }

  get isSilent(): boolean {
    return this.faults.some(({ type, context }) => type === "silence" && context === undefined);
  }

  reboot(): void {
    this.bootedAt = performance.now();
    this.hasRebooted = true;
    this.totals.clear();
    this.behaviours = this.behaviours.filter(({ until }) => until === Infinity);
  }

  /**
   * Returns a function that ends it. A counter keeps its gain, since a drop would look like a wrap.
   */
  addBehaviour(behaviour: ActiveBehaviour): () => void {
    this.behaviours = [...this.behaviours, behaviour];
    return () => {
      behaviour.until = Math.min(behaviour.until, performance.now());
      if (behaviour.setsRate) return;
      this.behaviours = this.behaviours.filter((other) => other !== behaviour);
    };
  }

  /** Returns a function that ends the fault. */
  addFault(active: ActiveFault): () => void {
    const own = { ...active };
    this.faults = [...this.faults, own];
    return () => (this.faults = this.faults.filter((other) => other !== own));
  }

  /** Sets a timer that ends with the device. Returns a function that cancels it. */
  later(milliseconds: number, action: () => void, onStop?: () => void): () => void {
    const cancel = (): void => {
      clearTimeout(timer);
      this.#timers.delete(timer);
    };
    const timer = setTimeout(() => {
      cancel();
      action();
    }, milliseconds);
    this.#timers.set(timer, onStop);
    return cancel;
  }

  /** Ends early if the device stops, so that nothing holds up its closing. */
  wait(milliseconds: number): Promise<void> {
    if (this.#isStopped) return Promise.resolve();
    return new Promise((resolve) => this.later(milliseconds, resolve, resolve));
  }

  stop(): void {
    this.#isStopped = true;
    this.faults = NONE;
    for (const [timer, onStop] of this.#timers) {
      clearTimeout(timer);
      onStop?.();
    }
    this.#timers.clear();
  }
}
