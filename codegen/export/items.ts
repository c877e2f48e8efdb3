// What an object's value means: its kind, scale and units.
import { describeObject } from "../emit/object.js";
import { derivesFrom, isCounter } from "../model/base-types.js";
import type { Label, MibNode, MibType } from "../model/model.js";
import { decimalsOf } from "../render/hints.js";
import type { Marks } from "./marks.js";
import type { Item, Kind } from "./plan.js";

const KINDS_BY_FORM: Partial<Record<string, Kind>> = {
  boolean: "boolean",
  float: "float",
  double: "double",
  mac: "mac",
  text: "text",
  date: "date",
  bareInetAddress: "inetAddress",
};

const KINDS_BY_BASE: Partial<Record<string, Kind>> = {
  Bits: "bits",
  IpAddress: "ipAddress",
  ObjectIdentifier: "oid",
  OctetString: "octets",
  Opaque: "octets",
};

/** How a UNITS clause states a scale, as in `0.1 Hertz`, `tenths of a degree` or `x 1e-6`. */
const SCALES: readonly (readonly [RegExp, (digits: string) => number])[] = [
  [/ ?\bx 1e-(\d)$/, Number],
  [/^0?\.(0*1)(?![\d.]) ?/, (digits) => digits.length],
  [/^1\/1(0+)(?:ths?)?\b ?(?:of (?:an? )?)?/, (zeros) => zeros.length],
  [/^(?:tenths?|deci(?=[- ]?seconds))[- ]?(?:of (?:an? )?)?/i, () => 1],
  [/^(?:hundredths?|centi(?=[- ]?seconds))[- ]?(?:of (?:an? )?)?/i, () => 2],
  [/^thousandths?[- ]?(?:of (?:an? )?)?/i, () => 3],
];

export const singleLine = (text = ""): string => text.replace(/[\s\p{Cc}]+/gu, " ").trim();

type Meaning = Pick<Item, "kind" | "labels">;

/** Thousands of objects may share one type. */
const meanings = new WeakMap<MibType, Meaning>();

export function kindOf(type: MibType | undefined): Meaning {
  if (!type?.base) return { kind: "octets", labels: [] };
  if (!meanings.has(type)) meanings.set(type, meaningOf(type));
  return meanings.get(type)!;
}

function meaningOf(type: MibType): Meaning {
  const { form = "", labels: numbers = {}, type: base } = describeObject({ oid: "" }, type);
  const byValue = new Map<number, Label>();
  for (const [name, value] of Object.entries(numbers))
    if (!byValue.has(value)) byValue.set(value, { name, value });
  const labels = [...byValue.values()];
  const number = counts(type) ? "counter" : labels.length > 0 ? "enum" : "gauge";
  return { kind: KINDS_BY_FORM[form] ?? KINDS_BY_BASE[base] ?? number, labels };
}

/** Two conventions have a base type that misleads (RFC 2856, RFC 4502). */
const counts = (type: MibType): boolean =>
  isCounter(type.base)
    ? !derivesFrom(type, "CounterBasedGauge64", "Unsigned64", "Unsigned64TC", "Gauge64")
    : derivesFrom(type, "ZeroBasedCounter32");

function scaleOf({ type, units: given }: MibNode): Pick<Item, "decimals" | "units"> {
  if (type?.base === "TimeTicks" || derivesFrom(type, "TimeInterval"))
    return { decimals: 2, units: "seconds" };
  const units = singleLine(given);
  const hinted = decimalsOf(type?.hint);
  for (const [pattern, decimalsIn] of SCALES) {
    const match = pattern.exec(units);
    // A hint and units that both state a scale state the same one.
    if (match)
      return { decimals: hinted || decimalsIn(match[1]!), units: units.replace(pattern, "") };
  }
  return { decimals: hinted, units };
}

/** By the naming conventions of Prometheus (`_seconds`) and of RFC 4181 (`Octets`). */
function unitsByName(node: MibNode, kind: Kind, marks: Marks): string {
  const metric = marks.over(node);
  if (!metric) return kind === "counter" && node.name.endsWith("Octets") ? "octets" : "";
  const isTally = kind === "counter" && metric.type !== "counter" && !node.name.endsWith("Sum");
  return isTally ? "" : (/_(seconds|bytes)(?:_total)?$/.exec(metric.name ?? "")?.[1] ?? "");
}

export function itemOf(node: MibNode, marks: Marks): Item {
  const { name, oid } = node;
  const { kind, labels } = kindOf(node.type);
  const description = descriptionOf(node, marks);
  const item = { name, oid, description, kind, labels, decimals: 0, units: "" };
  if (kind !== "counter" && kind !== "gauge") return item;
  const { decimals, units } = scaleOf(node);
  const number = { ...item, decimals, units: units || unitsByName(node, kind, marks) };
  if (kind === "counter") return number;
  const { wide, text } = marks.otherForms(node);
  if (text) return { ...number, oid: text.oid, kind: "digits", decimals: 0 };
  return wide ? { ...number, oid: wide.oid } : number;
}

/** A service's own words, without the remark on scaling, which no longer holds after the export. */
function descriptionOf(node: MibNode, marks: Marks): string {
  const text = singleLine(node.description);
  const metric = marks.over(node);
  if (!metric || marks.on(node)) return text;
  const part = /The (number of observations(?: up to the bound)?|sum of the \w+|quantile)[^]*$/;
  const detail = part.exec(text)?.[1];
  return [singleLine(metric.help), detail && `(The ${detail}.)`].filter(Boolean).join(" ");
}
