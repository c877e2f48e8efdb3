import type { Oid } from "../../agent/ber/oid.js";
import type { Value } from "../../agent/ber/value.js";
import type { ErrorStatus } from "../../agent/message/status.js";
import { mix, type Random, seeded } from "../base/random.js";
import type { Timeline } from "../base/timeline.js";
import type { DeviceState } from "../base/variation.js";
import type { Traffic } from "./ports/pace.js";

interface InContext {
  /** Undefined for every context. */
  readonly context?: string | undefined;
}

export const appliesTo = ({ context }: InContext, name: string): boolean =>
  context === undefined || context === name;

export interface ActiveBehaviour extends InContext {
  readonly oid: Oid;
  readonly since: number;
  /** Per second, for a behaviour that replaces a counter's own rate. */
  readonly rate?: number;
  /** Whether it replaces the rates of earlier behaviours too. */
  readonly replacesRate?: boolean | undefined;
  readonly moves: TagTest;
  apply(value: Value, milliseconds: number, oid: Oid): Value;
}

interface ActiveTraffic extends InContext {
  readonly config: Traffic;
  /** Undefined for all ports. */
  readonly ports: ReadonlySet<number> | undefined;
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
  traffic: readonly ActiveTraffic[] = NONE;
  /** Like all times here, by the lab's timeline. */
  bootedAt: number;
  hasRebooted = false;
  /** Since when the device's clocks advance. Infinity if they stand still. */
  ticksSince: number;
  /** True as long as every value is served as it is stored. */
  isStatic: boolean;
  /** False while the device is set up and started. */
  hasBegun = false;
  isStopped = false;
  /** How many causes keep the device switched off, such as a reboot. */
  powerCuts = 0;
  /** What ends each pending timer and event if the device stops. */
  #pending: Set<() => void> | undefined;

  constructor(
    readonly seed: number,
    readonly isLive: boolean,
    readonly timeline: Timeline,
  ) {
    this.random = seeded(mix(seed, 0));
    this.bootedAt = timeline.now;
    this.ticksSince = isLive ? 0 : Infinity;
    this.isStatic = !isLive;
  }

  get now(): number {
    return this.timeline.now;
  }

  get seconds(): number {
    return (this.now - this.bootedAt) / 1000;
  }

  get isOff(): boolean {
    return this.powerCuts > 0;
  }

  get isSilent(): boolean {
    return this.faults.some(({ type, context }) => type === "silence" && context === undefined);
  }

  reboot(): void {
    this.bootedAt = this.now;
    this.hasRebooted = true;
    this.totals.clear();
    this.#startClocks();
  }

  /** Returns a function that ends it. */
  addBehaviour(behaviour: ActiveBehaviour): () => void {
    this.isStatic = false;
    this.behaviours = [...this.behaviours, behaviour];
    return () => (this.behaviours = this.behaviours.filter((other) => other !== behaviour));
  }

  /** Returns a function that ends it. Managers compute rates from sysUpTime, so that advances too. */
  addTraffic(traffic: ActiveTraffic): () => void {
    this.#startClocks();
    this.traffic = [...this.traffic, traffic];
    return () => (this.traffic = this.traffic.filter((other) => other !== traffic));
  }

  /** Returns a function that ends the fault. */
  addFault(active: ActiveFault): () => void {
    const own = { ...active };
    this.faults = [...this.faults, own];
    return () => (this.faults = this.faults.filter((other) => other !== own));
  }

  /** Sets a timer that ends with the device. */
  later(milliseconds: number, action: () => void, onStop?: () => void): void {
    this.#track(action, (run) => {
      const timer = setTimeout(run, milliseconds);
      return () => {
        clearTimeout(timer);
        onStop?.();
      };
    });
  }

  /** Schedules an event that ends with the device. Returns a function that cancels it. */
  at(time: number, action: () => void, onCancel?: () => void): () => void {
    return this.#track(action, (run) => {
      const cancel = this.timeline.schedule(time, run);
      return () => {
        cancel();
        onCancel?.();
      };
    });
  }

  /** Ends early if the device stops, so that nothing holds up its closing. */
  wait(milliseconds: number): Promise<void> {
    return new Promise((resolve) => this.later(milliseconds, resolve, resolve));
  }

  stop(): void {
    this.isStopped = true;
    this.faults = NONE;
    for (const cancel of this.#pending ?? []) cancel();
  }

  #startClocks(): void {
    this.isStatic = false;
    this.ticksSince = Math.min(this.ticksSince, this.now);
  }

  /** `start` arranges for its argument to be called, and returns a function that prevents it. */
  #track(action: () => void, start: (run: () => void) => () => void): () => void {
    const pending = (this.#pending ??= new Set());
    const prevent = start(() => {
      pending.delete(cancel);
      action();
    });
    const cancel = (): void => {
      if (pending.delete(cancel)) prevent();
    };
    pending.add(cancel);
    if (this.isStopped) cancel();
    return cancel;
  }
}
