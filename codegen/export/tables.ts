// A table's index, and the columns that give its rows readable names.
import type { MibLibrary } from "../model/library.js";
import type { MibNode } from "../model/model.js";
import { lastArc, parentOid } from "../model/oid.js";
import { definitionOf } from "../render/definitions.js";
import { itemOf, kindOf, singleLine } from "./items.js";
import { ARCS, type Mark, type Marks } from "./marks.js";
import type { RowName, Table } from "./plan.js";
import { isPollable } from "./pollable.js";

/** The endings of columns that name a row and seldom change, the best first. */
const NAME_ENDINGS = [/Name$/, /Descr(?:iption)?$/, /Label$/];

/** `columns` are those of `row` that are to be polled. */
export function tableOf(
  library: MibLibrary,
  marks: Marks,
  row: MibNode,
  columns: readonly MibNode[],
): Table {
  const table = library.parent(row) ?? row;
  const index = definitionOf(library, columns[0]!).index.map(({ name, type, length }) => ({
    name,
    length,
    ...kindOf(type),
  }));
  const mark = marks.over(row);
  const isAlarmList = mark?.type === "alarms";
  const namesAreKey = mark !== undefined && !isAlarmList;
  const names = namesAreKey
    ? labelColumns(row, mark)
    : isAlarmList
      ? alarmColumns(row, marks)
      : nameColumns(library, row);
  const keys = new Set([
    ...index.map(({ name }) => name),
    ...(mark ? names : []).map(({ oid }) => oid),
  ]);
  const values = columns.filter(({ name, oid }) => !keys.has(name) && !keys.has(oid));
  return {
    name: table.name,
    description: singleLine(table.description),
    index,
    names,
    namesAreKey,
    isTransient: isAlarmList,
    // The rows of a table that holds only its index are still worth listing.
    columns: (values.length > 0 ? values : columns).map((column) => itemOf(column, marks)),
  };
}

const indexNames = ({ elements = [] }: MibNode): string[] => elements.map(({ name }) => name);

/** A histogram's buckets and a summary's quantiles take their labels from the metric's main table. */
function labelColumns(row: MibNode, { type, labels }: Mark): RowName[] {
  const indexParts = indexNames(row).length;
  const table = parentOid(row.oid);
  const hasBounds = lastArc(table) === ARCS.boundsTable;
  const names = labels.map((name, at) => ({
    name,
    oid: `${parentOid(table)}.${ARCS.table}.1.${ARCS.firstLabel + 2 * at}`,
    indexParts: hasBounds ? indexParts - 1 : indexParts,
  }));
  if (!hasBounds) return names;
  const name = type === "histogram" ? "le" : "quantile";
  return [...names, { name, oid: `${row.oid}.${ARCS.firstLabel}`, indexParts }];
}

function alarmColumns({ columns = [] }: MibNode, marks: Marks): RowName[] {
  return columns.flatMap((column) => {
    const role = marks.on(column)?.attributes.role;
    if (role !== "name" && role !== "resource") return [];
    return { name: role === "name" ? "alarm" : role, oid: column.oid, indexParts: 1 };
  });
}

/** One from the row itself, and one from the row whose index it extends, such as `ifEntry`. */
function nameColumns(library: MibLibrary, row: MibNode): RowName[] {
  const own = indexNames(row);
  const first = row.elements?.[0]?.node;
  const owner = first?.kind === "column" ? library.parent(first) : undefined;
  const isExtended = owner && indexNames(owner).every((name, at) => name === own[at]);
  const rows = isExtended && owner.oid !== row.oid ? [row, owner] : [row];
  return rows.flatMap((each) => {
    const texts = (each.columns ?? []).filter(
      (column) =>
        isPollable(column) && !own.includes(column.name) && kindOf(column.type).kind === "text",
    );
    const [best] = NAME_ENDINGS.flatMap((ending) => texts.filter(({ name }) => ending.test(name)));
    return best ? { name: best.name, oid: best.oid, indexParts: indexNames(each).length } : [];
  });
}
