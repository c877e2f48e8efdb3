// The variables of one context of one device, and GET and GETNEXT on them.
import { justBefore, type Oid, startsWith } from "../../agent/ber/oid.js";
import { isException, NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import type { Pending } from "../../agent/base/pending.js";
import { SYS_UP_TIME } from "../../agent/message/notification.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Request } from "../../agent/tree/request.js";
import type { Subtree } from "../../agent/tree/subtree.js";
import type { Source, SourceContent, Variable, ContextState } from "../base/source.js";
import { MovingValues } from "./moving-values.js";
import { holdsPortColumns, portColumnOf } from "./ports/columns.js";
import { type PortContext, type PortDevice, Ports, type Wiring } from "./ports/ports.js";
import { delayFor, failureFor } from "./variable-faults.js";
import { Overlay } from "./overlay.js";
import { type Owner, VariableWriter } from "./variable-writer.js";

const WHOLE_TREE: Oid = [];
/** Keeps counter rates sensible for a device that was recorded just after its start. */
const MIN_AGE_SECONDS = 3600;
const UNKNOWN_AGE_SECONDS = 7 * 24 * 3600;

/** The engine's own objects lie beneath it. */
const SNMP_V2: Oid = [1, 3, 6, 1, 6];

type Device = Owner &
  PortDevice & {
    readonly settings: {
      readonly withIdentity?: (content: SourceContent, context: string) => SourceContent;
      readonly wiring?: Wiring | undefined;
    };
    /** The engine's own value for a variable, if that replaces the recorded one. */
    engineValue(oid: Oid): Value | undefined;
  };

export class Variables implements Subtree, ContextState, PortContext {
  readonly name = "the simulated device";
  readonly oid = WHOLE_TREE;
  readonly writer: VariableWriter;
  readonly #overlay: Overlay;
  readonly wiring: Wiring | undefined;
  /** True until the overrides and stored writes are applied. */
  isOpening = true;
  #age: number | undefined;
  #ports: Ports | undefined;
  #moving: MovingValues | undefined;

  constructor(
    private source: Source,
    readonly context: string,
    private readonly owner: Device,
  ) {
    const { wiring } = owner.settings;
    this.wiring = wiring?.reaches(context) ? wiring : undefined;
    this.#overlay = new Overlay(this.#open(source), this);
    this.writer = new VariableWriter(this.#overlay, context, owner);
  }

  /** Serves another source under the same overrides and written values. */
  useSource(source: Source): void {
    this.#overlay.content = this.#open((this.source = source));
    this.#age = undefined;
  }

  /** For changes that can be undone. */
  get overlay(): Overlay {
    return this.#overlay;
  }

  get ports(): Ports {
    return (this.#ports ??= new Ports(this, this.owner));
  }

  get moving(): MovingValues {
    return (this.#moving ??= new MovingValues(this, this.owner.conditions, this.owner.model.names));
  }

  get version(): object {
    return this.#overlay.content.version ?? this.source;
  }

  get isInitial(): boolean {
    return this.isOpening || !this.owner.conditions.hasBegun;
  }

  get age(): number {
    if (this.#age !== undefined) return this.#age;
    const seconds = Number(this.#overlay.content.find(SYS_UP_TIME)?.value.data) / 100;
    return (this.#age = Math.max(seconds || UNKNOWN_AGE_SECONDS, MIN_AGE_SECONDS));
  }

  get seconds(): number {
    return this.owner.conditions.seconds;
  }

  ownValue(oid: Oid): Value | undefined {
    return this.#overlay.own(oid)?.value;
  }

  get(oid: Oid, request: Request): Pending<Value> {
    const variable = this.#overlay.find(oid) ?? { oid, value: NO_SUCH_INSTANCE };
    return this.#read(variable, request);
  }

  next(after: Oid, request: Request): Pending<Varbind | undefined> {
    for (let found = this.#overlay.after(after); found; found = this.#overlay.after(found.oid)) {
      const { oid } = found;
      const value = this.#read(found, request);
      if (value instanceof Promise) {
        return value.then((late) =>
          isException(late) ? this.next(oid, request) : { oid, value: late },
        );
      }
      if (!isException(value)) return value === found.value ? found : { oid, value };
    }
    return undefined;
  }

  /** A run ends before snmpV2, where the engine's own values may replace the recorded ones. */
  run(after: Oid, count: number, request: Request): readonly Varbind[] {
    const { isStatic, faults, timeline } = this.owner.conditions;
    if (faults.length > 0) return [];
    const valueOf = isStatic ? undefined : this.moving.at(timeline.timeOf(request));
    return this.#overlay.run(after, count, SNMP_V2, valueOf) ?? [];
  }

  /** The current value, ignoring faults. */
  peek(oid: Oid): Value | undefined {
    const variable = this.#overlay.find(oid);
    const value = variable && this.#valueOf(variable);
    return value && !isException(value) ? value : undefined;
  }

  /** The next variable with its current value, ignoring faults. */
  peekAfter(oid: Oid): Varbind | undefined {
    let found = this.#overlay.after(oid);
    while (found && isException(found.value)) found = this.#overlay.after(found.oid);
    return found && { oid: found.oid, value: this.#valueOf(found) };
  }

  has(oid: Oid): boolean {
    const variable = this.#overlay.find(oid);
    return variable !== undefined && !isException(variable.value);
  }

  /** The type of the first variable in a subtree that has a wanted type. */
  tagAt(oid: Oid, isWanted?: (tag: number) => boolean): number | undefined {
    let found = this.#overlay.after(justBefore(oid));
    for (; found && startsWith(found.oid, oid); found = this.#overlay.after(found.oid)) {
      const { value } = found;
      if (!isException(value) && (isWanted?.(value.tag) ?? true)) return value.tag;
    }
    return undefined;
  }

  /** Sets a value. The variable keeps its writability, but loses the rest of its variation. */
  put(oid: Oid, value: Value): void {
    const { writableTag, isHiddenFromWalks = false } = this.#overlay.find(oid)?.variation ?? {};
    const variation = writableTag === undefined ? undefined : { writableTag, isHiddenFromWalks };
    this.#overlay.place(oid, { oid, value, variation, since: this.owner.conditions.now });
  }

  /** Removes the variable at an OID, or if there is none, the whole subtree. */
  remove(oid: Oid): void {
    const isVariable = this.#overlay.own(oid) !== undefined || this.has(oid);
    if (isVariable) this.put(oid, NO_SUCH_INSTANCE);
    else this.#overlay.removeSubtree(oid);
  }

  prepareChange(oid: Oid): () => void {
    const isOfPorts = portColumnOf(oid) !== undefined || holdsPortColumns(oid);
    const updatePorts = isOfPorts ? this.ports.prepareChange(oid) : undefined;
    return () => {
      updatePorts?.();
      if (isOfPorts && !this.isInitial) this.moving.onSet(oid);
      if (this.wiring && this === this.owner.main) this.wiring.onValueChange(oid);
    };
  }

  /** Counters start from zero again. */
  restart(): void {
    this.#ports?.restart();
    this.#moving?.restart();
  }

  #open(source: Source): SourceContent {
    const { context, owner } = this;
    const shared = source.open(owner.engine, context, this);
    const own = owner.settings.withIdentity?.(shared, context) ?? shared;
    return this.wiring?.withNeighbours(own, context) ?? own;
  }

  #read(variable: Variable, request: Request): Pending<Value> {
    const { conditions } = this.owner;
    if (!variable.variation && conditions.faults.length === 0)
      return this.#valueOf(variable, request);
    const recorded = variable.variation?.notification?.();
    if (recorded) this.owner.send(recorded);
    const answer = (): Value =>
      failureFor(variable, conditions, this.context) ?? this.#valueOf(variable, request);
    return delayFor(variable, conditions, request)?.then(answer) ?? answer();
  }

  #valueOf(variable: Variable, request?: Request): Value {
    const { oid, value, variation } = variable;
    if (isException(value)) return value;
    const { conditions } = this.owner;
    const isOfEngine = oid[4] === SNMP_V2[4] && variable.since === undefined;
    const computed =
      variation?.read?.(conditions, oid, this.context) ??
      (isOfEngine ? this.owner.engineValue(oid) : undefined);
    if (conditions.isStatic) return computed ?? value;
    const now = request ? conditions.timeline.timeOf(request) : conditions.now;
    return this.moving.valueOf(variable, computed, now);
  }
}
