// One table that managers write: their rows, kept and stored, beside those of the configuration.
import { isUtf8 } from "node:buffer";
import { compareOids, formatOid, type Oid } from "../../../agent/ber/oid.js";
import { KeptObject, type KeptObjectHost } from "../../../agent/handlers/data/kept-object.js";
import type { RowChange } from "../../../agent/handlers/data/handlers.js";
import { Column } from "../../../agent/handlers/tables/column.js";
import { KeptRows } from "../../../agent/handlers/tables/kept-rows.js";
import type { Cell, Entry } from "../../../agent/handlers/tables/row-block.js";
import { storageColumn } from "../../../agent/handlers/tables/row-planner.js";
import { RowQuota } from "../../../agent/handlers/tables/row-quota.js";
import type { RowSource } from "../../../agent/handlers/tables/row-source.js";
import { SortedRows } from "../../../agent/handlers/tables/sorted-rows.js";
import type { TableShape } from "../../../agent/handlers/tables/table-shape.js";
import { indexOf, TableWriter } from "../../../agent/handlers/tables/table-writer.js";
import type { Row } from "../../../agent/handlers/values/codec.js";
import { Failure } from "../../../agent/message/response.js";
import { SnmpError } from "../../../agent/message/status.js";
import type { Request } from "../../../agent/tree/request.js";
import type { Change, Subtree, Write, Writer } from "../../../agent/tree/subtree.js";
import { MANAGERS_SECTION } from "../access-tables.js";
import { ColumnError, type TableRules } from "./table-rules.js";

export class ManagedTable<Fields extends object = Row> implements RowSource, Writer {
  readonly #remoteRows: KeptRows;
  readonly #writer = new TableWriter();
  readonly #status: string;
  /** The indexes of managers' rows that stay stored, but are neither applied nor shown. */
  readonly #suspended = new Set<string>();
  #configured: SortedRows | undefined;

