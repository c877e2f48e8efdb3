// One entry's definitions in the MIB file.
import { formatReference, isNotification } from "./entry.js";
import {
  type AlarmRole,
  isMember,
  type Layout,
  type Leaf,
  leavesOf,
  type Part,
  type TableLayout,
} from "./layout.js";
import { capitalized, plainText } from "./names.js";
import { clause, definition, documented, list } from "./smi-text.js";
import { syntaxOf } from "./syntax.js";

export interface TextStyle {
  readonly prefix: string;
  /** A metric's help stands once, and is not repeated in each of its objects. */
  readonly isBrief: boolean;
}

const PARTS: Record<Part, string> = {
  value: "The value",
  count: "The number of observations",
  sum: "The sum of the observations",
  bucket: "The number of observations up to the bound",
  quantile: "The quantile",
};

const ALARM_OBJECTS: Record<AlarmRole, string> = {
  count: "The number of active alarms.",
  lastSequence:
    "The sequence number of the latest notification that raised or cleared an alarm, or 0 " +
    "before the first. A manager that has seen a lower one should read the table of active alarms.",
  index: "A number that identifies the alarm while it is active.",
  name: "The name of the alarm. Together with the resource, it matches a clear to its raise.",
  resource: "What the alarm is about. It is empty if that is the whole service.",
  severity: "The perceived severity, as in ITU-T X.733. Only a notification has the value cleared.",
  text: "What has happened.",
  time: "When the alarm was last raised, changed or cleared.",
  sequence:
    "The sequence number of the latest notification about this alarm. The numbers count up by " +
    "one over all alarms, so a gap means that a notification was lost.",
};

/** A column or a field has no node, so its main object carries the entry's help and REFERENCE. */
const standsForEntry = ({ entry, name }: Leaf): boolean => isMember(entry) && name === entry.stem;

function descriptionOf(leaf: Leaf, { isBrief }: TextStyle): string {
  const { entry } = leaf;
  if ("labels" in leaf) {
    const [label = "", ...others] = leaf.labels.map(plainText);
    if (others.length > 0) return "Stands for all the labels, which are too many for an OID.";
    const subject = entry.type === "table" ? `The row's ${label}` : `The label ${label}`;
    return `${subject}${leaf.form === "key" ? ", as an index" : ""}.`;
  }
  if (leaf.role) return ALARM_OBJECTS[leaf.role];
  if (standsForEntry(leaf)) return entry.help;
  if (leaf.form === "inetAddressType") return `The type of the address in ${entry.stem}.`;
  const sentence = isBrief ? "" : entry.help.replace(/[^.!?]$/, "$&.");
  const scale = leaf.decimals > 0 ? `times ${10 ** leaf.decimals}, rounded` : "rounded";
  const isCount = leaf.part === "count" || leaf.part === "bucket";
  const details: Partial<Record<Leaf["form"], string>> = {
    counter: isCount ? "." : `, ${scale}. Absent if negative.`,
    wide: `, ${scale}, in 64 bits: a gauge, not a counter. Absent if negative.`,
    integer: `, ${scale}. Absent if that does not fit 32 bits.`,
    digits: ", exactly and unscaled; or NaN, +Inf or -Inf.",
  };
  if (entry.attributes.single && leaf.decimals === 0) return entry.help;
  const detail = details[leaf.form];
  if (detail === undefined) return sentence || `${PARTS.value}.`;
  return `${sentence} ${PARTS[leaf.part]}${detail}`.trimStart();
}

/** A Counter64 may have no DISPLAY-HINT (RFC 2579 section 3.1), so its units state its scale. */
function unitsOf(leaf: Leaf): string {
  if (leaf.form !== "integer" && leaf.form !== "counter" && leaf.form !== "wide") return "";
  const scale = leaf.form !== "integer" && leaf.decimals > 0 ? `x 1e-${leaf.decimals}` : "";
  return plainText(`${leaf.entry.attributes.units ?? ""} ${scale}`);
}

