// The variables of one context of one device, and GET and GETNEXT on them.
import { justBefore, type Oid, startsWith } from "../../agent/ber/oid.js";
import { isException, NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import type { Pending } from "../../agent/base/pending.js";
import { SYS_UP_TIME } from "../../agent/message/notification.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Request } from "../../agent/tree/request.js";
import type { Subtree } from "../../agent/tree/subtree.js";
import type { Source, SourceContent, Variable, ContextState } from "../base/source.js";
import { currentValue, type ReadContext } from "./behaviours.js";
import { delayFor, failureFor } from "./variable-faults.js";
import { Overlay } from "./overlay.js";
import { type Owner, VariableWriter } from "./variable-writer.js";

const WHOLE_TREE: Oid = [];
/** Keeps counter rates sensible for a device that was recorded just after its start. */
const MIN_AGE_SECONDS = 3600;
const UNKNOWN_AGE_SECONDS = 7 * 24 * 3600;

export class Variables implements Subtree, ContextState, ReadContext {
  readonly name = "the simulated device";
  readonly oid = WHOLE_TREE;
  readonly writer: VariableWriter;
  readonly #overlay: Overlay;
  #age: number | undefined;

  constructor(
    source: Source,
    readonly context: string,
    private readonly owner: Owner,
  ) {
    this.#overlay = new Overlay(this.#open(source));
    this.writer = new VariableWriter(this.#overlay, context, owner);
  }

  /** Serves another source under the same overrides and written values. */
  useSource(source: Source): void {
    this.#overlay.content = this.#open(source);
    this.#age = undefined;
  }

  /** For changes that can be undone. */
  get overlay(): Overlay {
    return this.#overlay;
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

  /**
   * Sets a value. The variable stays as writable as it was, but loses the rest of its variation.
   */
  put(oid: Oid, value: Value): void {
    const { writableTag, isHiddenFromWalks: isUnlisted = false } =
      this.#overlay.find(oid)?.variation ?? {};
    const variation = writableTag === undefined ? undefined : { writableTag, isUnlisted };
    this.#overlay.place(oid, { oid, value, variation, since: performance.now() });
  }

  /** Removes the variable at an OID, or if there is none, the whole subtree. */
  remove(oid: Oid): void {
    const isVariable = this.#overlay.own(oid) !== undefined || this.has(oid);
    if (isVariable) this.put(oid, NO_SUCH_INSTANCE);
    else this.#overlay.removeSubtree(oid);
  }

  #open(source: Source): SourceContent {
    const content = source.open(this.owner.engine, this.context, this);
    return this.owner.settings.withIdentity?.(content, this.context) ?? content;
  }

  #read(variable: Variable, request: Request): Pending<Value> {
    const { conditions } = this.owner;
    if (!variable.variation && conditions.faults.length === 0) return this.#valueOf(variable);
    const recorded = variable.variation?.notification?.();
    if (recorded) this.owner.send(recorded);
    const answer = (): Value =>
      failureFor(variable, conditions, this.context) ?? this.#valueOf(variable);
    return delayFor(variable, conditions, request)?.then(answer) ?? answer();
  }

  #valueOf(variable: Variable): Value {
    if (isException(variable.value)) return variable.value;
    return currentValue(variable, this.owner.conditions, this);
  }
}
