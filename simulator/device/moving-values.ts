// The values of one context that change over time. They are computed from the clock when read.
import { compareOids, justBefore, type Oid, startsWith } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException, type Value } from "../../agent/ber/value.js";
import { isNumeric } from "../../agent/handlers/values/base-values.js";
import { SYS_UP_TIME } from "../../agent/message/notification.js";
import { OidList } from "../../agent/tree/oid-list.js";
import type { Names } from "../base/names.js";
import { HR_SYSTEM_UPTIME, SNMP_ENGINE_TIME } from "../base/oids.js";
import type { ValueOf, Variable } from "../base/source.js";
import { advanced, clamped, isCounter } from "../base/values.js";
import { type ActiveBehaviour, appliesTo, type Conditions } from "./conditions.js";
import type { Overlay } from "./overlay.js";
import { type CounterColumn, type Direction, IN_ERRORS, portColumnOf } from "./ports/columns.js";
import { Kind, rateAt } from "./ports/flow.js";
import type { PortModel } from "./ports/port.js";
import type { Ports } from "./ports/ports.js";

const CLOCKS = [SYS_UP_TIME, HR_SYSTEM_UPTIME, SNMP_ENGINE_TIME];
const MIN_COUNTER_RATE = 1;
/** The names of objects that hold an earlier sysUpTime. */
const TIME_STAMP = /Last(?:Change|Update)|Discontinuity|Creat|^sysORUpTime$/;

/** The context that the variables are in. */
interface Host {
  readonly context: string;
  readonly overlay: Overlay;
  readonly ports: Ports;
  /** The source's uptime in seconds, from which the rates of its counters follow. */
  readonly age: number;
}

/** Added to a variable's gain, so that it does not jump when its rate changes. */
interface Carry {
  readonly oid: Oid;
  /** The `since` of the variable that it is for. */
  readonly since: number | undefined;
  readonly amount: number;
}

const isClock = ({ oid, value: { tag } }: Variable): boolean =>
  (tag === Tag.TimeTicks || tag === Tag.Integer) &&
  oid[oid.length - 1] === 0 &&
  CLOCKS.some((clock) => compareOids(clock, oid) === 0);

function counterColumnOf({ oid, value }: Variable): CounterColumn | undefined {
  const column = isCounter(value.tag) ? portColumnOf(oid) : undefined;
  return column?.role === "counter" ? column : undefined;
}

const twinOf = (oid: Oid, column: CounterColumn | undefined): Oid | undefined =>
  column?.twin && [...column.twin, oid.at(-1)!];

type Measure = (
  port: PortModel,
  direction: Direction,
  kind: Kind,
  bootedAt: number,
  now: number,
) => number;

/** Packets are whole, so that a sum of two kinds equals the sum of their counters. */
const totalOf: Measure = (port, direction, kind, bootedAt, now) => {
  const total = port.total(direction, kind, bootedAt, now);
  return kind === Kind.Seconds ? total : Math.floor(total);
};

const rateOf: Measure = (port, direction, kind, _, now) => rateAt(port.pace(direction), kind, now);

export class MovingValues {
  #carries: OidList<Carry> | undefined;

  constructor(
    private readonly host: Host,
    private readonly conditions: Conditions,
    private readonly names: Names,
  ) {}

