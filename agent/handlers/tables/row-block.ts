import type { Oid, Suffix } from "../../ber/oid.js";
import type { Row } from "../values/codec.js";

export interface Entry {
  readonly index: Oid;
  readonly row: Row;
}

/** A row, with the full OID of one of its cells. */
export interface Cell {
  readonly oid: Oid;
  readonly row: Row;
}

/** Returns whether to continue. */
export type RowVisitor = (index: Suffix, row: Row) => boolean;

/** The first arc of an empty index. It sorts before all others. */
export const NO_ARC = -1;

export function hasValue(row: Row, column: string): boolean {
  const value = row[column];
  // A column may be named like something that every object inherits, such as `constructor`.
  return value !== undefined && value !== null && typeof value !== "function";
}

/**
 * Consecutive rows in index order. All their indexes share one array, because an array for each row
 * causes long garbage collection pauses in large tables.
 */
export class RowBlock {
  /** Columns that no row here has, so that a walk passes the block in one step. */
  #absent: Set<string> | undefined;
  /**
   * The first index, if the indexes are consecutive single arcs. They can then be computed instead
   * of read from memory.
   */
  #countsFrom = NO_ARC;

  /** The index in slot n runs from `starts[n]` up to `starts[n + 1]`. */
  constructor(
    private readonly rows: Row[] = [],
    private readonly arcs: number[] = [],
    private readonly starts: number[] = [0],
  ) {
    this.#indexesChanged();
  }

  get size(): number {
    return this.rows.length;
  }

  /** The first arc of the first index. */
  get firstArc(): number {
    return this.size > 0 && this.starts[1]! > 0 ? this.arcs[0]! : NO_ARC;
  }

  entry(slot: number): Entry {
    return { index: this.index(slot), row: this.row(slot) };
  }

  row(slot: number): Row {
    return this.rows[slot]!;
  }

  suffix(slot: number): Suffix {
    return this.#countsFrom === NO_ARC ? this.index(slot) : this.#countsFrom + slot;
  }

  index(slot: number): Oid {
    const start = this.starts[slot]!;
    const index = new Array<number>(this.starts[slot + 1]! - start);
    for (let at = 0; at < index.length; at++) index[at] = this.arcs[start + at]!;
    return index;
  }

  /** A slot's cell. Its OID is the first `skip` arcs of `prefix`, followed by the index. */
  cell(slot: number, prefix: Oid, skip: number): Cell {
    const { arcs } = this;
    const shift = this.starts[slot]! - skip;
    const oid = new Array<number>(this.starts[slot + 1]! - shift);
    for (let at = 0; at < skip; at++) oid[at] = prefix[at]!;
    for (let at = skip; at < oid.length; at++) oid[at] = arcs[shift + at]!;
    return { oid, row: this.rows[slot]! };
  }

  /** Orders a slot's index against what follows the first `skip` arcs of an OID. */
  compare(slot: number, oid: Oid, skip: number): number {
    if (this.#countsFrom !== NO_ARC && skip < oid.length) {
      return this.#countsFrom + slot - oid[skip]! || skip + 1 - oid.length;
    }
    const { arcs } = this;
    const end = this.starts[slot + 1]!;
    let own = this.starts[slot]!;
    let other = skip;
    for (; own < end && other < oid.length; own++, other++) {
      if (arcs[own] !== oid[other]) return arcs[own]! < oid[other]! ? -1 : 1;
    }
    return end - own - (oid.length - other);
  }

  isKnownToLack(column: string): boolean {
    return this.#absent?.has(column) ?? false;
  }

  /** The first slot from `slot` on whose row has a value in `column`, or -1. */
  firstWith(column: string, slot: number): number {
    for (let at = slot; at < this.rows.length; at++)
      if (hasValue(this.rows[at]!, column)) return at;
    if (slot === 0) (this.#absent ??= new Set()).add(column);
    return -1;
  }

  /**
   * The end of the consecutive rows from `slot` on that have a value in `column`, at most `count`
   * of them. A separate short loop lets the CPU prefetch the rows.
   */
  endOfRun(column: string, slot: number, count: number): number {
    const { rows } = this;
    const last = Math.min(rows.length, slot + count);
    let end = slot;
    while (end < last && hasValue(rows[end]!, column)) end++;
    return end;
  }

  insert(slot: number, { index, row }: Entry): void {
    const { starts } = this;
    this.rows.splice(slot, 0, row);
    this.arcs.splice(starts[slot]!, 0, ...index);
    for (let at = starts.length; at > slot; at--) starts[at] = starts[at - 1]! + index.length;
    this.#absent = undefined;
    this.#indexesChanged();
  }

  replace(slot: number, row: Row): void {
    this.rows[slot] = row;
    this.#absent = undefined;
  }

  remove(slot: number): void {
    const { starts } = this;
    const length = starts[slot + 1]! - starts[slot]!;
    this.rows.splice(slot, 1);
    this.arcs.splice(starts[slot]!, length);
    for (let at = slot + 1; at < starts.length - 1; at++) starts[at] = starts[at + 1]! - length;
    starts.pop();
    this.#indexesChanged();
  }

  /** Moves the rows from `slot` on to a new block. */
  split(slot: number): RowBlock {
    const base = this.starts[slot]!;
    const starts = [base, ...this.starts.splice(slot + 1)].map((start) => start - base);
    const rest = new RowBlock(this.rows.splice(slot), this.arcs.splice(base), starts);
    this.#indexesChanged();
    return rest;
  }

  #indexesChanged(): void {
    const { arcs, firstArc, size } = this;
    // Only the first index can be empty. If it is not, equal counts mean one arc for each row.
    const counts = arcs.length === size && size > 0 && arcs[size - 1] === firstArc + size - 1;
    this.#countsFrom = counts ? firstArc : NO_ARC;
  }
}
