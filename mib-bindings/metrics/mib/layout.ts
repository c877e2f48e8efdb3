// The objects that stand for one entry. The MIB's text, the descriptor and the rows all follow this.
// Every number and name here is part of the file's format.
import { MAX_ARCS } from "../../../agent/ber/oid.js";
import { type Entry, isNotification } from "./entry.js";
import { pascalCase } from "./names.js";

/** Which of a series' samples an object shows. */
export type Part = "value" | "count" | "sum" | "bucket" | "quantile";

/** How a value travels. */
export type Form =
  | "counter"
  | "integer"
  /** A gauge in a Counter64. */
  | "wide"
  /** A number as text. */
  | "digits"
  | "text"
  /** Text in a notification, which must leave room for others in its datagram. */
  | "shortText"
  | "boolean"
  | "enum"
  | "date"
  | "duration"
  | "ipAddress"
  | "inetAddressType"
  | "inetAddress"
  | "count"
  | "serial"
  | "severity";

interface LeafBase {
  readonly name: string;
  readonly arc: number;
  /** The entry that defines it. */
  readonly entry: Entry;
  readonly access: "not-accessible" | "accessible-for-notify" | "read-only" | "read-write";
}

export interface ValueLeaf extends LeafBase {
  readonly form: Form;
  readonly part: Part;
  readonly decimals: number;
  /** Of an object of the alarm list: what it holds. */
  readonly role?: AlarmRole;
}

export interface LabelLeaf extends LeafBase {
  /** A key is in the index; a label shows the same text in a readable column. */
  readonly form: "key" | "label";
  /** One label, except for a key that stands for more labels than an OID has room for. */
  readonly labels: readonly string[];
  readonly size: number;
}

/** A scalar or a column. */
export type Leaf = ValueLeaf | LabelLeaf;

export interface TableLayout {
  /** Without its ending, `Table` or `Entry`. */
  readonly stem: string;
  readonly arc: number;
  readonly index: readonly Leaf[];
  readonly columns: readonly Leaf[];
}

export interface Layout {
  readonly entry: Entry;
  /** The OBJECT-IDENTITY above its objects. Columns, fields and notifications have none. */
  readonly node?: string;
  readonly group: string;
  readonly scalars: readonly Leaf[];
  readonly tables: readonly TableLayout[];
  /** What a column's entry adds to its table. */
  readonly columns: readonly ValueLeaf[];
  /** The objects that a notification carries. The catalogue fills this in. */
  readonly objects: readonly Leaf[];
}

/** Beneath the user's OID. */
export const ARCS = { notifications: 0, count: 1, metrics: 2, conformance: 3, fields: 4 };
export const MAX_LABEL_SIZE = 1024;
export const MAX_SHORT_TEXT = 255;
/** A key that is cut ends in `~` and a digest, which take this many octets. */
export const DIGEST_SIZE = 13;
const BOUND_SIZE = 16;
const TABLE_ARC = 4;
/** The metrics' node, the metric, the table, its entry and the column. */
const ARCS_TO_COLUMN = 5;
const MAX_LABEL_NAME = 16;

/** Whether an entry is a column or a field, whose number is that of its object. */
export const isMember = ({ attributes, event }: Pick<Entry, "attributes" | "event">): boolean =>
  attributes.table !== undefined || event !== undefined;

export function layoutOf(root: string, entry: Entry): Layout {
  const { stem, type, labels } = entry;
  const empty = { entry, group: `${stem}Group`, scalars: [], tables: [], columns: [], objects: [] };
  if (isNotification(entry)) return empty;
  if (entry.event !== undefined) return { ...empty, scalars: memberLeaves(entry) };
  if (isMember(entry)) return { ...empty, columns: memberLeaves(entry) };

  const container = { ...empty, node: `${stem}Objects`, group: `${stem}TableGroup` };
  if (type === "alarms") return { ...container, ...alarmList(entry) };
  const hasBounds = type === "histogram" || type === "summary";
  const room = MAX_ARCS - root.split(".").length - ARCS_TO_COLUMN;
  const columns = labelColumns(entry, hasBounds ? room - BOUND_SIZE - 1 : room);
  const index = columns.filter(({ form }) => form === "key");
  const table = { stem, arc: TABLE_ARC, index, columns };
  if (type === "table") return { ...container, tables: [table] };

  const values = metricLeaves(entry);
  const tables: TableLayout[] = [];
  if (labels.length > 0) tables.push({ ...table, columns: [...values, ...columns] });
  if (hasBounds) tables.push(boundsTable(entry, index));
  return { ...empty, node: `${stem}Metric`, scalars: labels.length > 0 ? [] : values, tables };
}

/** The objects that an entry itself defines. */
export function leavesOf({ entry, scalars, tables, columns }: Layout): Leaf[] {
  const all = [...scalars, ...tables.flatMap((table) => table.columns), ...columns];
  return all.filter((leaf) => leaf.entry === entry);
}

/** Every name that the MIB file defines or reserves for an entry. */
export function namesOf(layout: Layout): string[] {
  const { entry, node, group, tables, columns } = layout;
  const names = [
    node ?? entry.stem,
    group,
    ...tables.flatMap(({ stem }) => [`${stem}Table`, `${stem}Entry`]),
    ...leavesOf(layout).map(({ name }) => name),
  ];
  if (columns.length > 0 && entry.type === "gauge") names.push(`${entry.stem}HC`);
  return [...new Set(names)];
}