  constructor(
    private readonly host: KeptObjectHost,
    readonly shape: TableShape,
    private readonly listConfigured: () => readonly Row[],
    private readonly rules: TableRules<Fields>,
    private readonly onChange: () => void,
  ) {
    const quota = new RowQuota();
    const keptObject = new KeptObject(host, shape.name, MANAGERS_SECTION + shape.name);
    this.#remoteRows = new KeptRows(shape, keptObject, quota, storageColumn(shape, {}));
    this.#status = shape.columns.find(({ descriptor }) => descriptor.role === "RowStatus")!.name;
    const target = { can: () => true, toChange: this.#toChange.bind(this) };
    const required = rules.required as readonly string[];
    this.#writer.add({ shape, rows: this, target, rules: { required }, quota });
  }

  get subtrees(): Subtree[] {
    return this.shape.columns
      .filter(({ isReadable }) => isReadable)
      .map((column) => {
        const rows = this.rules.source?.(column.name, this) ?? this;
        return new Column(column, rows, column.isWritable ? this : undefined);
      });
  }

  /** The active rows, in index order: the configuration's, and then managers'. */
  get active(): Fields[] {
    const configured = Array.from(this.#configuredRows, ({ row }) => row);
    return [...configured, ...this.#remoteRows.list()].filter(this.#isActive) as Fields[];
  }

  activeAt(index: Oid): Fields | undefined {
    const row = this.find(index, 0)?.row;
    return row && this.#isActive(row) ? (row as Fields) : undefined;
  }

  restore(): void {
    this.#remoteRows.restore();
  }

  /** Applies managers' rows to the policy, given the current configuration. */
  applyToPolicy(): void {
    this.#configured = undefined;
    const dropped = this.#remoteRows.list().filter((row) => !this.#applyRow(row, row)).length;
    this.onChange();
    if (dropped === 0) return;
    const object = this.shape.name;
    const message = `${object}: the configuration has overruled ${dropped} of the rows that managers wrote, and they were deleted`;
    this.host.events.emit("problem", { kind: "state", object, message });
  }

  find(oid: Oid, skip: number): Entry | undefined {
    const own = this.#remoteRows.find(oid, skip);
    return own && !this.#isSuspended(oid, skip) ? own : this.#configuredRows.get(oid, skip);
  }

  after(oid: Oid, skip: number, column: string): Cell | undefined {
    let own = this.#remoteRows.after(oid, skip, column);
    while (own && this.#isSuspended(own.oid, skip))
      own = this.#remoteRows.after(own.oid, skip, column);
    const configured = this.#configuredRows.after(oid, skip, column);
    return own && (!configured || compareOids(own.oid, configured.oid) <= 0) ? own : configured;
  }

  check(write: Write): void {
    this.#writer.check(write);
    const column = this.shape.column(write.subtree.name);
    // Names are compared as text, so different octets must not decode to the same string.
    if (column.descriptor.form === "text" && !isUtf8(write.value.data as Uint8Array)) {
      throw new SnmpError("wrongValue");
    }
    const key = this.shape.index.decode(indexOf(write))!;
    this.rules.check?.({ ...key, [column.name]: column.check(write.value) } as Partial<Fields>);
  }

  async prepare(writes: readonly Write[], request: Request): Promise<readonly Change[] | Failure> {
    for (const write of writes) {
      const key = this.shape.index.decode(indexOf(write)) as Fields;
      if (this.rules.mayWrite?.(write.subtree.name, key, request) === false) {
        return new Failure("noAccess", write.position);
      }
    }
    try {
      const changes = await this.#writer.prepare(writes, request);
      return changes instanceof Failure ? changes : changes.concat(this.#cascadedChanges(writes));
    } catch (error) {
      if (!(error instanceof ColumnError)) throw error;
      const ofRow = writes.filter((write) => compareOids(indexOf(write), error.index) === 0);
      const failed = ofRow.find(({ subtree }) => subtree.name === error.column) ?? ofRow[0]!;
      return new Failure(error.status, failed.position);
    }
  }

  /** Destroys a manager's row as a result of a change in another table. It is committed last. */
  removal(key: Partial<Fields>): Change[] {
    const index = this.shape.index.encode(key);
    const row = this.#remoteRows.find(index, 0)?.row;
    if (!row) return [];
    const change = this.#toChange({ action: "destroy", row, previous: row, changes: {} }, index);
    return [{ object: this.shape.name, position: Number.MAX_SAFE_INTEGER, ...change }];
  }

  #cascadedChanges(writes: readonly Write[]): Change[] {
    return writes.flatMap((write) => {
      const isStatus = write.subtree.name === this.#status;
      if (!isStatus || this.shape.column(this.#status).check(write.value) !== "destroy") return [];
      const row = this.find(indexOf(write), 0)?.row;
      return (row && this.rules.onDestroy?.(row as Fields)) ?? [];
    });
  }

  #toChange(planned: RowChange<Row>, index: Oid): Pick<Change, "kept"> {
    const kept = this.#remoteRows.toChange(this.#completed(planned, index), index).kept!;
    const applying = (step: () => void) => (): void => {
      const before = this.#remoteRows.find(index, 0)?.row;
      step();
      this.#applyRow(before, this.#remoteRows.find(index, 0)?.row);
      this.onChange();
    };
    const [apply, revert] = [applying(() => kept.apply()), applying(() => kept.revert())];
    return { kept: { ...kept, apply, revert } };
  }

  /** Applies the table's own rules to a planned change. */
  #completed(planned: RowChange<Row>, index: Oid): RowChange<Row> {
    if (planned.action === "destroy") return planned;
    const { previous, changes } = planned;
    try {
      const isActive = previous && this.#isActive(previous) && this.#isActive(planned.row);
      const fixed = this.rules.fixedWhileActive?.find((column) => isActive && column in changes);
      if (fixed) throw new ColumnError("inconsistentValue", String(fixed));
      const row = (this.rules.complete?.(planned as never, this) ?? planned.row) as Row;
      if (this.rules.stateOf?.(row as Fields) === "overridden") {
        throw new ColumnError("inconsistentName", this.#status);
      }
      // A change to a configured row is stored as a complete row, which hides the configured one.
      const isKept = previous && this.#remoteRows.find(index, 0) && !this.#isSuspended(index, 0);
      return isKept
        ? { action: "update", row, previous, changes: row }
        : { action: "create", row, changes: row };
    } catch (error) {
      if (error instanceof ColumnError) error.index = index;
      throw error;
    }
  }

  /**
   * Updates the policy for a changed row. Returns false if the configuration overrides the row,
   * which is then deleted.
   */
  #applyRow(before: Row | undefined, row: Row | undefined): boolean {
    if (before) {
      this.rules.deactivate?.(before as Fields);
      this.#suspended.delete(formatOid(this.shape.index.encode(before)));
    }
    if (!row) return true;
    const state = this.rules.stateOf?.(row as Fields) ?? "applied";
    if (state === "overridden") this.#remoteRows.delete(row);
    else if (state === "suspended") this.#suspended.add(formatOid(this.shape.index.encode(row)));
    else if (this.#isActive(row)) {
      this.rules.activate?.(row as Fields);
      const updated = this.rules.updated?.(row as Fields);
      if (updated) this.#remoteRows.put(updated);
    }
    return state !== "overridden";
  }

  get #configuredRows(): SortedRows {
    if (this.#configured) return this.#configured;
    const rows = new SortedRows();
    for (const given of this.listConfigured()) {
      const row = { ...given, ...this.rules.inConfiguredRows };
      try {
        rows.add({ index: this.shape.index.encode(row), row });
      } catch {
        // A view's subtree may be too long for an index. The view still applies.
      }
    }
    return (this.#configured = rows);
  }

  #isSuspended(oid: Oid, skip: number): boolean {
    return this.#suspended.size > 0 && this.#suspended.has(formatOid(oid.slice(skip)));
  }

  readonly #isActive = (row: Row): boolean => row[this.#status] === "active";
}
