// A Zabbix template's polled items, discovery rules and graphs.
import { groupBy } from "../../../support/group-by.js";
import { isNumber, type Item, type Table } from "../plan.js";
import type { Mapping } from "../yaml.js";
import {
  cut,
  descriptionOf,
  DISCOVERY_INTERVAL,
  javascript,
  plainText,
  POLL_INTERVAL,
  type TemplateContext,
} from "./context.js";
import { discoveryScript, valueScript } from "./scripts.js";

/** The units to which Zabbix may add a prefix such as K or M. */
const SYMBOLS = Object.entries({
  s: /^(?:seconds?|secs?|s)$/i,
  B: /^(?:bytes?|octets?)$/i,
  bps: /^(?:bps|bits?(?: per |\/)s(?:ec(?:ond)?)?)$/i,
  "%": /^(?:percent(?:age)?|%)$/i,
  Hz: /^(?:hertz|hz)$/i,
  V: /^(?:rms )?volts?(?: [ad]c)?$/i,
  A: /^(?:rms )?amp(?:ere)?s?(?: [ad]c)?$/i,
  W: /^watts?$/i,
});

const COLOURS = ["1A7C11", "2774A4", "F63100", "A54F10"];
const MAX_OID_FIELD = 512;
/** An agent may leave a column out, so rows are looked for in several. */
const PROBED_COLUMNS = 3;

const DISCARD = { error_handler: "DISCARD_VALUE" };

function unitsOf({ kind, units }: Item): string | undefined {
  if (kind === "date") return "unixtime";
  const symbol = SYMBOLS.find(([, pattern]) => pattern.test(units))?.[0];
  // After `!`, Zabbix shows the units as they are.
  const verbatim = `!${cut(plainText(units), 200)}`;
  if (kind === "counter") return symbol === "B" ? "Bps" : `${verbatim}/s`;
  return symbol ?? (units ? verbatim : undefined);
}

function valueTypeOf(item: Item): string {
  if (item.kind === "date") return "UNSIGNED";
  if (isNumber(item)) return "FLOAT";
  if (item.kind !== "enum" && item.kind !== "boolean") return "TEXT";
  return item.labels.some(({ value }) => value < 0) ? "FLOAT" : "UNSIGNED";
}

function preprocessingOf(item: Item, isSparse: boolean): Mapping[] {
  const { kind, decimals } = item;
  const steps: Mapping[] = [];
  if (isSparse) steps.push({ type: "CHECK_NOT_SUPPORTED", parameters: [""], ...DISCARD });
  // Zabbix cannot store NaN or an infinity.
  if (kind === "digits") steps.push({ type: "MATCHES_REGEX", parameters: ["[0-9]"], ...DISCARD });
  if (kind === "counter") steps.push({ type: "CHANGE_PER_SECOND", parameters: [""] });
  if (decimals > 0)
    steps.push({ type: "MULTIPLIER", parameters: [`0.${"1".padStart(decimals, "0")}`] });
  const script = valueScript(item);
  if (script) steps.push(javascript(script));
  if (valueTypeOf(item) === "TEXT")
    steps.push({ type: "DISCARD_UNCHANGED_HEARTBEAT", parameters: ["1h"] });
  return steps;
}

const keyOf = ({ name }: Item, table?: Table): string => (table ? `${name}[{#SNMPINDEX}]` : name);

/** A scalar's item, or a column's item prototype. */
export function polledItem(context: TemplateContext, item: Item, table?: Table): Mapping {
  const valueType = valueTypeOf(item);
  const hasMap = item.kind === "enum" || item.kind === "boolean";
  return {
    uuid: context.uuid("item", item.name),
    name: item.name + (table ? " [{#ROW}]" : ""),
    type: "SNMP_AGENT",
    snmp_oid: `${item.oid}.${table ? "{#SNMPINDEX}" : "0"}`,
    key: keyOf(item, table),
    delay: POLL_INTERVAL,
    trends: valueType === "TEXT" ? "0" : undefined,
    value_type: valueType,
    units: unitsOf(item),
    description: descriptionOf(item.description),
    valuemap: hasMap ? context.addValueMap(item) : undefined,
    preprocessing: preprocessingOf(item, context.plan.isSparse),
    tags: [{ tag: "component", value: table?.name ?? context.plan.module }],
  };
}

/** A graph for each number. The two directions of one quantity share theirs. */
export function graphsOf(
  context: TemplateContext,
  items: readonly Item[],
  table?: Table,
): Mapping[] {
  const groups = groupBy(items.filter(isNumber), ({ name, kind, units }) => [
    `${name.replace(/(?:In|Out|Rx|Tx)(?=[A-Z]|$)/, "*")} ${kind} ${units}`,
  ]);
  return [...groups.values()].map((group) => {
    const { name } = group[0]!;
    const title = group.map((item) => item.name).join(", ");
    return {
      uuid: context.uuid("graph", name),
      name: (title.length > 64 ? cut(name, 64) : title) + (table ? " [{#SHORTROW}]" : ""),
      graph_items: group.map((item, at) => ({
        sortorder: String(at),
        color: COLOURS[at % COLOURS.length],
        item: { host: context.name, key: keyOf(item, table) },
      })),
    };
  });
}

function discoveryOid({ names, columns }: Table): string {
  const [first = "", ...more] = columns
    .slice(0, PROBED_COLUMNS)
    .map(({ oid }, at) => `{#COLUMN${at}},${oid}`);
  const pairs = [first, ...names.map(({ oid }, at) => `{#NAME${at}},${oid}`), ...more];
  const text = () => `discovery[${pairs.join(",")}]`;
  while (pairs.length > 1 && text().length > MAX_OID_FIELD) pairs.pop();
  return text();
}

export function discoveryRule(context: TemplateContext, table: Table): Mapping {
  return {
    uuid: context.uuid("discovery", table.name),
    name: `${table.name} discovery`,
    type: "SNMP_AGENT",
    snmp_oid: discoveryOid(table),
    key: `${table.name}.discovery`,
    delay: table.isTransient ? POLL_INTERVAL : DISCOVERY_INTERVAL,
    lifetime: table.isTransient ? "0" : "30d",
    description: descriptionOf(table.description),
    item_prototypes: table.columns.map((item) => polledItem(context, item, table)),
    graph_prototypes: table.isTransient ? [] : graphsOf(context, table.columns, table),
    preprocessing: [javascript(discoveryScript(table))],
  };
}
