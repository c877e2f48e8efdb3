// The Prometheus client sums only the workers that run, so its counters fall when one ends, and a
// manager takes that for a wrap. This keeps each worker's last answer, and goes on counting it.
import cluster, { type Worker } from "node:cluster";
import type { Family, MetricType, Sample } from "../source.js";
import { prometheusType } from "./exposition.js";

/** Labels that name a worker make new series with each restart. Past this, the oldest are dropped. */
const MAX_SERIES = 100_000;

/** A metric as a worker sends it to the primary. */
interface WorkerMetric {
  readonly name: string;
  readonly help: string;
  readonly type: string;
  readonly aggregator?: string;
  readonly values: readonly Sample[];
}

interface Total {
  readonly family: Omit<Family, "samples">;
  readonly sample: Sample & { readonly value: number };
}

/** OpenMetrics text has a counter's name without its `_total`. */
const familyKey = ({ name, type }: Omit<Family, "samples">): string =>
  `${type} ${name.replace(/_total$/, "")}`;

function seriesKey(family: Omit<Family, "samples">, { labels = {}, metricName }: Sample): string {
  const pairs = Object.entries(labels).map(([label, value]) => [label, String(value)]);
  const part = family.type === "counter" ? "" : metricName;
  return JSON.stringify([familyKey(family), part, pairs.sort()]);
}

const isCumulative = (type: MetricType, { labels = {} }: Sample): boolean =>
  type === "summary" ? !("quantile" in labels) : type !== "gauge";

export class EndedWorkers {
  readonly #lastAnswers = new Map<Worker, readonly WorkerMetric[]>();
  /** By series. It is replaced and never changed, as a collection may still use the last one. */
  #totals: ReadonlyMap<string, Total> = new Map();

  listen(): void {
    this.stopListening();
    cluster.on("message", this.#onMessage).on("exit", this.#addEnded);
  }

  stopListening(): void {
    cluster.off("message", this.#onMessage).off("exit", this.#addEnded);
  }

  /** Returns a function that adds the counts of the workers that have ended by now. */
  totals(): (families: readonly Family[]) => Family[] {
    this.#addEnded();
    const totals = this.#totals;
    return (families) => (totals.size === 0 ? [...families] : withTotals(families, totals));
  }

  readonly #onMessage = (worker: Worker, message: unknown): void => {
    const { type, metrics } = Object(message) as { type?: unknown; metrics?: WorkerMetric[][] };
    const [, kind] = /^(?:prom-client|@prometheus-io\/client):(\w+)$/.exec(String(type)) ?? [];
    if (kind === "getMetricsRes" && metrics) this.#lastAnswers.set(worker, metrics.flat());
    // @prometheus-io/client itself keeps the counts of a worker that shuts down in order.
    if (kind === "goodbye") this.#lastAnswers.delete(worker);
  };

  readonly #addEnded = (): void => {
    const ended = [...this.#lastAnswers].filter(
      ([worker]) => !worker.isConnected() || worker.isDead(),
    );
    if (ended.length === 0) return;
    const totals = new Map(this.#totals);
    for (const [worker, metrics] of ended) {
      this.#lastAnswers.delete(worker);
      for (const metric of metrics) addMetric(totals, metric);
    }
    this.#totals = new Map([...totals].slice(-MAX_SERIES));
  };
}

function addMetric(totals: Map<string, Total>, metric: WorkerMetric): void {
  const { name, help, aggregator = "sum", values } = metric;
  if (aggregator !== "sum") return;
  const family = { name, help, type: prometheusType(metric.type) };
  for (const sample of values.filter((each) => isCumulative(family.type, each))) {
    const key = seriesKey(family, sample);
    const value = (totals.get(key)?.sample.value ?? 0) + Number(sample.value);
    totals.delete(key);
    totals.set(key, { family, sample: { ...sample, value } });
  }
}

function withTotals(families: readonly Family[], totals: ReadonlyMap<string, Total>): Family[] {
  const rest = new Map(totals);
  const sums = families.map((family) => ({
    ...family,
    samples: family.samples.map((sample): Sample => {
      const key = seriesKey(family, sample);
      const total = rest.get(key);
      rest.delete(key);
      return total ? { ...sample, value: Number(sample.value) + total.sample.value } : sample;
    }),
  }));
  // What is left are the series that no running worker has.
  const byKey = new Map(sums.map((family) => [familyKey(family), family]));
  for (const { family, sample } of rest.values()) {
    const known = byKey.get(familyKey(family));
    if (known) known.samples.push(sample);
    else byKey.set(familyKey(family), sums[sums.push({ ...family, samples: [sample] }) - 1]!);
  }
  return sums;
}
