// The objects that stand for one metric. The MIB's text, the descriptor and the rows all follow this.
// Every number and name here is part of the file's format.
import { MAX_ARCS } from "../../../agent/ber/oid.js";
import { joined } from "./names.js";
import type { Signature } from "./entry.js";

/** A metric as the MIB file records it. */
export interface Entry extends Signature {
  /** Its node's last arc. */
  readonly number: number;
  /** What the names of its objects begin with. */
  readonly stem: string;
  readonly help: string;
}

/** Which of a series' samples an object shows. */
export type Part = "value" | "count" | "sum" | "bucket" | "quantile";
export type NumberForm = "counter" | "integer" | "wide";

export interface Measure {
  /** `text` spells a number out; a `string` is a value in its own right. */
  readonly form: NumberForm | "text" | "string" | "boolean";
  readonly part: Part;
  readonly decimals: number;
}

export interface LabelText {
  /** A key is in the index; a label shows the same for reading. */
  readonly form: "key" | "label";
  /** One, but for the key that stands for all labels where they are too many for an OID. */
  readonly labels: readonly string[];
  readonly size: number;
}

export type Leaf = { readonly name: string; readonly arc: number } & (Measure | LabelText);
export type Key = Leaf & LabelText;

export interface TableLayout {
  /** Without its ending, `Table` or `Entry`. */
  readonly stem: string;
  readonly arc: number;
  readonly index: readonly Key[];
  readonly columns: readonly Leaf[];
}

export interface Layout {
  readonly entry: Entry;
  readonly oid: string;
  readonly scalars: readonly Leaf[];
  readonly tables: readonly TableLayout[];
}

/** Beneath the user's OID. */
export const ARCS = { count: 1, metrics: 2, conformance: 3 };
export const MAX_LABEL_SIZE = 1024;
/** A key that is cut ends in `~` and a digest, which take this many octets. */
export const DIGEST_SIZE = 13;
const BOUND_SIZE = 16;
/** The metrics' node, the metric, the table, its entry and the column. */
const ARCS_TO_COLUMN = 5;
const MAX_LABEL_NAME = 16;

export function layoutOf(root: string, entry: Entry): Layout {
  const { stem, type, labels, number } = entry;
  const hasBounds = type === "histogram" || type === "summary";
  const room = MAX_ARCS - root.split(".").length - ARCS_TO_COLUMN;
  const columns = labelColumns(entry, hasBounds ? room - BOUND_SIZE - 1 : room);
  const index = columns.filter(({ form }) => form === "key");
  const measures = mainMeasures(entry);
  const tables: TableLayout[] = [];
  if (labels.length > 0) tables.push({ stem, arc: 4, index, columns: [...measures, ...columns] });
  if (hasBounds) tables.push(boundsTable(entry, index));
  const scalars = labels.length > 0 ? [] : measures;
  return { entry, oid: `${root}.${ARCS.metrics}.${number}`, scalars, tables };
}

/** Every name that the MIB file defines for a metric. */
export function namesOf({ entry, scalars, tables }: Layout): string[] {
  return [
    `${entry.stem}Metric`,
    `${entry.stem}Group`,
    ...tables.flatMap(({ stem }) => [`${stem}Table`, `${stem}Entry`]),
    ...leavesOf({ scalars, tables }).map(({ name }) => name),
  ];
}

export function leavesOf({ scalars, tables }: Pick<Layout, "scalars" | "tables">): Leaf[] {
  return [...scalars, ...tables.flatMap(({ columns }) => columns)];
}

function mainMeasures({ stem, type, decimals }: Entry): Leaf[] {
  if (type === "gauge") return gauge(stem, "value", decimals);
  if (type === "text" || type === "boolean") {
    const form = type === "text" ? "string" : type;
    return [{ name: stem, arc: 1, form, part: "value", decimals }];
  }
  const total = (name: string, part: Part): Leaf[] => [
    { name, arc: part === "sum" ? 2 : 1, form: "counter", part, decimals },
    { name: `${name}Text`, arc: 3, form: "text", part, decimals },
  ];
  if (type === "counter") return total(stem, "value");
  return [
    { name: `${stem}Count`, arc: 1, form: "counter", part: "count", decimals: 0 },
    ...total(`${stem}Sum`, "sum"),
  ];
}

/** SNMP has no type that is both signed and wide, so there is one object of each. */
function gauge(name: string, part: Part, decimals: number): Leaf[] {
  return [
    { name, arc: 1, form: "integer", part, decimals },
    { name: `${name}HC`, arc: 2, form: "wide", part, decimals },
    { name: `${name}Text`, arc: 3, form: "text", part, decimals },
  ];
}

function boundsTable(entry: Entry, outer: readonly Key[]): TableLayout {
  const isHistogram = entry.type === "histogram";
  const stem = entry.stem + (isHistogram ? "Bucket" : "Quantile");
  const labels = [isHistogram ? "le" : "quantile"];
  const key: Key = { name: `${stem}Key`, arc: 10, form: "key", labels, size: BOUND_SIZE };
  const name = stem + (isHistogram ? "Bound" : "Rank");
  const measures: Leaf[] = isHistogram
    ? [{ name: stem, arc: 1, form: "counter", part: "bucket", decimals: 0 }]
    : gauge(stem, "quantile", entry.decimals);
  const bound: Leaf = { name, arc: 11, form: "label", labels, size: MAX_LABEL_SIZE };
  return { stem, arc: 5, index: [...outer, key], columns: [...measures, key, bound] };
}

/** The labels share the OID's room evenly, and each takes one more arc for its length. */
function labelColumns({ stem, labels }: Entry, room: number): Key[] {
  const size = Math.floor(room / labels.length) - 1;
  const haveRoom = size >= DIGEST_SIZE;
  const taken = new Set<string>();
  const columns = labels.flatMap((label, at): Key[] => {
    let word = joined(label).slice(0, MAX_LABEL_NAME);
    while (taken.has(word.toLowerCase())) word += String(at + 1);
    taken.add(word.toLowerCase());
    const [name, arc] = [stem + word, 10 + 2 * at];
    const key: Key = { name: `${name}Index`, arc, form: "key", labels: [label], size };
    const text: Key = { ...key, name: `${name}Label`, arc: arc + 1, form: "label" };
    return [...(haveRoom ? [key] : []), { ...text, size: MAX_LABEL_SIZE }];
  });
  if (haveRoom) return columns;
  return [{ name: `${stem}Key`, arc: 10, form: "key", labels, size: DIGEST_SIZE }, ...columns];
}
