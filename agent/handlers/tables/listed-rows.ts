import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../../../support/errors.js";
import { formatOid, type Oid } from "../../ber/oid.js";
import { CachedValue } from "../../base/cached-value.js";
import type { Problem } from "../../base/events.js";
import { after, ignore, type Pending } from "../../base/pending.js";
import type { Requester } from "../../base/requester.js";
import type { Request } from "../../tree/request.js";
import type { RowLister } from "../data/handlers.js";
import type { Cell, Entry, RowVisitor } from "./row-block.js";
import type { RowSource } from "./row-source.js";
import { SortedRows } from "./sorted-rows.js";
import type { SpellCheck } from "./spell-check.js";
import { asRow, type TableShape } from "./table-shape.js";

/** A long list is sorted in slices of this many milliseconds, so that the event loop can run. */
const SLICE_MS = 2;
const ROWS_BETWEEN_CLOCK_READS = 256;
/** To skip a column that no row has, every row must be read. That is done in slices too. */
const BLOCKS_PER_TURN = 32;
/** For how many requesters a table caches its rows. */
export const MAX_CACHED_LISTS = 64;

/** It grows with the table, so that the fetches during a walk cost no more than the walk. */
function defaultMaxAge(rowCount: number): number {
  return Math.max(1000, rowCount / 10);
}

export function duplicateRowProblem(table: string, index: Oid): Problem {
  const message = `${table}: more than one row has the index ${formatOid(index)}; the first is served`;
  return { kind: "duplicate-row", object: table, message };
}

export function invalidRowProblem(table: string, cause: unknown): Problem {
  const message = `${table}: a row is left out: ${messageOf(cause)}`;
  return { kind: "value", object: table, message, cause };
}

export function iteratorOf(rows: unknown): Iterator<unknown> {
  if (typeof rows === "object" && rows !== null && Symbol.iterator in rows) {
    return (rows as Iterable<unknown>)[Symbol.iterator]();
  }
  throw new TypeError("expected an array of rows");
}

/** A live table whose handler lists all its rows. */
export class ListedRows implements RowSource {
  /** By `#keyOf`, since the handler may give each requester its own rows. */
  readonly #caches = new Map<string, CachedValue<SortedRows>>();
  /** Set once the handler has read a requester's address. */
  #dependsOnAddress = false;

  constructor(
    private readonly shape: TableShape,
    private readonly list: RowLister<unknown>,
    private readonly maxAge: number | undefined,
    private readonly spelling: SpellCheck,
  ) {}

  find(oid: Oid, skip: number, request: Request): Pending<Entry | undefined> {
    const rows = this.#rowsFor(request);
    return rows instanceof Promise ? rows.then((late) => late.get(oid, skip)) : rows.get(oid, skip);
  }

  after(oid: Oid, skip: number, column: string, request: Request): Pending<Cell | undefined> {
    const rows = this.#rowsFor(request);
    if (!(rows instanceof Promise)) return this.#search(rows, oid, skip, column, request);
    return rows.then((late) => this.#search(late, oid, skip, column, request));
  }

  run(
    oid: Oid,
    skip: number,
    column: string,
    count: number,
    take: RowVisitor,
    request: Request,
  ): void {
    const rows = request.cached(this) ?? this.#caches.get(this.#keyOf(request))?.fresh;
    if (rows instanceof SortedRows) request.cache(this, rows).run(oid, skip, column, count, take);
  }

  invalidate(): void {
    this.#caches.clear();
  }

  #search(
    rows: SortedRows,
    oid: Oid,
    skip: number,
    column: string,
    request: Request,
  ): Pending<Cell | undefined> {
    const found = rows.after(oid, skip, column, BLOCKS_PER_TURN);
    if (found !== "unfinished") return found;
    return request
      .join(this.shape.name, nextTurn())
      .then(() => this.#search(rows, oid, skip, column, request));
  }

  /** One request always sees the same rows, however short `maxAge` is. */
  #rowsFor(request: Request): Pending<SortedRows> {
    const known = request.cached(this) as Pending<SortedRows> | undefined;
    if (known) return known;
    const rows = this.#cachedOrFetched(request);
    if (rows instanceof Promise) rows.then((late) => request.cache(this, late), ignore);
    return request.cache(this, rows);
  }

