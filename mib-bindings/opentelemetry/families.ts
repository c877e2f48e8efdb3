// Turns the SDK's data points into metric families, as Prometheus has them.
import {
  type DataPoint,
  DataPointType,
  type ExponentialHistogram,
  type Histogram,
  type MetricData,
  type ScopeMetrics,
} from "@opentelemetry/sdk-metrics";
import { groupBy } from "../../support/group-by.js";
import type { Family, MetricType, Sample } from "../metrics/source.js";
import { labelName, metricName } from "./names.js";

type Labels = Record<string, string>;
type Point = DataPoint<number | Histogram | ExponentialHistogram>;

/** `ValueType.INT`, which only the API's package exports. */
const WHOLE_NUMBERS: number = 0;

/** Meters that use the same name share a metric, and a label tells them apart. */
export function familiesOf(scopes: readonly ScopeMetrics[]): Family[] {
  const all = scopes.flatMap(({ scope, metrics }) =>
    metrics.map((data) => ({ scope: scope.name, data })),
  );
  const byName = groupBy(all, ({ data }) => [`${typeOf(data)} ${nameOf(data)}`]);
  return [...byName.values()].map((sameName) => {
    // The SDK gives them in the order in which their callbacks end.
    const { data } = sameName.sort((a, b) => (a.scope < b.scope ? -1 : 1))[0]!;
    const samples = sameName.flatMap(({ scope, data: { dataPoints } }) =>
      dataPoints.flatMap((point) =>
        samplesOf(point, sameName.length > 1 ? { otel_scope_name: scope } : {}),
      ),
    );
    const { description: help, valueType } = data.descriptor;
    const isWhole = valueType.valueOf() === WHOLE_NUMBERS;
    return {
      name: nameOf(data),
      help,
      type: typeOf(data),
      samples,
      ...(isWhole && { decimals: 0 }),
    };
  });
}

function typeOf(data: MetricData): MetricType {
  if (data.dataPointType === DataPointType.SUM) return data.isMonotonic ? "counter" : "gauge";
  return data.dataPointType === DataPointType.GAUGE ? "gauge" : "histogram";
}

function nameOf(data: MetricData): string {
  return metricName(data.descriptor.name, data.descriptor.unit, typeOf(data));
}

function samplesOf({ attributes, value }: Point, scope: Labels): Sample[] {
  const labels = { ...labelsOf(attributes), ...scope };
  if (typeof value === "number") return [{ labels, value }];
  // The label `le` marks a bucket, so an attribute of that name is renamed.
  const { le: own, ...others } = labels;
  const series = own === undefined ? others : { ...others, _le: own };
  // An exponential histogram's bounds move with its values, so they cannot be an index.
  const { boundaries = [], counts = [] } = "buckets" in value ? value.buckets : {};
  let below = 0;
  const buckets = boundaries
    .map((le, at) => ({ labels: { ...series, le }, value: (below += counts[at]!) }))
    .filter(({ labels: { le } }) => Number.isFinite(le));
  return [
    { labels: series, metricName: "_count", value: value.count },
    { labels: series, metricName: "_sum", value: value.sum ?? NaN },
    ...buckets,
    { labels: { ...series, le: "+Inf" }, value: value.count },
  ];
}

/** The values of keys that give the same name are joined, in the keys' order. */
function labelsOf(attributes: Point["attributes"]): Labels {
  const labels = new Map<string, string>();
  for (const key of Object.keys(attributes).sort()) {
    const [name, given] = [labelName(key), attributes[key]];
    if (given === undefined) continue;
    const text = typeof given === "object" ? JSON.stringify(given) : String(given);
    labels.set(name, labels.has(name) ? `${labels.get(name)};${text}` : text);
  }
  return Object.fromEntries(labels);
}
