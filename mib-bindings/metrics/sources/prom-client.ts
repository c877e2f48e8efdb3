// Reads a registry of prom-client, or of its successor @prometheus-io/client.
import { guarded } from "../guarded.js";
import { type Family, labelsIn, type ReportProblem, type Sample, type Source } from "../source.js";
import { Workers } from "./cluster.js";
import { EventLoopLag } from "./event-loop-lag.js";
import { prometheusType } from "./exposition.js";

/** A registry of prom-client 14.1.1 or later, or of @prometheus-io/client. */
export interface MetricsRegistry {
  getMetricsAsArray(): readonly { readonly name: string }[];
  readonly contentType?: string;
}

interface Registry extends MetricsRegistry {
  getSingleMetric?(name: string): unknown;
}

/** What prom-client's metrics have, though its types do not say so. */
interface Metric {
  readonly name: string;
  readonly help: string;
  readonly labelNames?: readonly string[];
  get(): Promise<{ name: string; help?: string; type?: string; values?: readonly Sample[] }>;
}

export class RegistrySource implements Source {
  readonly #seen = new WeakSet<object>();
  readonly #readers = new WeakMap<Metric, () => Promise<Family | undefined>>();
  readonly #lag = new EventLoopLag();
  readonly #workers: Workers | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly report: ReportProblem,
    private readonly isIncluded: (name: string) => boolean,
  ) {
    this.#workers = Workers.of(registry, report);
  }

  get hasNewMetrics(): boolean {
    return this.registry.getMetricsAsArray().some((metric) => !this.#seen.has(metric));
  }

  /** Reads all together, even those excluded, since one metric's `collect` may set others. */
  async collect(): Promise<Family[]> {
    const metrics = this.registry.getMetricsAsArray() as readonly Metric[];
    for (const metric of metrics) this.#seen.add(metric);
    const lags = new Set(metrics.filter(EventLoopLag.standsFor));
    const [answers, workers = []] = await Promise.all([
      Promise.all(metrics.flatMap((metric) => (lags.has(metric) ? [] : this.#readerOf(metric)()))),
      this.#workers?.collect({ isAlone: metrics.length === 0 }),
    ]);
    const own = answers.filter((family) => family !== undefined);
    return [...own, ...this.#lag.collect([...lags], own), ...workers];
  }

  pause(): void {
    this.#lag.pause();
    this.#workers?.pause();
  }

  #readerOf(metric: Metric): () => Promise<Family | undefined> {
    const report: ReportProblem = (name, reason, cause) => {
      if (this.isIncluded(name)) this.report(name, reason, cause);
    };
    const reader =
      this.#readers.get(metric) ?? guarded(metric.name, () => this.#read(metric), report);
    this.#readers.set(metric, reader);
    return reader;
  }

  async #read(metric: Metric): Promise<Family> {
    const { name, help = "", type: given, values = [] } = await metric.get();
    const type = prometheusType(given);
    // Copied, because prom-client goes on counting in the same objects.
    const samples = values.map(({ value, labels, metricName }) => ({ value, labels, metricName }));
    return {
      name: type === "counter" ? this.#counterName(name, metric) : name,
      help,
      type,
      labels: [...(metric.labelNames ?? []), ...labelsIn(samples, type)],
      samples,
    };
  }

  /** A scrape of an OpenMetrics registry cuts `_total` off a counter's name, in every registry. */
  #counterName(name: string, metric: Metric): string {
    const { registry } = this;
    const whole = name.replace(/(_total)?$/, "_total");
    const isOpenMetrics = registry.contentType?.includes("openmetrics");
    return isOpenMetrics || registry.getSingleMetric?.(whole) === metric ? whole : name;
  }
}
