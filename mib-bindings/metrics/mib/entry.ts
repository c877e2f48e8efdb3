// What the MIB file records about one definition, and the REFERENCE clause that holds it.
// docs/formats.md describes the format.
import * as z from "zod";
import { EMPTY_WORD, parseList, splitReference } from "../../../support/metric-reference.js";

/** The types of a single value: a scalar, a column or a field of an event. */
export const VALUE_TYPES = [
  "gauge",
  "counter",
  "text",
  "boolean",
  "enum",
  "date",
  "duration",
  "ipAddress",
  "inetAddress",
] as const;
const METRIC_TYPES = [...VALUE_TYPES, "histogram", "summary"] as const;
const NOTIFICATION_TYPES = ["event", "raise", "clear", "heartbeat"] as const;
const ENTRY_TYPES = [...METRIC_TYPES, ...NOTIFICATION_TYPES, "table", "alarms"] as const;

export type ValueType = (typeof VALUE_TYPES)[number];
export type EntryType = (typeof ENTRY_TYPES)[number];

/** ITU-T X.733's perceived severities, in the order of their numbers in RFC 3877. */
export const SEVERITIES = [
  "cleared",
  "indeterminate",
  "critical",
  "major",
  "minor",
  "warning",
] as const;

/** All that fixes the meaning of an entry's OIDs. A change to any of it makes a new entry. */
export interface Signature {
  readonly type: EntryType;
  readonly name: string;
  /** A metric's labels or a table's index, sorted. For an event, the fields in its OBJECTS clause. */
  readonly labels: readonly string[];
  /** Numbers are served times ten to this power. */
  readonly decimals: number;
  /** The event of which this is a field. */
  readonly event?: string;
}

/** What else the file says about an entry. */
export interface Attributes {
  /** It comes from the declaration of `serveValues`, and not from a registry. */
  readonly declared?: true;
  /** The table of which this is a column. Without it, a metric with labels is a table of its own. */
  readonly table?: string;
  /** A table's index, in order. */
  readonly index?: readonly string[];
  /** A number that has no `HC` and `Text` objects. */
  readonly single?: true;
  /** A column that has an `HC` column beside it. */
  readonly wide?: true;
  readonly writable?: true;
  readonly units?: string;
  readonly min?: number;
  readonly max?: number;
  /** An enumeration's labels. The first has the number 1. */
  readonly values?: readonly string[];
  /** Those of `values` that are no longer declared. */
  readonly unused?: readonly string[];
  readonly severity?: string;
  /** In milliseconds. */
  readonly interval?: number;
}

/** What the program needs the file to define. */
export interface Definition extends Signature {
  readonly help: string;
  readonly attributes: Attributes;
  /** A column's place among the declared ones, from 0. It orders new columns, and is not recorded. */
  readonly position?: number;
}

/** A definition with its place in the file. */
export interface Entry extends Definition {
  /** The last arc of its OID. */
  readonly number: number;
  /** What the names of its objects begin with. */
  readonly stem: string;
  readonly isObsolete: boolean;
}

const isOneOf = (types: readonly string[], { type }: Signature): boolean => types.includes(type);
export const isMetric = (signature: Signature): boolean => isOneOf(METRIC_TYPES, signature);
export const isNotification = (entry: Signature): boolean => isOneOf(NOTIFICATION_TYPES, entry);

const escaped = (word: string): string =>
  /^[\w.]*$/.test(word)
    ? word
    : encodeURIComponent(Buffer.from(word).toString()).replaceAll("%3A", ":");

function formatList(words: readonly string[]): string {
  return words.map(escaped).join(",") || (words.length > 0 ? EMPTY_WORD : "");
}

/** Such as `counter http_requests_total{method,route} decimals=0`. */
export function formatSignature(signature: Signature): string {
  const { name, type, labels, decimals, event } = signature;
  const scale = isMetric(signature) ? ` decimals=${decimals}` : "";
  const owner = event === undefined ? "" : ` event=${escaped(event)}`;
  return `${type} ${escaped(name)}{${formatList(labels)}}${scale}${owner}`;
}

const flag = z.literal(true);
const word = z.string().transform(decodeURIComponent);
const words = z.string().transform(parseList);
const number = z.string().transform(Number).pipe(z.number());
/** In the order in which they are written. */
const ATTRIBUTES = {
  declared: flag,
  table: word,
  index: words,
  single: flag,
  wide: flag,
  writable: flag,
  units: word,
  min: number,
  max: number,
  values: words,
  unused: words,
  severity: z.enum(SEVERITIES),
  interval: number,
};
const attributesSchema = z
  .strictObject({ decimals: number.pipe(z.int().min(0).max(9)), event: word, ...ATTRIBUTES })
  .partial();

/** The signature, and then each attribute as `key` or `key=value`. */
export function formatReference(definition: Definition): string {
  const parts = [formatSignature(definition)];
  for (const key of Object.keys(ATTRIBUTES) as (keyof Attributes)[]) {
    const value = definition.attributes[key];
    if (value === undefined) continue;
    if (value === true) parts.push(key);
    else if (typeof value === "object") parts.push(`${key}=${formatList(value)}`);
    else parts.push(`${key}=${typeof value === "number" ? value : escaped(value)}`);
  }
  return parts.join(" ");
}

/** Returns undefined for text that `formatReference` did not write. */
export function parseReference(text: string): Omit<Definition, "help"> | undefined {
  try {
    const { type: given, name, labels, attributes: pairs } = splitReference(text);
    const type = ENTRY_TYPES.find((known) => known === given);
    if (type === undefined || name === undefined) return undefined;
    const { decimals = 0, event, ...attributes } = attributesSchema.parse(pairs);
    return { type, name, labels, decimals, event, attributes };
  } catch {
    return undefined;
  }
}
