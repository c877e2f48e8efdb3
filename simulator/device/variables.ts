// What managers read in one context of one device.
import { justBefore, type Oid, startsWith } from "../../agent/ber/oid.js";
import { isException, NO_SUCH_INSTANCE, type Value } from "../../agent/ber/value.js";
import type { Pending } from "../../agent/ground/pending.js";
import type { KeeperHost } from "../../agent/handlers/data/keeper.js";
import type { Varbind } from "../../agent/message/pdu.js";
import type { Request } from "../../agent/tree/request.js";
import type { Subtree } from "../../agent/tree/subtree.js";
import { SYS_UP_TIME } from "../ground/oids.js";
import type { Source, Variable } from "../ground/source.js";
import { currentValue } from "./behaviours.js";
import type { Conditions } from "./conditions.js";
import { delayFor, refusalFor } from "./obstacles.js";
import { Overlay } from "./overlay.js";
import { VariableWriter } from "./variable-writer.js";

const WHOLE_TREE: Oid = [];
/** So that the counters of a device that was recorded just after its start do not race. */
const LEAST_AGE_SECONDS = 3600;
const UNKNOWN_AGE_SECONDS = 7 * 24 * 3600;

export class Variables implements Subtree {
  readonly name = "the simulated device";
  readonly oid = WHOLE_TREE;
  readonly writer: VariableWriter;
  readonly #overlay: Overlay;
  readonly #age: number;

  constructor(
    source: Source,
    host: KeeperHost,
    context: string,
    private readonly conditions: Conditions,
    isWritable: boolean,
  ) {
    const content = source.open(host, context);
    this.#overlay = new Overlay(content);
    this.writer = new VariableWriter(this.#overlay, host, context, conditions, isWritable);
    const seconds = Number(content.find(SYS_UP_TIME)?.value.data) / 100;
    this.#age = Math.max(seconds || UNKNOWN_AGE_SECONDS, LEAST_AGE_SECONDS);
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

  /** The value now, with no fault in the way. */
  peek(oid: Oid): Value | undefined {
    const variable = this.#overlay.find(oid);
    const value = variable && this.#valueOf(variable);
    return value && !isException(value) ? value : undefined;
  }

  /** The type of the variable at an OID, or else of the first one beneath it, among those wanted. */
  tagAt(oid: Oid, isWanted?: (tag: number) => boolean): number | undefined {
    let found = this.#overlay.after(justBefore(oid));
    for (; found && startsWith(found.oid, oid); found = this.#overlay.after(found.oid)) {
      const { value } = found;
      if (!isException(value) && (isWanted?.(value.tag) ?? true)) return value.tag;
    }
    return undefined;
  }

  /** The variable stays as writable as it was, and loses the rest of its variation. */
  put(oid: Oid, value: Value): void {
    const writableTag = this.#overlay.find(oid)?.variation?.writableTag;
    const variation = writableTag === undefined ? undefined : { writableTag };
    this.#overlay.place(oid, { oid, value, variation, since: performance.now() });
  }

  #read(variable: Variable, request: Request): Pending<Value> {
    const { conditions } = this;
    if (!variable.variation && conditions.troubles.length === 0) return this.#valueOf(variable);
    const answer = (): Value => refusalFor(variable, conditions) ?? this.#valueOf(variable);
    return delayFor(variable, conditions, request)?.then(answer) ?? answer();
  }

  #valueOf(variable: Variable): Value {
    if (isException(variable.value)) return variable.value;
    return currentValue(variable, this.conditions, this.#age);
  }
}
