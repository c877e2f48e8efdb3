// Observed gauges are read with delta temporality. If a view makes one a sum, the SDK gives only its
// change since the last collection, so the changes are added up again here.
import {
  AggregationTemporality,
  DataPointType,
  type MetricData,
  type ScopeMetrics,
} from "@opentelemetry/sdk-metrics";

export class RunningTotals {
  /** By series. The SDK has a limit on their number. */
  readonly #totals = new Map<string, number>();

  apply(scopes: readonly ScopeMetrics[]): ScopeMetrics[] {
    return scopes.map(({ scope, metrics }) => ({
      scope,
      metrics: metrics.map((data) => this.#cumulative(data, [scope.name, scope.version])),
    }));
  }

  #cumulative(data: MetricData, scope: unknown): MetricData {
    const isDelta = data.aggregationTemporality === AggregationTemporality.DELTA;
    if (!isDelta || data.dataPointType !== DataPointType.SUM) return data;
    const dataPoints = data.dataPoints.map((point) => {
      const attributes = Object.entries(point.attributes).sort();
      const key = JSON.stringify([scope, data.descriptor.name, attributes]);
      const value = (this.#totals.get(key) ?? 0) + point.value;
      this.#totals.set(key, value);
      return { ...point, value };
    });
    return { ...data, dataPoints };
  }
}
