// A lab's timeline of values, faults, behaviours and notifications.
import { ignore } from "../../agent/base/pending.js";
import type { GivenValue } from "../base/public.js";
import { mix, randomAt } from "../base/random.js";
import type { Timeline } from "../base/timeline.js";
import { timingOf } from "../device/faults.js";
import { Schedule, type Starter, type Timing } from "../device/schedule.js";
import type { FaultConfig } from "../device/schema.js";
import type { SimulatedDevice } from "../device/simulated-device.js";
import { setTemporarily } from "../device/temporary-values.js";
import type { StepConfig } from "./schema.js";
import { startStorm } from "./storm.js";

/** The rate of a `count` that is given without one. */
const DEFAULT_RATE = 10_000;
/** Keeps the random numbers of steps apart from a device's others. */
const STAGGER_STREAM = 2;

export interface Step {
  readonly config: StepConfig;
  /** The numbers of its devices. */
  readonly first: number;
  readonly count: number;
  /** Runs `work`, and adds the step's place to its errors. */
  within<Result>(work: () => Result): Result;
}

/** Times are milliseconds since the lab began. */
export interface ScenarioProgress {
  readonly elapsed: number;
  readonly steps: readonly {
    readonly step: StepConfig;
    readonly state: "waiting" | "active" | "done";
    /** When it begins next. */
    readonly next: number | undefined;
  }[];
}

type Values = Readonly<Record<string, GivenValue>>;

/** Puts a device's number into the names and values of a step. */
export type Filler = (values: Values, number: number) => Values;

export class Scenario {
  /** Steps for one device are found by its number, so that many such steps cost little. */
  readonly #single = new Map<number, number[]>();
  readonly #shared: number[] = [];

  constructor(
    private readonly steps: readonly Step[],
    /** The `every` of the steps that have none. */
    private readonly loop: number | undefined,
    private readonly timeline: Timeline,
    private readonly fill: Filler,
  ) {
    for (const [index, { first, count }] of steps.entries()) {
      if (count > 1) this.#shared.push(index);
      else if (this.#single.has(first)) this.#single.get(first)!.push(index);
      else this.#single.set(first, [index]);
    }
  }

  /** Whether a step may change what the device's neighbours see. */
  changes(number: number): boolean {
    return this.#stepsOf(number).some((index) => this.steps[index]!.config.notify === undefined);
  }

  /** Checks the device's steps, and returns their schedules, which are not started yet. */
  prepare(device: SimulatedDevice): Schedule[] {
    const { conditions } = device.runtime;
    return this.#stepsOf(device.number).map((index) => {
      const step = this.steps[index]!;
      const timing = this.#timingOf(step.config);
      const delay = staggerOf(step.config) * randomAt(mix(conditions.seed, STAGGER_STREAM), index);
      const starter = step.within(() => this.#starterOf(step, timing, device));
      return new Schedule({ ...timing, after: timing.after + delay }, starter, conditions);
    });
  }

  progress(): ScenarioProgress {
    const { now, elapsed } = this.timeline;
    const steps = this.steps.map(({ config }) => {
      const { after, every = Infinity, for: duration } = this.#timingOf(config);
      if (elapsed < after) return { step: config, state: "waiting" as const, next: after };
      const intoRound = Math.max(now - after, 0) % every;
      const next = every === Infinity ? undefined : now - intoRound + every;
      const isActive =
        intoRound < staggerOf(config) + Math.min(duration ?? Infinity, lengthOf(config));
      const state = isActive ? "active" : next === undefined ? "done" : "waiting";
      return { step: config, state, next } as const;
    });
    return { elapsed: now, steps };
  }

  #stepsOf(number: number): number[] {
    const shared = this.#shared.filter((index) => {
      const { first, count } = this.steps[index]!;
      return number >= first && number < first + count;
    });
    return [...shared, ...(this.#single.get(number) ?? [])].sort((a, b) => a - b);
  }

  #timingOf({ at: after, for: given, every = this.loop, fault }: StepConfig): Timing {
    if (!fault || hasOwnRounds(fault)) return { after, every, for: given };
    return timingOf({ ...fault, after: after + fault.after, every, for: given });
  }

  #starterOf({ config, first, count }: Step, timing: Timing, device: SimulatedDevice): Starter {
    const { fault, behaviour, notify, context } = config;
    const inContext = context === undefined ? {} : { context };
    if (behaviour) return device.prepareBehaviour({ ...inContext, ...behaviour });
    if (fault) {
      const scoped = fault.type === "reboot" ? fault : { ...inContext, ...fault };
      const once = { after: 0, stagger: 0, for: timing.for };
      return device.prepareFault(hasOwnRounds(fault) ? scoped : { ...scoped, ...once });
    }
    const values = this.fill(config.set ?? config.values ?? {}, device.number);
    if (notify === undefined) return setterOf(device, values, config);

    const { runtime } = device;
    const read = device.prepareNotification(notify, values, { context });
    const options = {
      rate: config.rate ?? DEFAULT_RATE,
      count: countOf(config),
      phase: config.rate === undefined ? 0 : (device.number - first) / count,
      duration: config.for ?? Infinity,
    };
    return () => {
      if (!runtime.running) return ignore;
      if (options.count > 1) return startStorm(runtime, options, read);
      runtime.announce(read());
      return ignore;
    };
  }
}

function setterOf(device: SimulatedDevice, values: Values, step: StepConfig): Starter {
  const { names } = device.runtime.model;
  const edits = Object.entries(values).map(([name, given]) => ({
    oid: names.oidOf(name),
    value: device.valueFor(name, given, step.context),
  }));
  return () => {
    const variables = device.variablesOf(step.context);
    const undos = edits.map(({ oid, value }) => {
      if (step.for !== undefined) return setTemporarily(variables, oid, value);
      if (value) variables.put(oid, value);
      else variables.remove(oid);
      return ignore;
    });
    return () => {
      for (const undo of undos.reverse()) undo();
    };
  };
}

/** Otherwise the step's schedule is the fault's too. */
const hasOwnRounds = (fault: FaultConfig): boolean =>
  fault.for !== undefined || fault.every !== undefined;

const staggerOf = ({ stagger, fault }: StepConfig): number =>
  stagger + (fault && !hasOwnRounds(fault) ? fault.stagger : 0);

const countOf = ({ count, rate }: StepConfig): number => count ?? (rate ? Infinity : 1);

/** How long a step is at work if `for` does not end it. */
function lengthOf(step: StepConfig): number {
  const { notify, set, fault, rate = DEFAULT_RATE } = step;
  if (notify !== undefined) return (1000 * countOf(step)) / rate;
  if (set) return step.for ?? 0;
  return fault?.for !== undefined && fault.every === undefined ? fault.after + fault.for : Infinity;
}