  #cachedOrFetched(request: Request): Pending<SortedRows> {
    const key = this.#keyOf(request);
    const rows = this.#caches.get(key)?.fresh;
    if (!(rows instanceof Promise)) return rows ?? this.#fetch(request);
    // The fetch that is joined may yet turn out to depend on its requester's address.
    return request
      .join(this.shape.name, rows)
      .then((late) => (key === this.#keyOf(request) ? late : this.#cachedOrFetched(request)));
  }

  /** A table is in one context, so the key needs none. */
  #keyOf({ securityName, address }: Request): string {
    return this.#dependsOnAddress ? `${address} ${securityName}` : securityName;
  }

  #fetch(request: Request): Pending<SortedRows> {
    const caches = this.#caches;
    for (const [name, cache] of caches) if (!cache.fresh) caches.delete(name);
    if (caches.size >= MAX_CACHED_LISTS) caches.delete(caches.keys().next().value!);
    const cache = new CachedValue<SortedRows>(({ size }) => this.maxAge ?? defaultMaxAge(size));
    caches.set(this.#keyOf(request), cache);
    const requester = observed(request, () => this.#separateAddresses(request, cache));
    return cache.load(() =>
      after(
        request.call(this.shape.name, () => this.list(requester)),
        (rows) => new Sorter(this.shape, this.spelling, request).sort(rows),
      ),
    );
  }

  /** Of the lists so far, only the one that was fetched for `request` is kept. */
  #separateAddresses(request: Request, cache: CachedValue<SortedRows>): void {
    if (this.#dependsOnAddress) return;
    const isValid = this.#caches.get(request.securityName) === cache;
    this.#dependsOnAddress = true;
    this.#caches.clear();
    if (isValid) this.#caches.set(this.#keyOf(request), cache);
  }
}

/** The same requester, which reports each read of its address. */
function observed(request: Requester, onAddress: () => void): Requester {
  return {
    securityName: request.securityName,
    context: request.context,
    get address() {
      onAddress();
      return request.address;
    },
    get signal() {
      return request.signal;
    },
  };
}

/**
 * Sorts one list. Rows with an invalid or repeated index are left out, and the first of each kind
 * is reported.
 */
class Sorter {
  readonly #sorted = new SortedRows();
  readonly #reported = new Set<Problem["kind"]>();

  constructor(
    private readonly shape: TableShape,
    private readonly spelling: SpellCheck,
    private readonly request: Request,
  ) {}

  sort(rows: unknown): Pending<SortedRows> {
    // A copy, since the program may change its array between two slices.
    const iterator = this.#guard(() => iteratorOf(Array.isArray(rows) ? rows.slice() : rows));
    return this.#guard(() => this.#slice(iterator)) ? this.#sorted : this.#finish(iterator);
  }

  async #finish(iterator: Iterator<unknown>): Promise<SortedRows> {
    do await nextTurn();
    while (!this.#guard(() => this.#slice(iterator)));
    return this.#sorted;
  }

  /** Returns whether the list has ended. */
  #slice(iterator: Iterator<unknown>): boolean {
    const stopAt = performance.now() + SLICE_MS;
    do {
      for (let left = ROWS_BETWEEN_CLOCK_READS; left > 0; left--) {
        const step = iterator.next();
        if (step.done) return true;
        this.#place(step.value);
      }
    } while (performance.now() < stopAt);
    return false;
  }

  #place(given: unknown): void {
    const { name } = this.shape;
    try {
      const row = asRow(given);
      const index = this.shape.index.encode(row);
      this.spelling.check(row, this.request);
      if (!this.#sorted.add({ index, row })) this.#report(duplicateRowProblem(name, index));
    } catch (cause) {
      this.#report(invalidRowProblem(name, cause));
    }
  }

  #report(problem: Problem): void {
    if (!this.#reported.has(problem.kind))
      this.request.events.reportLimited(this.shape.name, () => problem);
    this.#reported.add(problem.kind);
  }

  /** A generator is the program's code too. */
  #guard<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (cause) {
      throw this.request.reportFailure("handler", this.shape.name, cause);
    }
  }
}
