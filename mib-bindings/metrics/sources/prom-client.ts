// Reads a prom-client registry.
import { type ReportProblem, type Family, labelsIn, type Sample, type Source } from "../source.js";
import { Asker } from "../guarded.js";
import { type Aggregator, pollerOf } from "./cluster-lag.js";
import { Cluster } from "./cluster.js";
import { EventLoopLag } from "./event-loop-lag.js";
import { prometheusType } from "./exposition.js";

/** A `Registry` or `AggregatorRegistry` of prom-client 14.1.1 or later. */
export interface MetricsRegistry {
  getMetricsAsArray(): readonly { readonly name: string }[];
  readonly contentType?: string;
}

interface Registry extends MetricsRegistry {
  getSingleMetric?(name: string): unknown;
}

const isAggregator = (registry: object): registry is Aggregator => "clusterMetrics" in registry;

/** What prom-client's metrics have, though its types do not say so. */
interface Metric {
  readonly name: string;
  readonly help: string;
  readonly labelNames?: readonly string[];
  get(): Promise<{ name: string; help?: string; type?: string; values?: readonly Sample[] }>;
}

/** Address space, of which Node reserves gigabytes. */
const VAST = /process_virtual_memory_bytes$/;

export class RegistrySource implements Source {
  readonly writer = "prometheus";
  readonly #met = new WeakSet<object>();
  readonly #lag = new EventLoopLag();
  readonly #asker: Asker<Metric>;
  readonly #cluster: Cluster | undefined;

  constructor(
    private readonly registry: Registry,
    complain: ReportProblem,
  ) {
    this.#asker = new Asker((metric) => this.#ask(metric), complain);
    if (isAggregator(registry)) this.#cluster = new Cluster(pollerOf(registry), complain);
  }

  get hasNewMetrics(): boolean {
    return this.registry.getMetricsAsArray().some((metric) => !this.#met.has(metric));
  }

  async collect(): Promise<Family[]> {
    const metrics = this.registry.getMetricsAsArray() as readonly Metric[];
    for (const metric of metrics) this.#met.add(metric);
    const lags = new Set(metrics.filter(EventLoopLag.standsFor));
    const [own, workers = []] = await Promise.all([
      this.#asker.askAll(metrics.filter((metric) => !lags.has(metric))),
      this.#cluster?.collect({ isAlone: metrics.length === 0 }),
    ]);
    const families = [...own, ...this.#lag.collect([...lags], own), ...workers];
    return families.map((family) => ({ ...family, isVast: VAST.test(family.name) }));
  }

  rest(): void {
    this.#lag.rest();
  }

  async #ask(metric: Metric): Promise<Family> {
    const { name, help = "", type: given, values = [] } = await metric.get();
    const type = prometheusType(given);
    // Copied, because prom-client goes on counting in the same objects.
    const samples = values.map((sample) => ({ ...sample }));
    return {
      name: type === "counter" ? this.#counterName(name, metric) : name,
      help,
      type,
      labels: [...(metric.labelNames ?? []), ...labelsIn(samples, type)],
      samples,
    };
  }

  /** A scrape of any OpenMetrics registry that has a counter cuts `_total` off its name, for all. */
  #counterName(name: string, metric: Metric): string {
    const { registry } = this;
    const whole = name.replace(/(_total)?$/, "_total");
    const isOpenMetrics = registry.contentType?.includes("openmetrics");
    return isOpenMetrics || registry.getSingleMetric?.(whole) === metric ? whole : name;
  }
}
