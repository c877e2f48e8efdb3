// The types of what `use` returns.
import type { Exact, ExactRow, Given, GivenRow } from "../../agent/handlers/data/given.js";
import type { KeyOf, RowOf, TableName, ValueOf } from "../../agent/handlers/served.js";

/** The last argument of any request. */
export interface RequestOptions {
  /** Ends the call, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
}

/** The last argument of `list`. */
export interface ListOptions<Column extends PropertyKey = string> extends RequestOptions {
  /** Read only these. The index columns are always in a row. */
  readonly columns?: readonly Column[] | undefined;
}

type NameOfKind<Objects, Kind> = {
  [Name in keyof Objects]: Objects[Name] extends { kind: Kind } ? Name : never;
}[keyof Objects];
type ReadableName<Objects> = NameOfKind<Objects, "read-only" | "read-write">;
type WritableTableName<Objects> = {
  [Name in TableName<Objects>]: [WritableOf<Objects[Name]>] extends [never] ? never : Name;
}[TableName<Objects>];
type WritableName<Objects> =
  NameOfKind<Objects, "read-write" | "write-only"> | WritableTableName<Objects>;

type IndexOf<Table> = Table extends { index: infer Index } ? Index : never;
type WritableOf<Table> = Table extends { writable: infer Writable } ? Writable : never;
type Columns<Table, Column> = Pick<RowOf<Table>, (IndexOf<Table> | Column) & keyof RowOf<Table>>;

type WritableRow<Table> = GivenRow<Columns<Table, WritableOf<Table>>> & {
  readonly [Column in Exclude<keyof RowOf<Table>, IndexOf<Table> | WritableOf<Table>>]?: undefined;
};
type Written<Object> = Object extends { value: infer Value }
  ? Given<Value>
  : WritableRow<Object> | readonly WritableRow<Object>[];

/** A scalar's name, or a table's name with the index of a row. */
type Item<Objects> =
  | ReadableName<Objects>
  | { [Name in TableName<Objects>]: readonly [Name, KeyOf<Objects[Name]>] }[TableName<Objects>];
type ResultOf<Objects, Asked> = Asked extends keyof Objects
  ? Exact<ValueOf<Objects[Asked]>> | undefined
  : Asked extends readonly [infer Name extends keyof Objects, unknown]
    ? ExactRow<RowOf<Objects[Name]>> | undefined
    : never;

/** A module at an agent. It has the verbs, names and value forms of what `agent.serve` returns. */
export interface Remote<Objects> {
  /** Reads several scalars and rows in one request. The results are in the same order. */
  get<const Items extends readonly Item<Objects>[]>(
    items: Items,
    options?: RequestOptions,
  ): Promise<{ -readonly [At in keyof Items]: ResultOf<Objects, Items[At]> }>;
  /** Resolves to undefined if there is no such row. */
  get<Name extends TableName<Objects>>(
    table: Name,
    index: KeyOf<Objects[Name]>,
    options?: RequestOptions,
  ): Promise<ExactRow<RowOf<Objects[Name]>> | undefined>;
  /** Resolves to undefined if the agent has no value. */
  get<Name extends ReadableName<Objects>>(
    scalar: Name,
    options?: RequestOptions,
  ): Promise<Exact<ValueOf<Objects[Name]>> | undefined>;

  /** A table's rows, in index order. A missing cell is left out of its row. */
  list<
    Name extends TableName<Objects>,
    Column extends keyof RowOf<Objects[Name]> = keyof RowOf<Objects[Name]>,
  >(
    table: Name,
    options?: ListOptions<Column>,
  ): Promise<ExactRow<Columns<Objects[Name], Column>>[]>;

  /** Writes several scalars and rows in one SET. */
  put(
    values: { readonly [Name in WritableName<Objects>]?: Written<Objects[Name]> },
    options?: RequestOptions,
  ): Promise<void>;
  /** Writes a scalar, or the given columns of a row. A row that does not exist is created. */
  put<Name extends WritableName<Objects>>(
    name: Name,
    value: Written<Objects[Name]>,
    options?: RequestOptions,
  ): Promise<void>;

  /** Resolves to whether there was such a row. */
  delete<Name extends WritableTableName<Objects>>(
    table: Name,
    index: KeyOf<Objects[Name]>,
    options?: RequestOptions,
  ): Promise<boolean>;
}

interface RemoteByAnyName {
  get(items: readonly unknown[], options?: RequestOptions): Promise<unknown[]>;
  get(name: string, indexOrOptions?: object, options?: RequestOptions): Promise<unknown>;
  list(table: string, options?: ListOptions): Promise<Readonly<Record<string, unknown>>[]>;
  put(values: object, options?: RequestOptions): Promise<void>;
  put(name: string, value: unknown, options?: RequestOptions): Promise<void>;
  delete(table: string, index: object, options?: RequestOptions): Promise<boolean>;
}

/** A descriptor that is loaded at run time has no types, so any name will do. */
export type RemoteOf<Objects> = unknown extends Objects ? RemoteByAnyName : Remote<Objects>;