function valueLeaf(entry: Entry, ending: string, arc: number, form: Form, part: Part): ValueLeaf {
  const isScaled = part !== "count" && part !== "bucket";
  const isWritable = entry.attributes.writable && ending === "";
  const usual = entry.event === undefined ? "read-only" : "accessible-for-notify";
  const access = isWritable ? "read-write" : usual;
  const decimals = isScaled ? entry.decimals : 0;
  return { name: entry.stem + ending, arc, entry, access, form, part, decimals };
}

/** The object that holds a value, at `arc`. An InetAddress has its type before it (RFC 4001). */
function plainLeaves(entry: Entry, arc: number): ValueLeaf[] {
  const { type, event } = entry;
  const text = event === undefined ? "text" : "shortText";
  const form = type === "gauge" ? "integer" : type === "text" ? text : (type as Form);
  const main = valueLeaf(entry, "", arc, form, "value");
  if (type !== "inetAddress") return [main];
  return [valueLeaf(entry, "Type", arc - 1, "inetAddressType", "value"), main];
}

function memberLeaves(entry: Entry): ValueLeaf[] {
  const leaves = plainLeaves(entry, entry.number);
  if (!entry.attributes.wide) return leaves;
  return [...leaves, valueLeaf(entry, "HC", entry.number + 1, "wide", "value")];
}

function metricLeaves(entry: Entry): ValueLeaf[] {
  const { type, attributes } = entry;
  if (type === "gauge" && !attributes.single) return gaugeLeaves(entry, "", "value");
  if (type === "counter") {
    return [...plainLeaves(entry, 1), valueLeaf(entry, "Text", 3, "digits", "value")];
  }
  if (type !== "histogram" && type !== "summary") {
    return plainLeaves(entry, type === "inetAddress" ? 2 : 1);
  }
  return [
    valueLeaf(entry, "Count", 1, "counter", "count"),
    valueLeaf(entry, "Sum", 2, "counter", "sum"),
    valueLeaf(entry, "SumText", 3, "digits", "sum"),
  ];
}

/** SNMP has no type that is both signed and 64 bits wide, so there is one object of each. */
function gaugeLeaves(entry: Entry, ending: string, part: Part): ValueLeaf[] {
  return [
    valueLeaf(entry, ending, 1, "integer", part),
    valueLeaf(entry, `${ending}HC`, 2, "wide", part),
    valueLeaf(entry, `${ending}Text`, 3, "digits", part),
  ];
}

function keyLeaf(entry: Entry, name: string, arc: number, labels: readonly string[], size: number) {
  return { name, arc, entry, access: "not-accessible", form: "key", labels, size } as const;
}

function labelLeaf(entry: Entry, name: string, arc: number, label: string): LabelLeaf {
  const size = MAX_LABEL_SIZE;
  return { name, arc, entry, access: "read-only", form: "label", labels: [label], size };
}

function boundsTable(entry: Entry, outer: readonly Leaf[]): TableLayout {
  const isHistogram = entry.type === "histogram";
  const stem = entry.stem + (isHistogram ? "Bucket" : "Quantile");
  const label = isHistogram ? "le" : "quantile";
  const key = keyLeaf(entry, `${stem}Key`, 10, [label], BOUND_SIZE);
  const values = isHistogram
    ? [valueLeaf(entry, "Bucket", 1, "counter", "bucket")]
    : gaugeLeaves(entry, "Quantile", "quantile");
  const bound = labelLeaf(entry, stem + (isHistogram ? "Bound" : "Rank"), 11, label);
  return { stem, arc: 5, index: [...outer, key], columns: [...values, key, bound] };
}

/** The labels share the OID's room evenly, and each takes one more arc for its length. */
function labelColumns(entry: Entry, room: number): LabelLeaf[] {
  const { stem, type, attributes } = entry;
  const labels = attributes.index ?? entry.labels;
  const size = Math.floor(room / labels.length) - 1;
  const haveRoom = size >= DIGEST_SIZE;
  const taken = new Set<string>();
  const columns = labels.flatMap((label, at): LabelLeaf[] => {
    let word = pascalCase(label).slice(0, MAX_LABEL_NAME);
    while (taken.has(word.toLowerCase())) word += String(at + 1);
    taken.add(word.toLowerCase());
    const [name, arc] = [stem + word, 10 + 2 * at];
    const isPlain = type === "table" && !/^$|table|entry|index|key|objects/i.test(word);
    const readable = labelLeaf(entry, isPlain ? name : `${name}Label`, arc + 1, label);
    return haveRoom ? [keyLeaf(entry, `${name}Index`, arc, [label], size), readable] : [readable];
  });
  return haveRoom ? columns : [keyLeaf(entry, `${stem}Key`, 10, labels, DIGEST_SIZE), ...columns];
}

const ALARM_SCALARS = { count: "count", lastSequence: "serial" } as const;
const ALARM_COLUMNS = {
  index: "serial",
  name: "shortText",
  resource: "shortText",
  severity: "severity",
  text: "shortText",
  time: "date",
  sequence: "serial",
} as const;

export type AlarmRole = keyof typeof ALARM_SCALARS | keyof typeof ALARM_COLUMNS;

function alarmList(entry: Entry): Pick<Layout, "scalars" | "tables"> {
  const leavesFor = (forms: Partial<Record<AlarmRole, Form>>): ValueLeaf[] =>
    (Object.entries(forms) as [AlarmRole, Form][]).map(([role, form], at) => ({
      ...valueLeaf(entry, pascalCase(role), at + 1, form, "value"),
      access: role === "index" ? "not-accessible" : "read-only",
      role,
    }));
  const columns = leavesFor(ALARM_COLUMNS);
  const table = { stem: entry.stem, arc: TABLE_ARC, index: columns.slice(0, 1), columns };
  return { scalars: leavesFor(ALARM_SCALARS), tables: [table] };
}
