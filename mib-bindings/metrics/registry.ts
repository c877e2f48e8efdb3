// Reads a prom-client registry.
import { messageOf } from "../../support/errors.js";

/** A `Registry` of prom-client 14 or later. */
export interface MetricsRegistry {
  getMetricsAsArray(): readonly { readonly name: string }[];
  readonly contentType?: string;
}

export const METRIC_TYPES = ["counter", "gauge", "histogram", "summary"] as const;
export type MetricType = (typeof METRIC_TYPES)[number];

/** The label that tells a series' buckets or quantiles apart. */
export const BOUND_LABELS: Partial<Record<MetricType, string>> = {
  histogram: "le",
  summary: "quantile",
};

export interface Sample {
  readonly value: unknown;
  readonly labels?: Readonly<Record<string, string | number | undefined>>;
  /** Ends in `_count`, `_sum` or `_bucket`, for those parts of a histogram or summary. */
  readonly metricName?: string;
}

/** One metric, with its samples at one time. */
export interface Family {
  readonly name: string;
  readonly help: string;
  readonly type: MetricType;
  /** Sorted, so that the order in which they were declared changes no OID. */
  readonly labels: readonly string[];
  readonly samples: readonly Sample[];
}

/** What prom-client's metrics have, though its types do not say so. */
interface Metric {
  readonly name: string;
  readonly labelNames?: readonly string[];
  get(): Promise<{ name: string; help?: string; type?: string; values?: readonly Sample[] }>;
}

/** Tells the program of a fault in one metric. */
export type Complain = (metric: string, fault: string, cause?: unknown) => void;

/** Less than the time that the agent gives a handler by default. */
const PATIENCE = 2000;

export class Collector {
  /** A metric is not asked again while it owes an answer. */
  readonly #owing = new WeakSet<Metric>();
  readonly #met = new WeakSet<object>();

  constructor(
    private readonly registry: MetricsRegistry,
    private readonly complain: Complain,
  ) {}

  get hasNewMetrics(): boolean {
    return this.registry.getMetricsAsArray().some((metric) => !this.#met.has(metric));
  }

  /**
   * Asks all metrics together, since one's `collect` may set others, as in the default metrics. One
   * that fails or is late is left out.
   */
  async collect(): Promise<Family[]> {
    const metrics = this.registry.getMetricsAsArray() as readonly Metric[];
    const asked = metrics.filter((metric) => !this.#owing.has(metric));
    if (asked.length === 0) return [];
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, PATIENCE, new Error(`no answer within ${PATIENCE} ms`));
    });
    const families = asked.map((metric) =>
      Promise.race([this.#ask(metric), late]).catch((cause: unknown) => {
        this.complain(metric.name, `it is left out: ${messageOf(cause)}`, cause);
        return [];
      }),
    );
    return (await Promise.all(families).finally(() => clearTimeout(timer))).flat();
  }

  async #ask(metric: Metric): Promise<Family> {
    this.#met.add(metric);
    this.#owing.add(metric);
    try {
      const { name, help = "", type: given, values = [] } = await metric.get();
      const type = METRIC_TYPES.find((known) => known === given) ?? "gauge";
      const labels = new Set(metric.labelNames);
      // Copied, because prom-client goes on counting in the same objects.
      const samples = values.map((sample) => {
        for (const label in sample.labels) labels.add(label);
        return { ...sample };
      });
      labels.delete(BOUND_LABELS[type] ?? "");
      return {
        name: this.#exposedName(name, type),
        help,
        type,
        labels: [...labels].sort(),
        samples,
      };
    } finally {
      this.#owing.delete(metric);
    }
  }

  /** An OpenMetrics registry cuts `_total` off its counters' names at its first scrape. */
  #exposedName(name: string, type: MetricType): string {
    const isOpenMetrics = this.registry.contentType?.includes("openmetrics");
    return isOpenMetrics && type === "counter" ? name.replace(/(_total)?$/, "_total") : name;
  }
}
