// The types of what `serve` returns.
import type { Delivery } from "../ground/delivery.js";
import type { Requester } from "../ground/requester.js";
import type { Exact, ExactRow, RowChange } from "./data/handlers.js";

type ScalarName<Objects> = {
  [Name in keyof Objects]: Objects[Name] extends { value: unknown } ? Name : never;
}[keyof Objects];
type TableName<Objects> = Exclude<keyof Objects, ScalarName<Objects>>;

type ValueOf<Scalar> = Scalar extends { value: infer Value } ? Value : never;
type RowOf<Table> = Table extends { row: infer Row } ? Row : never;
type KeyOf<Table> = Table extends { row: infer Row; index: infer Index }
  ? Pick<Row, Index & keyof Row>
  : never;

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
  get<Name extends ScalarName<Objects>>(scalar: Name): Exact<ValueOf<Objects[Name]>> | undefined;
  get<Name extends TableName<Objects>>(
    table: Name,
    index: KeyOf<Objects[Name]>,
  ): ExactRow<RowOf<Objects[Name]>> | undefined;

  /** Sets a scalar, or adds a row or replaces the one with its index. */
  put<Name extends keyof Objects>(
    name: Name,
    value: ValueOf<Objects[Name]> | RowOf<Objects[Name]>,
  ): void;

  /** Returns whether there was anything to delete. */
  delete(scalar: ScalarName<Objects>): boolean;
  delete<Name extends TableName<Objects>>(table: Name, index: KeyOf<Objects[Name]>): boolean;

  /** A table's rows, in index order. */
  list<Name extends TableName<Objects>>(table: Name): ExactRow<RowOf<Objects[Name]>>[];

  /** Hears of each change by a manager, once its whole request stands. Returns a way to stop. */
  watch<Name extends keyof Objects>(
    name: Name,
    listener: (
      change: Objects[Name] extends { value: infer Value }
        ? ScalarChange<Value>
        : RowChange<RowOf<Objects[Name]>> & Authored,
    ) => unknown,
  ): () => void;

  /** Has a live table fetched again at the next request, whatever its `maxAge`. */
  invalidate(table: TableName<Objects>): void;

  /** Resolves to what became of it at each target. It rejects only if the values do not fit the MIB. */
  notify<Name extends keyof Notifications>(
    name: Name,
    ...values: object extends Notifications[Name]
      ? [values?: Notifications[Name]]
      : [values: Notifications[Name]]
  ): Promise<Delivery[]>;

  /** Stops serving these objects. What is stored of them stays. */
  withdraw(): void;
}
