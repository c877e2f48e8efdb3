// All that fixes the meaning of a metric's OIDs. A change to any of it makes another metric.
import { type Family, METRIC_TYPES, type MetricType } from "../source.js";

export interface Signature {
  readonly name: string;
  readonly type: MetricType;
  readonly labels: readonly string[];
  /** Numbers are served times ten to this power. */
  readonly decimals: number;
}

export function signatureOf(family: Family, chosen: Readonly<Record<string, number>>): Signature {
  const { name, type } = family;
  // Sorted, so that the order in which they were declared changes no OID.
  const labels = [...new Set(family.labels)].sort();
  if (type === "text" || type === "boolean") return { name, type, labels, decimals: 0 };
  const usual = family.decimals ?? usualDecimals(name, type);
  return { name, type, labels, decimals: Object.hasOwn(chosen, name) ? chosen[name]! : usual };
}

/** By Prometheus's conventions for names. These rules are part of the file's format. */
function usualDecimals(name: string, type: MetricType): number {
  if (/_bytes(_total)?$/.test(name)) return 0;
  const isSeconds = /_seconds(_total)?$/.test(name);
  if (type === "counter") return isSeconds ? 6 : 0;
  if (type !== "gauge") return isSeconds ? 6 : 3;
  if (/_(fds|info|total|(start_time|timestamp)_seconds)$/.test(name)) return 0;
  return isSeconds && /_(duration|latency|lag)_/.test(name) ? 6 : 3;
}

const escaped = (word: string): string =>
  encodeURIComponent(Buffer.from(word).toString()).replaceAll("%3A", ":");

/** Such as `counter http_requests_total{method,route} decimals=0`. */
export function formatSignature({ name, type, labels, decimals }: Signature): string {
  return `${type} ${escaped(name)}{${labels.map(escaped).join(",")}} decimals=${decimals}`;
}

export function parseSignature(text: string): Signature | undefined {
  const [, given, name = "", labels = "", decimals] =
    /^\s*(\w+)\s+([^\s{]*)\{([^\s}]*)\}\s+decimals=(\d)\s*$/.exec(text) ?? [];
  const type = METRIC_TYPES.find((known) => known === given);
  try {
    return (
      type && {
        name: decodeURIComponent(name),
        type,
        labels: labels ? labels.split(",").map(decodeURIComponent) : [],
        decimals: Number(decimals),
      }
    );
  } catch {
    return undefined;
  }
}