function referenceOf(leaf: Leaf): string {
  if ("role" in leaf) return `alarm role=${leaf.role}`;
  return standsForEntry(leaf) ? formatReference(leaf.entry) : "";
}

const optional = (keyword: string, text: string): string[] =>
  text ? [clause(keyword, `"${text}"`)] : [];

function objectText(leaf: Leaf, parent: string, style: TextStyle): string {
  const { name, refinement } = syntaxOf(leaf, style.prefix);
  const clauses = [
    clause("SYNTAX", refinement ? `${name} ${refinement}` : name),
    ...optional("UNITS", unitsOf(leaf)),
    clause("MAX-ACCESS", leaf.access),
    ...documented(descriptionOf(leaf, style), leaf.entry.isObsolete),
    ...optional("REFERENCE", referenceOf(leaf)),
  ];
  return definition(`${leaf.name} OBJECT-TYPE`, clauses, `${parent} ${leaf.arc}`);
}

function tableText(table: TableLayout, { entry, node }: Layout, style: TextStyle): string[] {
  const { stem, arc, index, columns } = table;
  const sequence = `${capitalized(stem)}Entry`;
  const members = columns.map((leaf) => `    ${leaf.name} ${syntaxOf(leaf, style.prefix).name}`);
  const labels = plainText(index.flatMap((key) => ("labels" in key ? key.labels : [])).join(", "));
  const [whole, row] =
    entry.type === "table" || entry.type === "alarms"
      ? [entry.help, "One row."]
      : [`${plainText(entry.name)} by ${labels}.`, "One series."];
  const hidden = (syntax: string, description: string): string[] => [
    clause("SYNTAX", syntax),
    clause("MAX-ACCESS", "not-accessible"),
    ...documented(description, entry.isObsolete),
  ];
  const keys = list("INDEX", namesIn(index));
  return [
    definition(
      `${stem}Table OBJECT-TYPE`,
      hidden(`SEQUENCE OF ${sequence}`, whole),
      `${node} ${arc}`,
    ),
    definition(`${stem}Entry OBJECT-TYPE`, [...hidden(sequence, row), keys], `${stem}Table 1`),
    `${sequence} ::= SEQUENCE {\n${members.join(",\n")}\n}`,
    ...columns.map((leaf) => objectText(leaf, `${stem}Entry`, style)),
  ];
}

const namesIn = (leaves: readonly Leaf[]): string[] => leaves.map(({ name }) => name);

/** A column's object is printed with its table, so only its group comes from its own layout. */
export function entryText(layout: Layout, style: TextStyle): string[] {
  const { entry, node, group, objects } = layout;
  const { stem, number, isObsolete } = entry;
  const { prefix } = style;
  const about = [
    ...documented(entry.help, isObsolete),
    ...optional("REFERENCE", formatReference(entry)),
  ];
  const groupText = (macro: string, members: string, description: string): string =>
    definition(
      `${group} ${macro}`,
      [members, ...documented(`${description} of ${plainText(entry.name)}.`, isObsolete)],
      `${prefix}Groups ${number}`,
    );
  if (isNotification(entry)) {
    const clauses = objects.length > 0 ? [list("OBJECTS", namesIn(objects)), ...about] : about;
    return [
      definition(`${stem} NOTIFICATION-TYPE`, clauses, `${prefix}MIBNotifications ${number}`),
      groupText("NOTIFICATION-GROUP", list("NOTIFICATIONS", [stem]), "A notification"),
    ];
  }
  const accessible = leavesOf(layout).filter(({ access }) => access !== "not-accessible");
  return [
    ...(node ? [definition(`${node} OBJECT-IDENTITY`, about, `${prefix}Metrics ${number}`)] : []),
    ...layout.scalars.map((leaf) => objectText(leaf, node ?? `${prefix}MIBFields`, style)),
    ...layout.tables.flatMap((table) => tableText(table, layout, style)),
    groupText("OBJECT-GROUP", list("OBJECTS", namesIn(accessible)), "The objects"),
  ];
}
