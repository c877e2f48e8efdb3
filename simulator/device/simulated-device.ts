import { compareOids, formatOid, type Oid } from "../../agent/ber/oid.js";
import { NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import { formatAddress } from "../../agent/base/address.js";
import type { Delivery } from "../../agent/base/delivery.js";
import type { Notification } from "../../agent/message/notification.js";
import { ignore } from "../../agent/base/pending.js";
import { InputError } from "../../support/errors.js";
import { parseSettings } from "../../support/settings.js";
import { didYouMean } from "../../support/suggest.js";
import { fromValue, toValue } from "../base/given-values.js";
import type { Behaviour, Device, Fault, GivenValue, PlainValue } from "../base/public.js";
import { mix, randomAt } from "../base/random.js";
import { behaviourOf } from "./behaviours.js";
import type { DeviceRuntime } from "./device-runtime.js";
import { ScheduledFault } from "./faults.js";
import { checkInstance, prepareVarbinds } from "./notifications.js";
import { IF_OPER_STATUS } from "./ports/columns.js";
import type { Starter } from "./schedule.js";
import { prepareTraffic } from "./traffic.js";
import { type BehaviourConfig, behaviourSchema, type FaultConfig, faultSchema } from "./schema.js";
import type { Variables } from "./variables.js";

/** Keeps the random numbers of `stagger` apart from a device's others. */
const STAGGER_STREAM = 3;

export interface RunningBehaviour {
  readonly id: number;
  readonly config: BehaviourConfig;
  end(): void;
}

const NONE: readonly never[] = [];

/** The implementation of `Device`, with further members for labs and the console. */
export class SimulatedDevice implements Device {
  readonly #runtime: DeviceRuntime;
  #faults: readonly ScheduledFault[] = NONE;
  #behaviours: readonly RunningBehaviour[] = NONE;
  #lastId = 0;

  constructor(runtime: DeviceRuntime) {
    this.#runtime = runtime;
  }

  get runtime(): DeviceRuntime {
    return this.#runtime;
  }

  /** Those that are active, or will be. */
  get faults(): readonly ScheduledFault[] {
    return this.#faults;
  }

  get behaviours(): readonly RunningBehaviour[] {
    return this.#behaviours;
  }

  /** The ID of the fault or behaviour that was added last. */
  get lastId(): number {
    return this.#lastId;
  }

  get number(): number {
    return this.#runtime.settings.number;
  }

  get name(): string | undefined {
    return this.#runtime.settings.name;
  }

  get addresses(): string[] {
    return this.#runtime.addresses.map(formatAddress);
  }

  get port(): number {
    return this.#runtime.addresses[0]?.port ?? 0;
  }

  get(name: string, context?: string): PlainValue | undefined {
    const oid = this.#instanceOf(name);
    this.#runtime.conditions.timeline.catchUp();
    const value = this.variablesOf(context).peek(oid);
    return value && fromValue(value, this.#runtime.model.names.objectAt(oid));
  }

  set(name: string, given: GivenValue, context?: string): void {
    const [variables, oid] = [this.variablesOf(context), this.#oidOf(name)];
    const value = this.valueFor(name, given, context);
    if (value) variables.put(oid, value);
    else variables.remove(oid);
  }

  /** Checks what `set` is given, and returns the value to serve. Undefined removes a subtree. */
  valueFor(name: string, given: GivenValue, context?: string): Value | undefined {
    const variables = this.variablesOf(context);
    const oid = this.#oidOf(name);
    const object = this.#runtime.model.names.objectAt(oid);
    const hasInstance = object !== undefined && oid.length > object.oid.length;
    if (given === null) {
      if (hasInstance) this.#instanceOf(name);
      return variables.overlay.own(oid) || variables.has(oid) ? NO_SUCH_INSTANCE : undefined;
    }
    // A name that is not a scalar or column, with no numbers after it, is a table or a branch.
    const isBranch =
      !object && !variables.has(oid) && (!/\.\d/.test(name) || variables.tagAt(oid) !== undefined);
    if (isBranch)
      throw new InputError(`${name} is a subtree: set a variable in it, or remove it with null`);
    return this.#toValue(given, this.#instanceOf(name), variables);
  }

  behave(behaviour: Behaviour): () => void {
    return this.addBehaviour(parseSettings(behaviourSchema, behaviour, "behave"));
  }

  addBehaviour(config: BehaviourConfig): () => void {
    return this.prepareBehaviour(config)();
  }

  /** Validates a behaviour for this device, and returns a function that starts it. */
  prepareBehaviour(config: BehaviourConfig): Starter {
    const context = this.#contextName(config.context);
    const start =
      config.type === "traffic"
        ? prepareTraffic(config, context, this.variablesOf(context), this.#runtime)
        : this.#prepareMovement(config, context);
    return () => {
      const [stop, id] = [start(), ++this.#lastId];
      const end = (): void => {
        if (this.#behaviours.some((other) => other.id === id)) stop();
        this.#behaviours = this.#behaviours.filter((other) => other.id !== id);
      };
      this.#behaviours = [...this.#behaviours, { id, config, end }];
      return end;
    };
  }

  /** A variable's gain per second now: by counter behaviours, else by its port, else by `live`. */
  rateOf(name: string, context?: string): number {
    const { overlay, moving } = this.variablesOf(context);
    const variable = overlay.find(this.#instanceOf(name));
    return variable ? moving.rateOf(variable, this.#runtime.conditions.now) : 0;
  }

  inject(fault: Fault): () => void {
    return this.prepareFault(parseSettings(faultSchema, fault, "inject"))();
  }

  /** Validates a fault for this device, and returns a function that schedules it. */
  prepareFault(fault: FaultConfig): Starter {
    const { conditions } = this.#runtime;
    const begin = this.#starterOf(fault);
    return () => {
      if (conditions.isStopped) return ignore;
      const id = ++this.#lastId;
      const share = randomAt(mix(conditions.seed, STAGGER_STREAM), id);
      const scheduled = new ScheduledFault(id, fault, share, begin, conditions, () => {
        this.#faults = this.#faults.filter((other) => other !== scheduled);
      });
      this.#faults = [...this.#faults, scheduled];
      scheduled.start();
      return () => scheduled.end();
    };
  }

  async notify(
    name: string,
    values: Readonly<Record<string, GivenValue>> = {},
  ): Promise<Delivery[]> {
    return this.#runtime.deliver(this.prepareNotification(name, values)());
  }

  /**
   * Returns a function that builds the notification with every object of its definition: from
   * `values`, else from the device, else made up. `instance` picks the row of its columns.
   */
  prepareNotification(
    name: string,
    values: Readonly<Record<string, GivenValue>>,
    { context, instance }: { context?: string | undefined; instance?: Oid | undefined } = {},
  ): () => Notification {
    const { model, conditions } = this.#runtime;
    const [oid, variables] = [this.#oidOf(name), this.variablesOf(context)];
    const objects = model.names.objectsOfNotification(oid);
    const given = Object.entries(values).map(([key, value]) => {
      const named = this.#oidOf(key);
      const isObject = objects.some(({ object }) => compareOids(object.oid, named) === 0);
      if (value === null) throw new InputError(`${key}: a notification cannot carry null`);
      const target = isObject ? named : this.#instanceOf(key);
      return { oid: target, value: this.#toValue(value, target, variables) };
    });
    const request = { objects, given, instance, seed: conditions.seed };
    checkInstance(request, variables);
    const read = prepareVarbinds(request, variables);
    return () => ({ oid, varbinds: read(), context: "" });
  }

  /** Without a name, those of the default context. */
  variablesOf(context: string | undefined): Variables {
    const { contexts } = this.#runtime;
    const variables = context ? contexts.get(context) : this.#runtime.main;
    if (variables) return variables;
    throw new InputError(
      `there is no context "${context!}"${didYouMean(context!, contexts.keys())}`,
    );
  }

  close(): Promise<void> {
    return this.#runtime.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #prepareMovement(
    config: Exclude<BehaviourConfig, { type: "traffic" }>,
    context: string | undefined,
  ): Starter {
    const { conditions, contexts } = this.#runtime;
    const oid = this.#oidOf(config.oid);
    const variables = this.#contextWith(oid, config.oid, context);
    const seed = mix(conditions.seed, conditions.behaviours.length);
    const behaviour = behaviourOf(config, oid, seed, {
      has: (isWanted) => variables.tagAt(oid, isWanted) !== undefined,
      tag: variables.tagAt(oid)!,
      toValue: (given) => this.#toValue(given, oid, variables),
    });
    // A counter keeps its gain, since a drop would look like a wrap.
    const keepingGains = <Result>(change: () => Result): Result => {
      const hasGains = behaviour.rate !== undefined && conditions.hasBegun;
      const opened = hasGains ? contexts.opened() : [];
      const finishers = opened.map(({ moving }) => moving.prepareRateChange(oid));
      const result = change();
      for (const finish of finishers) finish();
      return result;
    };
    return () => {
      const active = { ...behaviour, context, since: conditions.now };
      const end = keepingGains(() => conditions.addBehaviour(active));
      return () => keepingGains(end);
    };
  }

  #starterOf(fault: FaultConfig): Starter {
    const runtime = this.#runtime;
    const { conditions } = runtime;
    const context = fault.type === "reboot" ? undefined : this.#contextName(fault.context);
    switch (fault.type) {
      case "error": {
        const active = { ...fault, context, oid: this.#oidOf(fault.oid) };
        return () => conditions.addFault(active);
      }
      case "reboot":
        return () => {
          const endSilence = conditions.addFault({ type: "silence" });
          const powerOn = runtime.powerOff();
          return () => {
            endSilence();
            if (!conditions.isStopped) runtime.reboot();
            powerOn();
          };
        };
      case "flap": {
        const { ifIndex } = fault;
        const variables = this.#contextWith(
          [...IF_OPER_STATUS, ifIndex],
          `ifOperStatus.${ifIndex}`,
          context,
        );
        return () => variables.ports.hold(ifIndex);
      }
      default:
        return () => conditions.addFault({ ...fault, context });
    }
  }

  #oidOf(name: string): Oid {
    return this.#runtime.model.names.oidOf(name);
  }

  /**
   * Resolves a name and checks its instance. One that the MIB rules out is allowed if the recording
   * has it.
   */
  #instanceOf(name: string): Oid {
    const { model, main } = this.#runtime;
    const oid = this.#oidOf(name);
    const object = model.names.objectAt(oid);
    if (!object || main.peek(oid)) return oid;
    const instance = formatOid(oid.slice(object.oid.length));
    if (model.names.isScalar(object) && instance !== "0") {
      throw new InputError(`${name} needs an instance of 0, as it is a scalar: ${object.name}.0`);
    }
    if (instance === "") throw new InputError(`${name} needs an instance, such as ${name}.1`);
    return oid;
  }

  #toValue(given: GivenValue, oid: Oid, variables: Variables): Value {
    return toValue(given, { oid, names: this.#runtime.model.names, tag: variables.tagAt(oid) });
  }

  /** Checks the name, and resolves an empty one to the default context's. */
  #contextName(context: string | undefined): string | undefined {
    return context === undefined ? undefined : this.variablesOf(context).context;
  }

  /** The named context, or else the first that has the OID. Files after that one are not read. */
  #contextWith(oid: Oid, name: string, context: string | undefined): Variables {
    const candidates =
      context === undefined ? this.#runtime.contexts.values() : [this.variablesOf(context)];
    for (const variables of candidates) if (variables.tagAt(oid) !== undefined) return variables;
    throw new InputError(
      `${context ? `the context "${context}"` : "the device"} has nothing at ${name}`,
    );
  }
}
