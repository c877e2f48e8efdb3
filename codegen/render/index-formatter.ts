import { compareOids, type Oid } from "../../agent/ber/oid.js";
import { withoutControls } from "../../support/one-line.js";
import { derivesFrom } from "../model/base-types.js";
import type { IndexPart } from "./definitions.js";
import { formatIndex } from "./indexes.js";

const MAX_ROWS = 100_000;

/** Names the cells of a column. A walk meets each row again in every column, so indexes are kept. */
export class IndexFormatter {
  /** In the order of their indexes. */
  readonly #rows: { readonly index: Oid; readonly text: string }[];
  #next = 0;

  /** `head` is the name of `column`. `before` is the formatter of the previous column, if any. */
  constructor(
    private readonly head: string,
    private readonly column: Oid,
    private readonly parts: readonly IndexPart[],
    before: IndexFormatter | undefined,
  ) {
    const isAlike = (part: IndexPart, at: number): boolean =>
      part.type === parts[at]!.type && part.length === parts[at]!.length;
    // An InetAddress takes its type from the arc before it, which for a first part is the column's.
    const isShared =
      !derivesFrom(parts[0]?.type, "InetAddress") &&
      before?.parts.length === parts.length &&
      before.parts.every(isAlike) &&
      isSibling(before.column, column);
    this.#rows = isShared ? before.#rows : [];
  }

  format(oid: Oid): string {
    const rows = this.#rows;
    const start = this.column.length;
    let order = -1;
    for (; this.#next < rows.length; this.#next++) {
      if ((order = compareOids(rows[this.#next]!.index, oid, start)) >= 0) break;
    }
    if (order === 0) return this.head + rows[this.#next++]!.text;
    const text = withoutControls(formatIndex(this.parts, oid, start));
    const isLast = rows.length === 0 || compareOids(rows.at(-1)!.index, oid, start) < 0;
    if (isLast && rows.length < MAX_ROWS) this.#next = rows.push({ index: oid.slice(start), text });
    return this.head + text;
  }
}

const isSibling = (a: Oid, b: Oid): boolean => compareOids(a.slice(0, -1), b.slice(0, -1)) === 0;
