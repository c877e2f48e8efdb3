// What a table's DESCRIPTION clauses ask beyond the RowStatus rules, and how its rows take effect.
import type { Oid } from "../../../agent/ber/oid.js";
import type { ObjectDescriptor } from "../../../agent/base/descriptor.js";
import type { Requester } from "../../../agent/base/requester.js";
import type { Cell, Entry } from "../../../agent/handlers/tables/row-block.js";
import type { RowSource } from "../../../agent/handlers/tables/row-source.js";
import { type ErrorStatus, SnmpError } from "../../../agent/message/status.js";
import type { Change } from "../../../agent/tree/subtree.js";

/** A row that is complete, with octets in their exact form. */
export type CompleteRow<Row> = {
  readonly [Column in keyof Row]-?: Uint8Array extends Row[Column]
    ? Uint8Array
    : Exclude<Row[Column], undefined>;
};

/** `row` is as it would be, and may lack columns until it is active. */
export interface Planned<Row> {
  readonly row: Partial<Row>;
  readonly previous?: Partial<Row> | undefined;
  readonly changes: Partial<Row>;
}

export interface Rows<Row> {
  activeAt(index: Oid): Row | undefined;
  find(oid: Oid, skip: number): Entry | undefined;
  after(oid: Oid, skip: number, column: string): Cell | undefined;
}

/** The state of a managers' row: in force, stored but hidden, or removed by the configuration. */
export type RowState = "applied" | "suspended" | "overridden";

export interface TableRules<Row> {
  /** The columns of a table that AUGMENTS this one, and columns that are only stored. */
  readonly moreColumns?: Readonly<Record<string, ObjectDescriptor>>;
  readonly inConfiguredRows?: Partial<Row>;
  readonly required: readonly (keyof Row)[];
  readonly fixedWhileActive?: readonly (keyof Row)[];
  /** Where a column's values come from, if not from the rows. */
  source?(column: string, rows: Rows<Row>): RowSource | undefined;
  /** Gets the index and one written column. It refuses by throwing an SnmpError. */
  check?(written: Partial<Row>): void;
  mayWrite?(column: string, key: Row, requester: Requester): boolean;
  /** The row to keep. It changes nothing, and refuses by throwing a ColumnError. */
  complete?(planned: Planned<Row>, rows: Rows<Row>): Partial<Row>;
  /** What else is changed when a manager destroys a row. */
  onDestroy?(row: Row): Change[];
  stateOf?(row: Row): RowState;
  /** A replacement for an applied row, if its record of the configuration is out of date. */
  updated?(row: Row): Row | undefined;
  /** Puts an active row into the policy. */
  activate?(row: Row): void;
  /** Removes a row from the policy, if it is there. It never removes configured entries. */
  deactivate?(row: Row): void;
}

/** An error whose index is the varbind of `column`, or else the row's first varbind. */
export class ColumnError extends SnmpError {
  index: Oid = [];

  constructor(
    status: ErrorStatus,
    readonly column: string,
  ) {
    super(status);
  }
}

export const overriddenIf = (isConfigured: boolean | undefined): RowState =>
  isConfigured ? "overridden" : "applied";
