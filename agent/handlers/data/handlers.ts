// The types of what a program hands to `serve`, derived from a module's generated types.
import type { ReadOnly, ReadWrite, WriteOnly } from "../../base/descriptor.js";
import type { MaybePromise } from "../../base/pending.js";
import type { Requester } from "../../base/requester.js";
import type { Exact, ExactRow, Given, GivenRow, Inherited } from "./given.js";

/**
 * Whose changes are stored in the `state` folder: the managers' (the default), those of the program
 * too, or nobody's.
 */
export type Persistence = "managers" | "all" | "none";

export type Getter<Value> = (requester: Requester) => MaybePromise<Given<Value> | null | undefined>;

export type Setter<Value> = (value: Exact<Value>, requester: Requester) => unknown;

export interface KeptScalar<Value> {
  value: Given<Value> | null;
  /** Runs before anything is changed, and refuses a value by throwing an `SnmpError`. */
  validate?: Setter<Value>;
  persist?: Persistence;
}

export interface LiveScalar<Value> {
  get: Getter<Value>;
  /** Runs before anything is changed, and refuses a value by throwing an `SnmpError`. */
  validate?: Setter<Value>;
  set?: Setter<Value>;
  /** Takes back a `set`, given the old value. By default `set` is called with the old value. */
  undo?: Setter<Value | undefined>;
}

export type ReadOnlyHandler<Value> =
  | Given<Value>
  | null
  | Getter<Value>
  | { get: Getter<Value>; set?: never }
  | { value: Given<Value> | null; persist?: Persistence };

export type ReadWriteHandler<Value> =
  Given<Value> | null | Getter<Value> | KeptScalar<Value> | LiveScalar<Value>;

/** A write-only object needs no `get`. If it has one, that only gives `undo` the old value. */
export type WriteOnlyHandler<Value> =
  ReadWriteHandler<Value> | (Partial<LiveScalar<Value>> & { set: Setter<Value> });

/** All that one SET does to one row. */
export type RowChange<Row> = {
  /** The columns that this request writes. */
  readonly changes: Partial<ExactRow<Row>>;
} & (
  | { readonly action: "create"; readonly row: ExactRow<Row>; readonly previous?: undefined }
  | {
      readonly action: "update" | "destroy";
      /** The row as it will be; for `destroy`, as it was. */
      readonly row: ExactRow<Row>;
      readonly previous: ExactRow<Row>;
    }
);

/** How managers may write a table. */
export interface RowRules<Row> {
  /** Runs before anything is changed, and refuses a change by throwing an `SnmpError`. */
  validate?: (change: RowChange<Row>, requester: Requester) => unknown;
  /** The columns that a row needs to be active. By default: the creatable ones with no DEFVAL. */
  required?: readonly (keyof Row)[];
  /** How many rows made by managers the table may hold. The default is 10,000. */
  maxRows?: number;
  /**
   * The column that creates and destroys rows, where its type does not say so, as in SMIv1. Its
   * labels are RowStatus's, or EntryStatus's, or include `invalid`.
   */
  statusColumn?: keyof Row;
  /** The column that acts as a StorageType, where its type does not say so. */
  storageColumn?: keyof Row;
}

export interface KeptTable<Row> {
  rows: readonly GivenRow<Row>[];
  persist?: Persistence;
}

export type RowLister<Row> = (requester: Requester) => MaybePromise<Iterable<GivenRow<Row>>>;

export interface ListedTable<Row> {
  /** All rows, in any order. */
  rows: RowLister<Row>;
  /**
   * For how many milliseconds the rows are cached: by default 1,000, or a tenth of their number if
   * that is more.
   */
  maxAge?: number;
}

export interface CursorTable<Row, Index extends keyof Row> {
  /**
   * The rows whose index is `from` or later, in index order: `limit` of them, or all that are left.
   * `from` may have only the first of the index columns, or none.
   */
  cursor: (
    from: Partial<ExactRow<Pick<Row, Index>>>,
    limit: number,
    requester: Requester,
  ) => MaybePromise<Iterable<GivenRow<Row>>>;
  /** The columns that the rows have, if not all. A walk then does not search for the others. */
  columns?: readonly (keyof Row)[];
}

export interface RowWriters<Row> extends RowRules<Row> {
  /** Gets the row as it should be, and the columns that were written. */
  set?: (row: ExactRow<Row>, changes: Partial<ExactRow<Row>>, requester: Requester) => unknown;
  create?: (row: ExactRow<Row>, requester: Requester) => unknown;
  destroy?: (row: ExactRow<Row>, requester: Requester) => unknown;
  /** Takes back a change. By default its opposite is made through `set`, `create` or `destroy`. */
  undo?: (change: RowChange<Row>, requester: Requester) => unknown;
}

export interface NoRowWriters {
  set?: never;
  create?: never;
  destroy?: never;
}

export type ReadOnlyTableHandler<Row, Index extends keyof Row> =
  | readonly GivenRow<Row>[]
  | RowLister<Row>
  | ((KeptTable<Row> | ListedTable<Row> | CursorTable<Row, Index>) & NoRowWriters);

export type TableHandler<Row, Index extends keyof Row> =
  | readonly GivenRow<Row>[]
  | RowLister<Row>
  | (KeptTable<Row> & RowRules<Row> & NoRowWriters)
  | ((ListedTable<Row> | CursorTable<Row, Index>) & RowWriters<Row>);

type HandlerOf<Object> =
  Object extends ReadOnly<infer Value>
    ? ReadOnlyHandler<Value>
    : Object extends ReadWrite<infer Value>
      ? ReadWriteHandler<Value>
      : Object extends WriteOnly<infer Value>
        ? WriteOnlyHandler<Value>
        : Object extends { row: infer Row; index: infer Index; writable: infer Writable }
          ? [Writable] extends [never]
            ? ReadOnlyTableHandler<Row, Index & keyof Row>
            : TableHandler<Row, Index & keyof Row>
          : never;

/** What `serve` takes for a module: data or functions for any of its objects. */
export type Handlers<Objects> = {
  [Name in keyof Objects]?: HandlerOf<Objects[Name]> | Inherited<Name>;
};
