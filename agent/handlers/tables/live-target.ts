import type { Oid } from "../../ber/oid.js";
import type { Requester } from "../../base/requester.js";
import type { Change } from "../../tree/subtree.js";
import type { RowChange, RowWriters } from "../data/handlers.js";
import { LiveWrites } from "../data/live-writes.js";
import type { Row } from "../values/codec.js";
import type { RowQuota } from "./row-quota.js";
import type { RowSource, RowTarget } from "./row-source.js";

const HANDLER_FOR = { create: "create", update: "set", destroy: "destroy" } as const;

/** Hands a live table's changes to the program, one row at a time. */
export class LiveTarget implements RowTarget {
  readonly #writes: LiveWrites;

  constructor(
    table: string,
    private readonly handlers: RowWriters<Row>,
    private readonly rows: RowSource,
    private readonly quota: RowQuota,
  ) {
    this.#writes = new LiveWrites(table);
  }

  can(action: RowChange<Row>["action"]): boolean {
    return this.handlers[HANDLER_FOR[action]] !== undefined;
  }

  toChange(change: RowChange<Row>, index: Oid): Pick<Change, "live"> {
    const opposite = oppositeOf(change);
    const wasCounted = this.quota.has(index);
    const commit = async (requester: Requester): Promise<void> => {
      await this.#refreshing(() => this.#perform(change, requester));
      if (change.action === "create") this.quota.add(index);
      if (change.action === "destroy") this.quota.delete(index);
    };
    const undo = async (requester: Requester): Promise<void> => {
      const { handlers } = this;
      await this.#refreshing(() =>
        handlers.undo ? handlers.undo(change, requester) : this.#perform(opposite, requester),
      );
      if (wasCounted) this.quota.add(index);
      else this.quota.delete(index);
    };
    return { live: this.#writes.change(commit, undo) };
  }

  async #refreshing(write: () => unknown): Promise<void> {
    try {
      await write();
    } finally {
      this.rows.invalidate?.();
    }
  }

  #perform({ action, row, changes }: RowChange<Row>, requester: Requester): unknown {
    if (!this.can(action)) throw new Error(`the table has no ${HANDLER_FOR[action]} handler`);
    if (action === "update") return this.handlers.set?.(row, changes, requester);
    return this.handlers[action]?.(row, requester);
  }
}

/** Computed before the change is made, because the program may edit the same row object. */
function oppositeOf(change: RowChange<Row>): RowChange<Row> {
  const { row } = change;
  if (change.action === "create") return { action: "destroy", row, previous: row, changes: {} };
  const previous = { ...change.previous };
  if (change.action === "destroy") return { action: "create", row: previous, changes: previous };
  const changes = Object.fromEntries(
    Object.keys(change.changes).map((name) => [name, previous[name]]),
  );
  return { action: "update", row: { ...previous, ...changes }, previous: row, changes };
}
