// Finds the addresses and strings in indexes whose MIB is not loaded. All rows of a table have one
// layout, so the rows that can be recognised speak for the others.
import type { Oid } from "../../agent/ber/oid.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { groupBy } from "../../support/group-by.js";
import { type IndexField, isDistinctive } from "../replacement/index-fields.js";
import { fromArcs, type Octets } from "../replacement/octets.js";
import { Evidence, FIELD_READERS, type KnownAddresses, type Reading } from "./index-evidence.js";

/** No index starts before this arc. */
const FIRST_INDEX_ARC = 8;
/** The fewest arcs that can identify anything. */
const MIN_FIELD_LENGTH = 3;
/** The share of rows that must fit a layout. Real tables have a few odd rows. */
const MIN_FITTING = 0.9;
const LARGEST_USUAL_COLUMN = 64;
/** How many rows are asked about a layout. */
const SAMPLE_SIZE = 64;

export interface Indexed extends Varbind {
  fields?: readonly IndexField[] | undefined;
}

/** One distinct index, and how far it has been read. */
interface Row {
  readonly index: Octets;
  at: number;
  readonly fields: IndexField[];
}

type Reader = (typeof FIELD_READERS)[number];

export class IndexInference {
  constructor(private readonly known: KnownAddresses) {}

  /** Sets the `fields` of variables that are in OID order and share their first `depth` arcs. */
  infer(variables: readonly Indexed[], depth = 0): void {
    if (depth >= FIRST_INDEX_ARC && this.#startsIndex(variables, depth))
      return this.#readTable(variables, depth);
    const children = childrenOf(variables, depth);
    if (depth >= FIRST_INDEX_ARC - 1 && isEntry(children, depth))
      return this.#readTable(variables, depth + 1);
    for (const child of children) {
      if (depth >= FIRST_INDEX_ARC && this.#isMostlyKnown(child, depth))
        this.#readTable(child, depth);
      else this.infer(child, depth + 1);
    }
  }

  /** The fields in an OID that stands alone, such as a RowPointer. Only strong evidence counts. */
  fieldsOfPointer(oid: Oid): IndexField[] {
    const row: Row = { index: fromArcs(oid), at: FIRST_INDEX_ARC, fields: [] };
    while (hasRoom(row)) {
      const best = this.#bestReading(row);
      if (best && isCertain(best, oid)) advance(row, best);
      else row.at++;
    }
    return row.fields;
  }

  /** For the addresses among rows that are mostly something else. */
  #isMostlyKnown(variables: readonly Indexed[], depth: number): boolean {
    const sample = sampleOf(variables);
    return 2 * sample.filter(({ oid }) => this.#isKnownAt(oid, depth)).length >= sample.length;
  }

  #isKnownAt(oid: Oid, at: number): boolean {
    const isKnown = (length: number): boolean =>
      at + length <= oid.length && this.known.has(fromArcs(oid.slice(at, at + length)));
    return (isKnown(4) && isDistinctive(oid.slice(at, at + 4))) || isKnown(6) || isKnown(16);
  }

  /** For a table that `isEntry` cannot recognise, such as one of a single column. */
  #startsIndex(variables: readonly Indexed[], depth: number): boolean {
    if (variables[0]!.oid.length < depth + MIN_FIELD_LENGTH) return false;
    const sample = sampleOf(variables);
    const rows = sample.map(({ oid }): Row => ({ index: fromArcs(oid), at: depth, fields: [] }));
    const reader = this.#commonReader(rows);
    if (!reader) return false;
    // The arcs might still be those of a table and a column, which must not change.
    const convincing = sample.filter(({ oid }, at) => {
      const reading = reader(rows[at]!.index, depth, this.known);
      if (!reading || reading.evidence === Evidence.Possible) return false;
      const { start, end } = reading.field;
      const isLarge =
        oid.slice(start, end).filter((arc) => arc >= LARGEST_USUAL_COLUMN).length >= 2;
      const followsColumn = oid[depth - 2] === 1 && (isLarge || end === oid.length);
      return (
        isCertain(reading, oid) ||
        (reading.evidence >= Evidence.Fair && reading.evidence < Evidence.Strong) ||
        followsColumn
      );
    });
    if (2 * convincing.length < sample.length) return false;
    // Table 10 and its entry look like 10.1.0.0/16.
    const hasTable = childrenOf(variables, depth).some((child) => isTable(child, depth + 1));
    return !hasTable || this.#isMostlyKnown(variables, depth);
  }

