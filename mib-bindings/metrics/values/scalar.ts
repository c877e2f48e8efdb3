// One declared value that is not a table: a function's result, or a setting.
import type { Requester } from "../../../agent/base/requester.js";
import type { WatchOptions } from "../../../agent/handlers/served.js";
import { InputError, messageOf } from "../../../support/errors.js";
import { decode } from "../encoding.js";
import { guarded } from "../guarded.js";
import type { Catalogue } from "../mib/catalogue.js";
import type { ValueLeaf } from "../mib/layout.js";
import type { UntypedServed } from "../serve-layouts.js";
import type { Metric, ReportProblem, ServeMain } from "../source.js";
import type { KeptValue, LiveValue, ValueDetails, WriteHandlers } from "./declaration.js";
import { isAbsent, mismatch, TypedValue } from "./value-type.js";

export class DeclaredScalar {
  /** Resolves to undefined, with a problem, if the program's function fails. */
  readonly read: () => Promise<{ value: unknown } | undefined>;
  #typed: TypedValue | undefined;
  /** Set once a value that the agent keeps is served. */
  #kept: { served: UntypedServed; leaf: ValueLeaf; onChange: () => void } | undefined;

  /** `details` are those of `given`, with the scale from the `decimals` option. */
  constructor(
    readonly name: string,
    private readonly given: LiveValue | KeptValue,
    readonly details: ValueDetails,
    private readonly report: ReportProblem,
  ) {
    const get = async (): Promise<{ value: unknown }> => ({
      value: "get" in given ? await given.get() : this.#kept ? this.get() : given.value,
    });
    this.read = guarded(name, get, report);
    if (!("get" in given)) this.#checkFirstValue(given.value);
  }

  async collect(catalogue: Catalogue): Promise<Metric[]> {
    const { name, given } = this;
    const answer = await this.read();
    const typed = (this.#typed ??= this.#settle(answer?.value, catalogue));
    const value = this.#check(answer?.value);
    if (!typed) return [];
    const isWritable = "get" in given ? given.set !== undefined : given.writable === true;
    const { min, max } = this.details;
    const isSingle =
      typed.metric.type === "gauge" && (isWritable || (min !== undefined && max !== undefined));
    const attributes = {
      ...typed.metric.attributes,
      writable: isWritable || undefined,
      single: isSingle || undefined,
    };
    const serveMain = isWritable || !("get" in given) ? this.#serveMain : undefined;
    return [{ ...typed.metric, name, attributes, serveMain, samples: answer && [{ value }] }];
  }

  get(): unknown {
    const { served, leaf } = this.#keptOrThrow();
    return decode(served.get(leaf.name), leaf);
  }

  put(value: unknown): void {
    const { served, leaf, onChange } = this.#keptOrThrow();
    served.put(leaf.name, this.#encodeOrThrow(value, leaf));
    onChange();
  }

  watch(listener: (change: object) => unknown, options?: WatchOptions): () => void {
    const { served, leaf } = this.#keptOrThrow();
    return served.watch(
      leaf.name,
      ({ value, previous, by }) =>
        listener({ value: decode(value, leaf), previous: decode(previous, leaf), by }),
      options,
    );
  }

  #settle(value: unknown, catalogue?: Catalogue): TypedValue | undefined {
    return TypedValue.settle({ name: this.name, labels: [] }, this.details, [value], catalogue);
  }

  /** Before the file is written, so that a wrong declaration leaves no trace in it. */
  #checkFirstValue(value: unknown): void {
    const typed = this.#settle(value);
    if (typed && (isAbsent(value) || typed.check(value) !== undefined)) return;
    const expected = typed?.expected ?? "a number, a string, a boolean or a Date, or else a type";
    throw new InputError(`serveValues: ${this.name}: value: expected ${expected}`);
  }

  #check(value: unknown): unknown {
    if (isAbsent(value)) return undefined;
    const checked = this.#typed?.check(value);
    if (checked === undefined) this.report(this.name, mismatch(value, this.#typed));
    return checked;
  }

  #encodeOrThrow(value: unknown, leaf: ValueLeaf): unknown {
    try {
      return isAbsent(value) ? undefined : this.#typed!.encode(value, leaf);
    } catch (cause) {
      throw new InputError(`${this.name}: ${messageOf(cause)}`, { cause });
    }
  }

  #keptOrThrow(): { served: UntypedServed; leaf: ValueLeaf; onChange: () => void } {
    if (this.#kept) return this.#kept;
    if (!("get" in this.given)) throw new InputError(`${this.name} is not in the MIB file`);
    throw new InputError(`the agent does not keep ${this.name}: declare it with value, not get`);
  }

  /** The agent does the rest: the MIB's rules, the order of a SET, undo, `watch` and `state`. */
  readonly #serveMain: ServeMain = (leaf, serve, onChange) => {
    const { given } = this;
    const handlers = given as WriteHandlers<unknown>;
    const handlerFor = (key: keyof WriteHandlers<unknown>) =>
      handlers[key] &&
      (async (value: unknown, requester: Requester): Promise<void> => {
        try {
          await handlers[key]!(decode(value, leaf), requester);
        } finally {
          if (key !== "validate") onChange();
        }
      });
    const validate = handlerFor("validate");
    if ("get" in given) {
      const get = async (): Promise<unknown> =>
        this.#encodeOrReport((await this.read())?.value, leaf);
      serve({ get, validate, set: handlerFor("set"), undo: handlerFor("undo") });
    } else {
      const value = this.#encodeOrThrow(given.value, leaf);
      const served = serve({ value, validate, persist: given.persist });
      served.watch(leaf.name, onChange);
      this.#kept = { served, leaf, onChange };
    }
  };

  #encodeOrReport(value: unknown, leaf: ValueLeaf): unknown {
    try {
      return isAbsent(this.#check(value)) ? undefined : this.#typed!.encode(value, leaf);
    } catch (cause) {
      this.report(this.name, `a value is left out: ${messageOf(cause)}`);
      return undefined;
    }
  }
}
