// One metric's definitions in the MIB file.
import { type Layout, type Leaf, leavesOf, type Part, type TableLayout } from "./layout.js";
import { capitalized, plainText } from "./names.js";
import { formatSignature } from "./entry.js";
import { clause, definition, documented, list } from "./smi-text.js";

const PARTS: Record<Part, string> = {
  value: "The value",
  count: "The number of observations",
  sum: "The sum of the observations",
  bucket: "The number of observations up to the bound",
  quantile: "The quantile",
};

/** The name of a leaf's type, in the module whose names begin with `prefix`. */
export function typeOf(leaf: Leaf, prefix: string): string {
  const own = capitalized(prefix);
  if ("labels" in leaf || leaf.form === "string") return `${own}Label`;
  if (leaf.form === "boolean") return "TruthValue";
  const integer = leaf.decimals > 0 ? `${own}Decimal${leaf.decimals}` : "Integer32";
  return { counter: "Counter64", wide: "Counter64", text: "DisplayString", integer }[leaf.form];
}

function descriptionOf(leaf: Leaf, help: string): string {
  if ("labels" in leaf) {
    const [label = "", ...others] = leaf.labels.map(plainText);
    if (others.length > 0) return "Stands for all the labels, which are too many for an OID.";
    return `The label ${label}${leaf.form === "key" ? ", as an index" : ""}.`;
  }
  const sentence = help.replace(/[^.!?]$/, "$&.");
  if (leaf.form === "string" || leaf.form === "boolean") return sentence || `${PARTS.value}.`;
  const scale = leaf.decimals > 0 ? `times ${10 ** leaf.decimals}, rounded` : "rounded";
  const isCount = leaf.part === "count" || leaf.part === "bucket";
  const detail = {
    counter: isCount ? "." : `, ${scale}. Absent if negative.`,
    wide: `, ${scale}, in 64 bits: a gauge, not a counter. Absent if negative.`,
    integer: `, ${scale}. Absent if that does not fit 32 bits.`,
    text: ", exactly and unscaled; or NaN, +Inf or -Inf.",
  }[leaf.form];
  return `${sentence} ${PARTS[leaf.part]}${detail}`.trimStart();
}

function objectText(leaf: Leaf, parent: string, { entry }: Layout, prefix: string): string {
  const size = leaf.form === "key" ? ` (SIZE (0..${leaf.size}))` : "";
  // A Counter64 may have no DISPLAY-HINT (RFC 2579 section 3.1), so its units tell its scale.
  const hasUnits = (leaf.form === "counter" || leaf.form === "wide") && leaf.decimals > 0;
  const clauses = [
    clause("SYNTAX", typeOf(leaf, prefix) + size),
    ...(hasUnits ? [clause("UNITS", `"x 1e-${leaf.decimals}"`)] : []),
    clause("MAX-ACCESS", leaf.form === "key" ? "not-accessible" : "read-only"),
    ...documented(descriptionOf(leaf, entry.help)),
  ];
  return definition(`${leaf.name} OBJECT-TYPE`, clauses, `${parent} ${leaf.arc}`);
}

function tableText(table: TableLayout, layout: Layout, prefix: string): string[] {
  const { stem, arc, index, columns } = table;
  const sequence = `${capitalized(stem)}Entry`;
  const hidden = clause("MAX-ACCESS", "not-accessible");
  const members = columns.map((leaf) => `    ${leaf.name} ${typeOf(leaf, prefix)}`);
  const labels = plainText(index.flatMap((key) => key.labels).join(", "));
  const keys = index.map(({ name }) => name);
  return [
    definition(
      `${stem}Table OBJECT-TYPE`,
      [
        clause("SYNTAX", `SEQUENCE OF ${sequence}`),
        hidden,
        ...documented(`${plainText(layout.entry.name)} by ${labels}.`),
      ],
      `${layout.entry.stem}Metric ${arc}`,
    ),
    definition(
      `${stem}Entry OBJECT-TYPE`,
      [clause("SYNTAX", sequence), hidden, ...documented("One series."), list("INDEX", keys)],
      `${stem}Table 1`,
    ),
    `${sequence} ::= SEQUENCE {\n${members.join(",\n")}\n}`,
    ...columns.map((leaf) => objectText(leaf, `${stem}Entry`, layout, prefix)),
  ];
}

export function metricText(layout: Layout, prefix: string): string[] {
  const { stem, number, help, name } = layout.entry;
  const readable = leavesOf(layout).filter(({ form }) => form !== "key");
  const members = readable.map((leaf) => leaf.name);
  return [
    definition(
      `${stem}Metric OBJECT-IDENTITY`,
      [...documented(help), clause("REFERENCE", `"${formatSignature(layout.entry)}"`)],
      `${prefix}Metrics ${number}`,
    ),
    ...layout.scalars.map((leaf) => objectText(leaf, `${stem}Metric`, layout, prefix)),
    ...layout.tables.flatMap((table) => tableText(table, layout, prefix)),
    definition(
      `${stem}Group OBJECT-GROUP`,
      [list("OBJECTS", members), ...documented(`The objects of ${plainText(name)}.`)],
      `${prefix}Groups ${number}`,
    ),
  ];
}
