import { NO_SUCH_INSTANCE, type Value } from "../ber/value.js";
import { after, type Pending } from "../base/pending.js";
import type { Request } from "../tree/request.js";
import type { Change } from "../tree/subtree.js";
import type { KeptScalar, LiveScalar } from "./data/handlers.js";
import { type KeptObject, SCALAR_KEY } from "./data/kept-object.js";
import { LiveWrites } from "./data/live-writes.js";
import type { Snapshot } from "./data/snapshots.js";
import { fromStored, toStored } from "./data/stored-values.js";
import { Scalar } from "./scalar.js";
import { exactOrAbsent, reportInvalidValue } from "./values/value-problems.js";
import { type MibObject, InvalidValue } from "./values/mib-object.js";
import { isRaw, type Raw } from "./values/raw.js";

/** A scalar whose value the program keeps. */
export class LiveScalarSubtree extends Scalar {
  readonly #writes: LiveWrites;

  constructor(
    object: MibObject,
    private readonly handlers: LiveScalar<unknown>,
  ) {
    super(object, handlers.set !== undefined, handlers.validate);
    this.#writes = new LiveWrites(object.name);
  }

  protected read(request: Request): Pending<Value> {
    const known = request.cached(this) as Pending<Value> | undefined;
    if (known) return known;
    const given = request.call(this.name, this.handlers.get);
    if (given instanceof Promise) {
      return request.cache(
        this,
        given.then((late) => this.#encode(late, request)),
      );
    }
    const value = this.#encode(given, request);
    // The handler must not be called again when the GETBULK gets here.
    return request.readsAhead ? request.cache(this, value) : value;
  }

  protected current(request: Request): unknown {
    return after(request.call(this.name, this.handlers.get), (value) => value ?? undefined);
  }

  protected toChange(value: unknown, previous: unknown): Pick<Change, "live"> {
    const { set, undo } = this.handlers;
    return {
      live: this.#writes.change(
        (requester) => set?.(value, requester),
        (requester) => {
          if (undo) return undo(previous, requester);
          if (previous === undefined) throw new Error("it had no previous value");
          return set?.(this.object.exact(previous), requester);
        },
      ),
    };
  }

  #encode(given: unknown, { events }: Request): Value {
    if (given === undefined || given === null) return NO_SUCH_INSTANCE;
    const { object } = this;
    const value = object.tryEncode(given);
    if (!(value instanceof InvalidValue)) return value;
    reportInvalidValue(events, object, value);
    return NO_SUCH_INSTANCE;
  }
}

/** A scalar whose value the agent keeps. */
export class KeptScalarSubtree extends Scalar {
  #encoded: Value = NO_SUCH_INSTANCE;
  #raw: Raw | undefined;

  constructor(
    object: MibObject,
    readonly keptObject: KeptObject,
    { value, validate }: KeptScalar<unknown>,
  ) {
    super(object, object.isWritable, validate);
    this.#assign(this.#exact(value));
  }

  /** A fresh copy each time. */
  current(): unknown {
    if (this.#encoded === NO_SUCH_INSTANCE) return undefined;
    return this.#raw ?? this.object.codec.decode(this.#encoded);
  }

  snapshot(): Snapshot {
    const value = this.current();
    return new Map(value === undefined ? [] : [[SCALAR_KEY, value]]);
  }

  /** The program's change. Without a value, the instance is absent. */
  put(value: unknown): void {
    const exact = this.#exact(value);
    this.#assign(exact);
    if (!this.keptObject.mayStore) return;
    this.keptObject.storeSoon(SCALAR_KEY, (stored) => {
      const isStored = stored !== undefined || this.keptObject.persistence === "all";
      return isStored && exact !== undefined ? toStored(this.object, exact) : undefined;
    });
  }

  restore(): void {
    for (const [key, stored] of this.keptObject.stored) {
      try {
        if (key !== SCALAR_KEY) throw new Error("it is now a scalar");
        const value = fromStored(this.object, stored);
        if (this.object.descriptor.role === "TestAndIncr") this.put(value);
        else this.#assign(value);
      } catch (cause) {
        this.keptObject.reportUnusable("the value", cause);
      }
    }
  }

  protected read(): Value {
    return this.#encoded;
  }

  protected toChange(value: unknown, previous: unknown): Pick<Change, "kept"> {
    const planned = this.#encoded;
    return {
      kept: {
        stored: () => this.keptObject.toStore(SCALAR_KEY, () => toStored(this.object, value)),
        // A `put` while the request waited is stored after it, so the store must be corrected.
        apply: () => (this.#encoded === planned ? this.#assign(value) : this.put(value)),
        revert: () => this.#assign(previous),
        announce: (request) =>
          this.keptObject.notifyWatchers({ value: this.current(), previous }, request),
      },
    };
  }

  #exact(given: unknown): unknown {
    if (given === undefined || given === null) return undefined;
    return exactOrAbsent(this.keptObject.host.events, this.object, given);
  }

  #assign(value: unknown): void {
    this.#raw = isRaw(value) ? value : undefined;
    this.#encoded = value === undefined ? NO_SUCH_INSTANCE : this.object.encode(value);
  }
}
