// One call of `serve`: a module's handlers in one context, turned into subtrees.
import { atPlace, InputError, messageOf } from "../../support/errors.js";
import type { Listener } from "../base/events.js";
import type { Subtree } from "../tree/subtree.js";
import type { Persistence, RowRules } from "./data/handlers.js";
import { KeptObject, type KeptObjectHost, sectionName } from "./data/kept-object.js";
import { changesBetween, type Snapshot } from "./data/snapshots.js";
import { type KeptTableForm, scalarForm, tableForm } from "./handler-forms.js";
import type { ModuleShape } from "./module-shape.js";
import { mergeNested } from "./nested-subtrees.js";
import { KeptScalarSubtree, LiveScalarSubtree } from "./scalars.js";
import { Column } from "./tables/column.js";
import { CursorRows } from "./tables/cursor-rows.js";
import { KeptRows } from "./tables/kept-rows.js";
import { duplicateRowProblem, ListedRows } from "./tables/listed-rows.js";
import { LiveTarget } from "./tables/live-target.js";
import { storageColumn } from "./tables/row-planner.js";
import { RowQuota } from "./tables/row-quota.js";
import type { RowSource, RowTarget } from "./tables/row-source.js";
import { SpellCheck } from "./tables/spell-check.js";
import type { TableShape } from "./tables/table-shape.js";
import { TableWriter } from "./tables/table-writer.js";
import type { Row } from "./values/codec.js";
import type { MibObject } from "./values/mib-object.js";
import { writeOnly } from "./write-only.js";

export type Kept = KeptScalarSubtree | KeptRows;

export class ModuleInstance {
  readonly subtrees: readonly Subtree[];
  readonly kept = new Map<string, Kept>();
  readonly live = new Map<string, RowSource>();
  readonly #parts: Subtree[] = [];
  #followers: Set<{ readonly kept: Kept; readonly listener: Listener<object> }> | undefined;
  /** By the name of the base table. */
  readonly #writers = new Map<string, TableWriter>();

  constructor(
    readonly host: KeptObjectHost,
    readonly shape: ModuleShape,
    readonly context: string,
    handlers: object,
  ) {
    for (const [name, given] of Object.entries(handlers)) {
      const scalar = shape.scalar(name);
      const table = shape.table(name);
      if (!scalar && !table) throw shape.unknown(name);
      if (given === undefined) continue;
      atPlace(name, () =>
        scalar ? this.#bindScalar(scalar, given) : this.#bindTable(table!, given),
      );
    }
    this.subtrees = mergeNested(this.#parts);
  }

  /** Restores the stored values, and reports the changes to listeners that asked for `current`. */
  restore(): void {
    const followers = Array.from(this.#followers ?? [], (each) => ({
      ...each,
      before: each.kept.snapshot(),
    }));
    for (const kept of this.kept.values()) kept.restore();
    for (const { kept, listener, before } of followers) this.#reportChanges(kept, listener, before);
  }

  /** Reports the current data, and later what `restore` changes. Returns a way to stop. */
  follow(kept: Kept, listener: Listener<object>): () => void {
    const follower = { kept, listener };
    const followers = (this.#followers ??= new Set()).add(follower);
    this.#reportChanges(kept, listener, new Map());
    return () => followers.delete(follower);
  }

  #reportChanges(kept: Kept, listener: Listener<object>, before: Snapshot): void {
    for (const change of changesBetween(before, kept.snapshot(), kept instanceof KeptRows)) {
      this.host.events.callListener(kept.keptObject.object, listener, { ...change, by: undefined });
    }
  }

  #bindScalar(object: MibObject, given: unknown): void {
    if (!object.isAccessible) throw new InputError(`it is ${object.descriptor.access} in its MIB`);
    const form = scalarForm(given, object);
    if ("get" in form) {
      this.#add(object, new LiveScalarSubtree(object, form));
    } else {
      const scalar = new KeptScalarSubtree(
        object,
        this.#keptObject(object.name, form.persist),
        form,
      );
      this.kept.set(object.name, scalar);
      this.#add(object, scalar);
    }
  }

  #bindTable(shape: TableShape, given: unknown): void {
    const { kind, form } = tableForm(
      given,
      shape.columns.some(({ isWritable }) => isWritable),
    );
    const quota = new RowQuota(form.maxRows);
    if (kind === "kept") {
      const rows = this.#keptRows(shape, form, quota);
      return this.#addColumns(shape, shape.columns, rows, rows, form, quota);
    }
    const spelling = new SpellCheck(shape, (name) => this.shape.describes(name));
    const rows =
      kind === "cursor"
        ? new CursorRows(shape, form.cursor, spelling)
        : new ListedRows(shape, form.rows, form.maxAge, spelling);
    this.live.set(shape.name, rows);
    const named = kind === "cursor" ? form.columns?.map((name) => shape.column(name)) : undefined;
    const columns = shape.columns.filter(
      (column) => !named || named.includes(column) || shape.index.has(column.name),
    );
    const isWritten = (form.set ?? form.create ?? form.destroy) !== undefined;
    const target = isWritten ? new LiveTarget(shape.name, form, rows, quota) : undefined;
    this.#addColumns(shape, columns, rows, target, form, quota);
  }

  #keptRows(shape: TableShape, form: KeptTableForm, quota: RowQuota): KeptRows {
    const keptObject = this.#keptObject(shape.name, form.persist);
    const rows = new KeptRows(shape, keptObject, quota, storageColumn(shape, form));
    let position = 0;
    let duplicate;
    try {
      for (; position < form.rows.length; position++)
        duplicate = rows.load(form.rows[position]) ?? duplicate;
    } catch (cause) {
      throw new InputError(`${shape.name}[${position}]: ${messageOf(cause)}`, { cause });
    }
    if (duplicate) this.host.events.emit("problem", duplicateRowProblem(shape.name, duplicate));
    this.kept.set(shape.name, rows);
    return rows;
  }

  #addColumns(
    shape: TableShape,
    columns: readonly MibObject[],
    rows: RowSource,
    target: RowTarget | undefined,
    rules: RowRules<Row>,
    quota: RowQuota,
  ): void {
    const base = shape.descriptor.augments ?? shape.name;
    const writer = this.#writers.get(base) ?? new TableWriter();
    this.#writers.set(base, writer);
    if (target) writer.add({ shape, rows, target, rules, quota });
    for (const column of columns.filter(({ isAccessible }) => isAccessible)) {
      this.#add(
        column,
        new Column(column, rows, target && column.isWritable ? writer : undefined, shape.index),
      );
    }
  }

  #add(object: MibObject, subtree: Subtree): void {
    this.#parts.push(object.isReadable ? subtree : writeOnly(subtree));
  }

  #keptObject(name: string, persistence: Persistence | undefined): KeptObject {
    const section = sectionName(this.shape.mib.name, name, this.context);
    return new KeptObject(this.host, name, section, persistence);
  }
}
