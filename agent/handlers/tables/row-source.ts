// The two sides of a table: where its rows come from, and where changes to them go.
import type { Oid } from "../../ber/oid.js";
import type { Pending } from "../../base/pending.js";
import type { Request } from "../../tree/request.js";
import type { Change } from "../../tree/subtree.js";
import type { RowChange } from "../data/handlers.js";
import type { Row } from "../values/codec.js";
import type { Cell, Entry, RowVisitor } from "./row-block.js";

/** The searches read the index from position `skip` of a longer OID. */
export interface RowSource {
  find(oid: Oid, skip: number, request: Request): Pending<Entry | undefined>;
  /** The first row after an index that has a value in `column`. */
  after(oid: Oid, skip: number, column: string, request: Request): Pending<Cell | undefined>;
  /** Visits up to `count` such rows, as far as they are at hand without a fetch. */
  run?(
    oid: Oid,
    skip: number,
    column: string,
    count: number,
    take: RowVisitor,
    request: Request,
  ): void;
  /** Discards the cached rows. */
  invalidate?(): void;
}

export interface RowTarget {
  /** True if rows are lost at a restart, so that none may be made nonVolatile. */
  readonly isVolatile?: boolean;
  can(action: RowChange<Row>["action"]): boolean;
  /** How a change that has passed the rules is carried out. */
  toChange(change: RowChange<Row>, index: Oid): Pick<Change, "live" | "kept">;
}
