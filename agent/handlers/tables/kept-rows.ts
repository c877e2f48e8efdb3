import { formatOid, type Oid } from "../../ber/oid.js";
import type { Change } from "../../tree/subtree.js";
import type { RowChange } from "../data/handlers.js";
import type { KeptObject } from "../data/kept-object.js";
import type { Snapshot } from "../data/snapshots.js";
import type { Row } from "../values/codec.js";
import { exactOrAbsent } from "../values/value-problems.js";
import type { MibObject } from "../values/mib-object.js";
import type { Cell, Entry, RowVisitor } from "./row-block.js";
import type { RowQuota } from "./row-quota.js";
import type { RowSource, RowTarget } from "./row-source.js";
import { SortedRows } from "./sorted-rows.js";
import { StoredRows } from "./stored-rows.js";
import { asRow, type TableShape } from "./table-shape.js";

/** Records which columns its rows have ever had, so that a walk can skip the others. */
class OwnRows extends SortedRows {
  readonly columns = new Set<string>();

  override add(entry: Entry): boolean {
    for (const column in entry.row) this.columns.add(column);
    return super.add(entry);
  }
}

/** A table whose rows the agent keeps. A row is replaced, never edited, and handed out as a copy. */
export class KeptRows implements RowSource, RowTarget {
  readonly #rows = new OwnRows();
  readonly #stored: StoredRows;

  constructor(
    private readonly shape: TableShape,
    readonly keptObject: KeptObject,
    private readonly quota: RowQuota,
    storage: MibObject | undefined,
  ) {
    this.#stored = new StoredRows(shape, keptObject, quota, storage);
  }

  find(oid: Oid, skip: number): Entry | undefined {
    return this.#rows.get(oid, skip);
  }

  after(oid: Oid, skip: number, column: string): Cell | undefined {
    return this.#rows.columns.has(column) ? this.#rows.after(oid, skip, column) : undefined;
  }

  run(oid: Oid, skip: number, column: string, count: number, take: RowVisitor): void {
    if (this.#rows.columns.has(column)) this.#rows.run(oid, skip, column, count, take);
  }

  get isVolatile(): boolean {
    return !this.keptObject.isPersistent && !this.keptObject.host.isSimulated;
  }

  can(): boolean {
    return true;
  }

  toChange(change: RowChange<Row>, index: Oid): Pick<Change, "kept"> {
    const wasCounted = this.quota.has(index);
    const planned = this.#rows.get(index)?.row;
    let before: Row | undefined;
    return {
      kept: {
        stored: () => this.#stored.managerChange(index, change),
        apply: () => {
          before = this.#rows.get(index)?.row;
          if (change.action === "create") this.#place(index, { ...change.row }, true);
          else if (change.action === "destroy") this.#place(index, undefined, false);
          // Merged again, since the program may have changed the row while the request waited.
          else if (before) this.#place(index, { ...before, ...change.changes }, wasCounted);
          // The program's change is stored after the request's, so the store must be corrected.
          if (before !== planned)
            this.#stored.programChange(index, this.#rows.get(index)?.row, before);
        },
        revert: () => this.#place(index, before, wasCounted),
        announce: (request) => this.keptObject.notifyWatchers(change, request),
      },
    };
  }

  restore(): void {
    this.#stored.restore(this.#rows);
  }

  /** Adds one of the program's first rows. Returns its index if that is taken already. */
  load(given: unknown): Oid | undefined {
    const entry = this.#entryOf(given);
    return this.#rows.add(entry) ? undefined : entry.index;
  }

  get(key: unknown): Row | undefined {
    const row = this.#rows.get(this.shape.index.encode(asRow(key)))?.row;
    return row && { ...row };
  }

  list(): Row[] {
    return Array.from(this.#rows, ({ row }) => ({ ...row }));
  }

  snapshot(): Snapshot {
    return new Map(Array.from(this.#rows, ({ index, row }) => [index.join("."), { ...row }]));
  }

  put(given: unknown): void {
    const { index, row: exact } = this.#entryOf(given);
    const previous = this.#rows.get(index)?.row;
    const row = previous ? exact : this.#stored.withStoredChanges(index, exact);
    this.#rows.put({ index, row });
    this.#stored.programChange(index, row, previous);
  }

  delete(key: unknown): boolean {
    const index = this.shape.index.encode(asRow(key));
    const previous = this.#rows.get(index)?.row;
    if (!previous) return false;
    this.#stored.programChange(index, undefined, previous);
    this.#place(index, undefined, false);
    return true;
  }

  #entryOf(given: unknown): Entry {
    const { shape, keptObject } = this;
    const place = (): string =>
      `.${formatOid(shape.index.encode(given as Row))}${shape.index.describe(given as Row)}`;
    const row = shape.exactRow(given, (column, value, source) =>
      exactOrAbsent(keptObject.host.events, column, value, source, place),
    );
    return { index: shape.index.encode(row), row };
  }

  #place(index: Oid, row: Row | undefined, isCounted: boolean): void {
    if (row) this.#rows.put({ index, row });
    else this.#rows.delete(index);
    if (row && isCounted) this.quota.add(index);
    else this.quota.delete(index);
  }
}
