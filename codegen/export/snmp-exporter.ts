// Prints plans as modules of Prometheus's snmp_exporter.
import type { Omission } from "../model/model.js";
import type { IndexItem, Item, Kind, Plan, Table } from "./plan.js";
import { type Mapping, toYaml } from "./yaml.js";

/** A state set has a series for each label, so a longer enumeration shows only the present one. */
const MAX_STATES = 16;

/** Text is missing: it could only be a label, and each change of it would begin a new series. */
const TYPES: Partial<Record<Kind, string>> = {
  counter: "counter",
  gauge: "gauge",
  digits: "gauge",
  float: "Float",
  double: "Double",
  boolean: "gauge",
  enum: "EnumAsStateSet",
  bits: "Bits",
  date: "DateAndTime",
};

const identifier = (name: string): string => name.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");

const enumValues = ({ labels }: Pick<Item, "labels">): Mapping =>
  Object.fromEntries(labels.map(({ name, value }) => [value, name]));

/** Reads the value as text, and takes the number from the first pattern that matches. */
const extracted = (...rules: (readonly [regex: string, value: string])[]): Mapping => ({
  type: "DisplayString",
  regex_extracts: { "": rules.map(([regex, value]) => ({ regex, value })) },
});

function valueFields(item: Item, legacy: boolean): Mapping {
  const { kind, decimals, labels } = item;
  if (kind === "digits") return extracted(["^(.+)$", "$1"]);
  if (kind === "boolean")
    return extracted(
      ...labels.map(({ name, value }) => [`^${value}$`, name === "true" ? "1" : "0"] as const),
    );
  if (labels.length > 0) {
    const type = kind === "enum" && labels.length > MAX_STATES ? "EnumAsInfo" : TYPES[kind];
    return { type, enum_values: enumValues(item) };
  }
  if (decimals === 0) return { type: TYPES[kind] };
  // The older format has no `scale`. As text, it gives TimeTicks in the form `%!s(uint32=5)`.
  if (legacy) return extracted(["^(?:.*=)?(-?[0-9]+)[)]?$", `\${1}e-${decimals}`]);
  return { type: TYPES[kind], scale: Number(`1e-${decimals}`) };
}

function indexFields(part: IndexItem): Mapping {
  const { kind, length } = part;
  if (kind === "enum" || kind === "boolean")
    return { type: "EnumAsInfo", enum_values: enumValues(part) };
  if (kind === "gauge" || kind === "counter") return { type: "gauge" };
  if (kind === "ipAddress" && length === 4) return { type: "InetAddressIPv4" };
  if (kind === "mac" && length === 6) return { type: "PhysAddress48" };
  return {
    type: kind === "text" ? "DisplayString" : "OctetString",
    fixed_size: typeof length === "number" ? length : undefined,
    implied: length === "implied" || undefined,
  };
}

/** The exporter reads an InetAddressType and the address after it as one index. */
const isTypedAddress = (index: readonly IndexItem[], at: number): boolean =>
  index[at]?.kind === "inetAddress" &&
  index[at].length === "counted" &&
  index[at - 1]?.labels.some(({ name }) => name === "ipv4" || name === "ipv6") === true;

function labelFields({ index, names, namesAreKey }: Table): Mapping {
  const taken = new Set<string>();
  const unique = (name: string): string => {
    let label = identifier(name);
    while (taken.has(label)) label += "_";
    taken.add(label);
    return label;
  };
  const indexes = index.flatMap((part, at) => {
    if (isTypedAddress(index, at + 1)) return [];
    const fields = isTypedAddress(index, at) ? { type: "InetAddress" } : indexFields(part);
    return { at, labelname: unique(part.name), fields };
  });
  const lookups = names.map(({ name, oid, indexParts }) => ({
    labels: indexes.filter(({ at }) => at < indexParts).map(({ labelname }) => labelname),
    labelname: unique(name),
    oid,
    type: "DisplayString",
  }));
  // A lookup from no labels removes the label that it names.
  const removals = namesAreKey ? indexes.map(({ labelname }) => ({ labelname })) : [];
  return {
    indexes: indexes.map(({ labelname, fields }) => ({ labelname, ...fields })),
    lookups: [...lookups, ...removals],
  };
}

/** The exporter keeps one octet of each arc, so rows could share labels, which fails the scrape. */
const hasOidIndex = ({ index }: Table): boolean => index.some(({ kind }) => kind === "oid");

export const omittedByExporter = ({ tables }: Plan): Omission[] =>
  tables
    .filter(hasOidIndex)
    .map(({ name }) => ({ name, reason: "snmp_exporter cannot read an OID in an index" }));

const isMetric = ({ kind }: Item): boolean => kind in TYPES;

function polled(plan: Plan): Pick<Plan, "scalars" | "tables"> {
  const tables = plan.tables.map((table) => ({
    ...table,
    columns: table.columns.filter(
      (item) => isMetric(item) && !table.index.some(({ name }) => name === item.name),
    ),
  }));
  return {
    scalars: plan.scalars.filter(isMetric),
    tables: tables.filter((table) => table.columns.length > 0 && !hasOidIndex(table)),
  };
}

export function hasMetrics(plan: Plan): boolean {
  const { scalars, tables } = polled(plan);
  return scalars.length + tables.length > 0;
}

function moduleOf(plan: Plan, legacy: boolean): Mapping {
  const { scalars, tables } = polled(plan);
  const metric = (item: Item, labels?: Mapping): Mapping => ({
    name: identifier(item.name),
    oid: item.oid,
    help: helpOf(item),
    ...valueFields(item, legacy),
    ...labels,
  });
  const walked = tables.flatMap(({ names, columns }) => [...columns, ...names]);
  return {
    walk: [...new Set(walked.map(({ oid }) => oid))],
    get: scalars.map(({ oid }) => `${oid}.0`),
    metrics: [
      ...scalars.map((item) => metric(item)),
      ...tables.flatMap((table) => {
        const labels = labelFields(table);
        return table.columns.map((item) => metric(item, labels));
      }),
    ],
  };
}

function helpOf({ name, description, units }: Item): string {
  const sentence = /^.*?[.!?](?= [A-Z]|$)/.exec(description)?.[0] ?? description;
  return (sentence || name) + (units && ` (in ${units})`);
}

/** With `legacy`, the format of snmp_exporter 0.22 and earlier, where modules stand at the top. */
export function printSnmpExporter(plans: readonly Plan[], legacy: boolean): string {
  const modules = Object.fromEntries(
    plans.map((plan) => [
      identifier([plan.module.toLowerCase(), ...plan.subtrees].join("_")),
      moduleOf(plan, legacy),
    ]),
  );
  return toYaml(legacy ? modules : { modules });
}
