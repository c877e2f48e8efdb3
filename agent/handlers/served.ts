// The types of what `serve` returns.
import type { Delivery } from "../base/delivery.js";
import type { Requester } from "../base/requester.js";
import type { Exact, ExactRow, Given, GivenRow } from "./data/given.js";
import type { RowChange } from "./data/handlers.js";
import type { FixedOid } from "./plain-oids.js";

export type ScalarName<Objects> = {
  [Name in keyof Objects]: Objects[Name] extends { value: unknown } ? Name : never;
}[keyof Objects];
/** The names of a module's tables. */
export type TableName<Objects> = Exclude<keyof Objects, ScalarName<Objects>>;

/** The type of a scalar's value. */
export type ValueOf<Scalar> = Scalar extends { value: infer Value } ? Value : never;
/** The type of a table's rows. */
export type RowOf<Table> = Table extends { row: infer Row } ? Row : never;
/** The index columns of a table's rows. */
export type KeyOf<Table> = Table extends { row: infer Row; index: infer Index }
  ? Pick<Row, Index & keyof Row> | GivenRow<Pick<Row, Index & keyof Row>>
  : never;
type GivenOf<Object> = Object extends { value: infer Value }
  ? Given<Value> | null
  : GivenRow<RowOf<Object>>;
type ChangeOf<Object> = Object extends { value: infer Value }
  ? ScalarChange<Value>
  : RowChange<RowOf<Object>> & Authored;

/** With `current`, a change may be one that no manager has just made. */
type OrCurrent<Change> = Change extends Authored
  ? Omit<Change, "by"> & { readonly by: Authored["by"] | undefined }
  : never;

export interface WatchOptions<Current extends boolean = boolean> {
  /** Also reports the current value or rows, and what `start` restores. */
  readonly current?: Current;
}

export interface NotifyOptions {
  /** Further varbinds, after the MIB's own, each under its whole OID. */
  readonly extra?: Readonly<Record<string, FixedOid>>;
  /** The agent-addr of a v1 trap. By default it is the address that the trap is sent from. */
  readonly agentAddress?: string;
}

export interface ServeOptions {
  /** Reached by v3's context name, or by a community's `context`. The default is the empty name. */
  readonly context?: string;
}

interface Authored {
  /** The manager that wrote it. */
  readonly by: Omit<Requester, "signal">;
}

export interface ScalarChange<Value> extends Authored {
  readonly value: Exact<Value>;
  readonly previous: Exact<Value> | undefined;
}

/** A served module. All but `notify`, `invalidate` and `withdraw` work on data that the agent keeps. */
export interface Served<Objects, Notifications> {
  /** Reads a scalar that the agent keeps. */
  get<Name extends ScalarName<Objects>>(scalar: Name): Exact<ValueOf<Objects[Name]>> | undefined;
  /** Reads a row that the agent keeps. `index` is an object with the index columns. */
  get<Name extends TableName<Objects>>(
    table: Name,
    index: KeyOf<Objects[Name]>,
  ): ExactRow<RowOf<Objects[Name]>> | undefined;

  /** Sets a scalar, or adds a row or replaces the one with its index. */
  put<Name extends keyof Objects>(
    name: Name,
    value: ValueOf<Objects[Name]> | RowOf<Objects[Name]> | GivenOf<Objects[Name]>,
  ): void;

  /** Returns whether there was anything to delete. */
  delete(scalar: ScalarName<Objects>): boolean;
  /** Deletes a row, and returns whether it was there. */
  delete<Name extends TableName<Objects>>(table: Name, index: KeyOf<Objects[Name]>): boolean;

  /** A table's rows, in index order. */
  list<Name extends TableName<Objects>>(table: Name): ExactRow<RowOf<Objects[Name]>>[];

  /**
   * Calls the listener for each change by a manager, once the whole SET has succeeded. Returns a
   * way to stop.
   */
  watch<Name extends keyof Objects, Current extends boolean = false>(
    name: Name,
    listener: (
      change: Current extends false ? ChangeOf<Objects[Name]> : OrCurrent<ChangeOf<Objects[Name]>>,
    ) => unknown,
    options?: WatchOptions<Current>,
  ): () => void;

  /** Discards a live table's cached rows, whatever its `maxAge`. */
  invalidate(table: TableName<Objects>): void;

  /**
   * Resolves to the outcome at each target, and rejects only if the values do not fit the MIB. Every
   * failure is also a `problem`, so it need not be awaited. Before `start`, it waits for the start.
   */
  notify<Name extends keyof Notifications>(
    name: Name,
    ...values: object extends Notifications[Name]
      ? [values?: GivenRow<Notifications[Name]>, options?: NotifyOptions]
      : [values: GivenRow<Notifications[Name]>, options?: NotifyOptions]
  ): Promise<Delivery[]>;

  /** Stops serving these objects. What is stored of them stays. */
  withdraw(): void;
}

type AnyRow = Readonly<Record<string, unknown>>;
type AnyChange = Partial<ScalarChange<unknown> & Omit<RowChange<AnyRow>, "previous">>;

interface ServedByAnyName {
  get(name: string, index?: object): unknown;
  put(name: string, value: unknown): void;
  delete(name: string, index?: object): boolean;
  list(table: string): AnyRow[];
  watch(name: string, listener: (change: AnyChange) => unknown, options?: WatchOptions): () => void;
  invalidate(table: string): void;
  notify(name: string, values?: object, options?: NotifyOptions): Promise<Delivery[]>;
}

/** A descriptor that is loaded at run time has no types, so any name will do. */
export type IfUntyped<Objects> = unknown extends Objects ? ServedByAnyName : unknown;