  /** `computed` is the value that the variable's variation gives. */
  valueOf(variable: Variable, computed: Value | undefined, now: number): Value {
    const { behaviours, bootedAt } = this.conditions;
    const value = computed ?? this.#advanced(variable, now);
    if (behaviours.length === 0) return value;
    // The gain of a counter behaviour is in the value already, unless something replaced the value.
    let [result, isReplaced] = [value, computed !== undefined];
    for (const behaviour of behaviours) {
      if (!this.#covers(behaviour, variable.oid, variable.value.tag)) continue;
      if (behaviour.rate !== undefined && !isReplaced) continue;
      const since = Math.max(variable.since ?? 0, bootedAt, behaviour.since);
      result = behaviour.apply(result, Math.max(now - since, 0), variable.oid);
      isReplaced = true;
    }
    return result;
  }

  /** For variables that have no variation. */
  at(now: number): ValueOf {
    return (variable) => this.valueOf(variable, undefined, now);
  }

  /** The gain per second. */
  rateOf(variable: Variable, now: number): number {
    const column = counterColumnOf(variable);
    if (!column) return this.#chosenRate(variable, undefined) ?? this.#ownRate(variable);
    return this.#ofPort(variable, column, this.host.ports.model(variable.oid.at(-1)!), now, rateOf);
  }

  /** Call it before the rates in a subtree change, and call the result afterwards. */
  prepareRateChange(root: Oid): () => void {
    const { now } = this.conditions;
    const variables = [...this.#numbersIn(root)];
    const before = variables.map((variable) => this.#gainOf(variable, now));
    return () => {
      for (const [at, variable] of variables.entries()) this.#setGain(variable, before[at]!, now);
    };
  }

  /** A port's totals count from the boot, so a counter that is set must leave those out. */
  onSet(oid: Oid): void {
    const variable = portColumnOf(oid)?.role === "counter" && this.host.overlay.find(oid);
    const column = variable && counterColumnOf(variable);
    if (!column || variable.since === undefined) return;
    const { now } = this.conditions;
    this.#setGain(variable, 0, now);
    const twin = column.twin && this.host.overlay.find(twinOf(oid, column)!);
    if (twin?.value.tag === Tag.Counter32 && twin.since === undefined) this.#setGain(twin, 0, now);
  }

  restart(): void {
    this.#carries = undefined;
  }

  #advanced(variable: Variable, now: number): Value {
    const { oid, value } = variable;
    const counter = counterColumnOf(variable);
    if (!counter) return isNumeric(value.tag) ? this.#advancedOther(variable, now) : value;
    const port = this.host.ports.model(oid[oid.length - 1]!);
    const gain = this.#ofPort(variable, counter, port, now, totalOf) + this.#carryOf(variable);
    if (this.#isReset(variable)) return advanced(clamped(value.tag, 0), gain);
    // A 32-bit counter starts from the low half of its twin.
    const { pair } = counter;
    const halves = pair !== undefined && port.isModelled ? port.facts.pairs[pair] : undefined;
    const correction = halves && halves.narrow === value.data ? halves.lowHalf - halves.narrow : 0;
    return advanced(value, correction === 0 ? gain : (Math.floor(gain) >>> 0) + correction);
  }

  /** Any number but a port's counter. */
  #advancedOther(variable: Variable, now: number): Value {
    const { oid, value } = variable;
    const column = portColumnOf(oid);
    const ifIndex = oid[oid.length - 1]!;
    if (column?.role === "operStatus") return this.host.ports.operStatus(ifIndex) ?? value;
    const lastChange =
      column?.role === "lastChange" ? this.host.ports.lastChange(ifIndex) : undefined;
    if (lastChange !== undefined) return clamped(value.tag, lastChange);
    const start = this.#isReset(variable) ? clamped(value.tag, 0) : value;
    const gain = this.#plainGain(variable, now) + this.#carryOf(variable);
    return advanced(start, gain);
  }

  /** Whether a reboot has set it to zero. */
  #isReset(variable: Variable): boolean {
    const { hasRebooted, bootedAt } = this.conditions;
    const { oid, value, since = 0 } = variable;
    if (!hasRebooted || (since > 0 && since >= bootedAt)) return false;
    if (isCounter(value.tag) || isClock(variable)) return true;
    return value.tag === Tag.TimeTicks && TIME_STAMP.test(this.names.objectAt(oid)?.name ?? "");
  }

  #gainOf(variable: Variable, now: number): number {
    const column = counterColumnOf(variable);
    const gain = column
      ? this.#ofPort(variable, column, this.host.ports.model(variable.oid.at(-1)!), now, totalOf)
      : this.#plainGain(variable, now);
    return gain + this.#carryOf(variable);
  }