  /** Each index is read once, so that it has the same substitute in every column. */
  #readTable(variables: readonly Indexed[], start: number): void {
    const rows = new Map<Octets, Row>();
    for (const variable of variables) {
      const index = fromArcs(variable.oid.slice(start));
      if (!rows.has(index))
        rows.set(index, { index: "\0".repeat(start) + index, at: start, fields: [] });
      variable.fields = rows.get(index)!.fields;
    }
    this.#readRows([...rows.values()]);
  }

  #readRows(all: readonly Row[]): void {
    const rows = all.filter(hasRoom);
    if (rows.length === 0) return;
    const reader = this.#commonReader(rows);
    // Rows may differ in layout after a number, which can be a type.
    const groups = groupBy(rows, (row) => {
      const reading = reader?.(row.index, row.at, this.known) ?? this.#ownReading(row);
      if (!reading) return [row.index[row.at++]];
      advance(row, reading);
      return [undefined];
    });
    for (const group of groups.values()) this.#readRows(group);
  }

  /** The kind of field that most rows have next, if there is one. */
  #commonReader(all: readonly Row[]): Reader | undefined {
    const rows = sampleOf(all);
    let best: { reader: Reader; total: number; length: number } | undefined;
    for (const reader of FIELD_READERS) {
      const readings = rows.flatMap(({ index, at }) => reader(index, at, this.known) ?? []);
      const convincing = readings.filter(({ evidence }) => evidence > Evidence.Possible);
      const total = convincing.reduce((sum, { evidence }) => sum + evidence, 0);
      const isCommon =
        readings.length >= MIN_FITTING * rows.length && 2 * convincing.length >= rows.length;
      if (isCommon && total > (best?.total ?? 0))
        best = { reader, total, length: lengthOf(convincing[0]!) };
    }
    return best && !this.#isOutdone(rows, best.length, best.total) ? best.reader : undefined;
  }

  /** For a row that differs from most. */
  #ownReading(row: Row): Reading | undefined {
    const best = this.#bestReading(row);
    if (!best || best.evidence < Evidence.Fair) return undefined;
    return this.#isOutdone([row], lengthOf(best), best.evidence) ? undefined : best;
  }

  /** Whether a likelier field starts within this one, as when an ifIndex precedes an address. */
  #isOutdone(rows: readonly Row[], length: number, total: number): boolean {
    if (total >= Evidence.Strong * rows.length) return false;
    for (let shift = 1; shift < Math.min(length, 6); shift++) {
      const later = rows.map((row) => this.#bestReading({ ...row, at: row.at + shift }));
      if (later.reduce((sum, each) => sum + (each?.evidence ?? 0), 0) > total) return true;
    }
    return false;
  }

  #bestReading({ index, at }: Row): Reading | undefined {
    let best: Reading | undefined;
    for (const reader of at < index.length ? FIELD_READERS : []) {
      const reading = reader(index, at, this.known);
      if (reading && reading.evidence > (best?.evidence ?? Evidence.Possible)) best = reading;
    }
    return best;
  }
}

const hasRoom = ({ index, at }: Row): boolean => at + MIN_FIELD_LENGTH <= index.length;

const lengthOf = ({ field }: Reading): number => field.end - field.start;

function advance(row: Row, { field }: Reading): void {
  row.fields.push(field);
  row.at = field.end;
}

/** Whether a reading holds even where the arcs may not belong to an index at all. */
function isCertain(reading: Reading, oid: Oid): boolean {
  const { kind, start, end } = reading.field;
  if (reading.evidence < Evidence.Strong) return false;
  const isIpv4 = kind === "address" && end - start === 4;
  return (
    !isIpv4 || isDistinctive(oid.slice(start, end)) || (end === oid.length && oid[start - 1] === 4)
  );
}

function sampleOf<Item>(items: readonly Item[]): readonly Item[] {
  if (items.length <= SAMPLE_SIZE) return items;
  const step = items.length / SAMPLE_SIZE;
  return Array.from({ length: SAMPLE_SIZE }, (_, at) => items[Math.floor(at * step)]!);
}

function childrenOf(variables: readonly Indexed[], depth: number): Indexed[][] {
  const children: Indexed[][] = [];
  for (const variable of variables) {
    const arc = variable.oid[depth];
    if (arc === undefined) continue;
    if (arc === children.at(-1)?.[0]!.oid[depth]) children.at(-1)!.push(variable);
    else children.push([variable]);
  }
  return children;
}

/** An entry has the arc 1. Its children are columns: each has one type, and they share their rows. */
function isEntry(columns: readonly (readonly Indexed[])[], depth: number): boolean {
  if (columns.length < 2 || columns[0]![0]!.oid[depth - 1] !== 1) return false;
  const hasOneType = (column: readonly Indexed[]): boolean =>
    new Set(column.flatMap(({ value }) => (value.data === null ? [] : value.tag))).size <= 1;
  const firstRows = new Set(columns.map(([first]) => first!.oid.slice(depth + 1).join()));
  const hasRows = columns.every(([first]) => first!.oid.length > depth + 1);
  if (!hasRows || firstRows.size === columns.length || !columns.every(hasOneType)) return false;
  // A group of tables whose columns all have one type looks the same so far.
  return !columns.some((column) => isTable(column, depth + 1));
}

/** Whether only arcs of 1 lead from `depth` to an entry. */
function isTable(variables: readonly Indexed[], depth: number): boolean {
  if (!variables.every(({ oid }) => oid[depth] === 1)) return false;
  return isEntry(childrenOf(variables, depth + 1), depth + 1) || isTable(variables, depth + 1);
}
