import { setImmediate as nextTurn } from "node:timers/promises";
import { compareOids, formatOid, joinOids, type Oid } from "../../ber/oid.js";
import { after, type MaybePromise, type Pending } from "../../base/pending.js";
import type { Requester } from "../../base/requester.js";
import type { Request } from "../../tree/request.js";
import type { Row } from "../values/codec.js";
import { iteratorOf, invalidRowProblem } from "./listed-rows.js";
import { type Cell, type Entry, hasValue } from "./row-block.js";
import type { RowSource } from "./row-source.js";
import type { SpellCheck } from "./spell-check.js";
import { asRow, type TableShape } from "./table-shape.js";

export type Cursor = (from: Row, limit: number, requester: Requester) => MaybePromise<unknown>;

/** Enough for a GETBULK that fills an Ethernet frame. */
const PAGE_ROWS = 64;
/** How many pages a request caches, for a GETBULK that reads several columns. */
const PAGES_KEPT = 16;
const PAGES_BETWEEN_TURNS = 8;
/** A generator may never end, so one page skips only this many rows with invalid indexes. */
const MAX_SKIPPED_ROWS = 1000;

interface Page {
  /** The page has every row from here to its last. */
  readonly start: Oid;
  entries: Pending<readonly Entry[]>;
}

interface Search {
  readonly target: Oid;
  readonly column: string;
  readonly request: Request;
  readonly giveUpAt: number;
  pagesRead: number;
}

/** A live table that is too large to list, read a page at a time. */
export class CursorRows implements RowSource {
  constructor(
    private readonly shape: TableShape,
    private readonly cursor: Cursor,
    private readonly spelling: SpellCheck,
  ) {}

  find(oid: Oid, skip: number, request: Request): Pending<Entry | undefined> {
    const index = oid.slice(skip);
    const from = this.shape.index.decode(index);
    if (!from) return undefined;
    const entries = this.#page(index, from, 1, request);
    return after(entries, (page) => page.find((entry) => compareOids(entry.index, index) === 0));
  }

  after(oid: Oid, skip: number, column: string, request: Request): Pending<Cell | undefined> {
    const target = oid.slice(skip);
    const from = this.shape.index.decode(target) ?? this.shape.index.lowerBound(target);
    const giveUpAt = performance.now() + request.timeout;
    const search = { target, column, request, giveUpAt, pagesRead: 0 };
    const page = this.#page(target, from, PAGE_ROWS, request);
    return after(
      after(page, (entries) => this.#scan(search, entries)),
      (entry) => entry && { oid: joinOids(oid.slice(0, skip), entry.index), row: entry.row },
    );
  }

  #scan(search: Search, page: readonly Entry[], reached?: Oid): Pending<Entry | undefined> {
    const { target, column, request } = search;
    const found = page.find(
      ({ index, row }) => compareOids(index, target) > 0 && hasValue(row, column),
    );
    const last = page.at(-1);
    // A short page is not the end, as a cursor may have its own limit. A page with no new row is.
    if (found || !last || (reached && compareOids(last.index, reached) <= 0)) return found;
    if (performance.now() > search.giveUpAt) {
      const advice = "if the rows never have it, list those that they do have in `columns`";
      const reason = `no row with ${column} came within ${request.timeout} ms; ${advice}`;
      throw request.reportFailure("deadline", this.shape.name, new Error(reason));
    }
    const readOn = (): Pending<Entry | undefined> => {
      const { index } = this.shape;
      const from = index.decode(last.index) ?? index.pick(last.row);
      const next = this.#page(last.index, from, PAGE_ROWS, request);
      return after(next, (entries) => this.#scan(search, entries, last.index));
    };
    return ++search.pagesRead % PAGES_BETWEEN_TURNS === 0 ? nextTurn().then(readOn) : readOn();
  }

  #page(start: Oid, from: Row, limit: number, request: Request): Pending<readonly Entry[]> {
    const pages = (request.cached(this) ?? request.cache(this, [])) as Page[];
    const known = pages.find((page) => covers(page, start));
    if (known) return known.entries;

    const rows = request.call(this.shape.name, (requester) => this.cursor(from, limit, requester));
    const page: Page = { start, entries: [] };
    page.entries = after(rows, (given) => (page.entries = this.#entries(given, limit, request)));
    if (pages.unshift(page) > PAGES_KEPT) pages.pop();
    return page.entries;
  }

  #entries(given: unknown, limit: number, request: Request): readonly Entry[] {
    const entries: Entry[] = [];
    let skipped = 0;
    try {
      const iterator = iteratorOf(given);
      for (let step = iterator.next(); !step.done; step = iterator.next()) {
        const entry = this.#entryOf(step.value, request);
        if (!entry) {
          if (++skipped > MAX_SKIPPED_ROWS) throw new Error("its rows have no usable index");
          continue;
        }
        const { index, row } = entry;
        this.spelling.check(row, request);
        const before = entries.at(-1)?.index;
        if (before && compareOids(before, index) >= 0) {
          throw new Error(`the cursor gave index ${formatOid(index)} after ${formatOid(before)}`);
        }
        if (entries.push(entry) < limit) continue;
        iterator.return?.();
        break;
      }
    } catch (cause) {
      throw request.reportFailure("handler", this.shape.name, cause);
    }
    return entries;
  }

  #entryOf(given: unknown, { events }: Request): Entry | undefined {
    const { name, index } = this.shape;
    try {
      const row = asRow(given);
      return { index: index.encode(row), row };
    } catch (cause) {
      events.reportLimited(name, () => invalidRowProblem(name, cause));
      return undefined;
    }
  }
}

function covers({ start, entries }: Page, index: Oid): boolean {
  const order = compareOids(start, index);
  if (order >= 0 || entries instanceof Promise) return order === 0;
  const last = entries.at(-1);
  return last !== undefined && compareOids(index, last.index) < 0;
}