  #plainGain(variable: Variable, now: number): number {
    const chosen = this.#chosenRate(variable, undefined);
    const rate = chosen ?? this.#ownRate(variable);
    if (rate === 0) return 0;
    const { bootedAt, ticksSince } = this.conditions;
    const ticking = chosen === undefined && isClock(variable) ? ticksSince : 0;
    return (rate * Math.max(now - Math.max(variable.since ?? 0, bootedAt, ticking), 0)) / 1000;
  }

  /** Combines a port's totals, or its rates, into those of one counter. */
  #ofPort(
    variable: Variable,
    column: CounterColumn,
    port: PortModel,
    now: number,
    measure: Measure,
  ): number {
    const { bootedAt, isLive } = this.conditions;
    const { direction, kinds } = column;
    const chosen = this.#chosenRate(variable, column);
    if (chosen === undefined && kinds.length > 0) {
      if (kinds.length > 1 && !variable.value.data) return 0;
      let sum = 0;
      for (let at = 0; at < kinds.length; at++)
        sum += measure(port, direction, kinds[at]!, bootedAt, now);
      return sum;
    }
    const rate = chosen ?? (isLive ? Number(variable.value.data) / this.host.age : 0);
    const own = rate && rate * measure(port, direction, Kind.Seconds, bootedAt, now);
    const hasErrors = column === IN_ERRORS && chosen === undefined;
    return hasErrors ? own + measure(port, direction, Kind.Errors, bootedAt, now) : own;
  }

  /** The rate of a clock, or the one that a live counter's recorded value implies. */
  #ownRate(variable: Variable): number {
    const { tag, data } = variable.value;
    const { isLive, ticksSince } = this.conditions;
    if (isCounter(tag))
      return isLive && data ? Math.max(Number(data) / this.host.age, MIN_COUNTER_RATE) : 0;
    if (ticksSince === Infinity || !isClock(variable)) return 0;
    return tag === Tag.TimeTicks ? 100 : 1;
  }

  /** The sum of the counter behaviours on a variable, or else of those on its twin. */
  #chosenRate({ oid, value }: Variable, column: CounterColumn | undefined): number | undefined {
    if (this.conditions.behaviours.length === 0) return undefined;
    const own = this.#sumOfRates(oid, value.tag);
    const twin = own === undefined ? twinOf(oid, column) : undefined;
    return twin ? this.#sumOfRates(twin, value.tag) : own;
  }

  #sumOfRates(oid: Oid, tag: number): number | undefined {
    let sum: number | undefined;
    for (const behaviour of this.conditions.behaviours) {
      if (behaviour.rate !== undefined && this.#covers(behaviour, oid, tag))
        sum = (behaviour.replacesRate ? 0 : (sum ?? 0)) + behaviour.rate;
    }
    return sum;
  }

  #covers(behaviour: ActiveBehaviour, oid: Oid, tag: number): boolean {
    return (
      startsWith(oid, behaviour.oid) &&
      appliesTo(behaviour, this.host.context) &&
      behaviour.moves(tag)
    );
  }

  /** With the twins of its port counters. */
  *#numbersIn(root: Oid): Iterable<Variable> {
    const { overlay } = this.host;
    let found = overlay.after(justBefore(root));
    for (; found && startsWith(found.oid, root); found = overlay.after(found.oid)) {
      if (isNumeric(found.value.tag)) yield found;
      const twinOid = twinOf(found.oid, counterColumnOf(found));
      const twin = twinOid && overlay.find(twinOid);
      if (twin && !isException(twin.value)) yield twin;
    }
  }

  #carryAt(oid: Oid): Carry | undefined {
    const carry = this.#carries?.upTo(oid);
    return carry && compareOids(carry.oid, oid) === 0 ? carry : undefined;
  }

  #carryOf({ oid, since }: Variable): number {
    const carry = this.#carryAt(oid);
    return carry && carry.since === since ? carry.amount : 0;
  }

  #setGain(variable: Variable, gain: number, now: number): void {
    const difference = gain - this.#gainOf(variable, now);
    if (difference === 0) return;
    const { oid, since } = variable;
    const [old, amount] = [this.#carryAt(oid), this.#carryOf(variable) + difference];
    if (old) this.#carries!.delete(old);
    (this.#carries ??= new OidList()).add({ oid, since, amount });
  }
}
