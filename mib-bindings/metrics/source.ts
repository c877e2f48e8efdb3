// What the bridge asks of a source of metrics, be it prom-client, OpenTelemetry or plain values.

export const METRIC_TYPES = [
  "counter",
  "gauge",
  "histogram",
  "summary",
  "text",
  "boolean",
] as const;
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
  /** Absent where the source declares none, so that only the samples tell. */
  readonly labels?: readonly string[];
  /** Absent where the scale follows from the name. */
  readonly decimals?: number;
  /** Its value is past 32 bits as a rule, so the program is not warned of that. */
  readonly isVast?: boolean;
  readonly samples: readonly Sample[];
}

/** Tells the program of a fault in one metric. */
export type ReportProblem = (metric: string, fault: string, cause?: unknown) => void;

/** The entry point that a MIB file names as its writer. A file keeps the first, so that its bytes do not change. */
export type Writer = "prometheus" | "metrics";

export interface Source {
  readonly writer: Writer;
  /** Whether a collection might find a metric that the last one did not. */
  readonly hasNewMetrics: boolean;
  /** Leaves out what fails, and complains of it. */
  collect(): Promise<Family[]>;
  /** Stops what it runs between collections. The next one starts that again. */
  rest?(): void;
}

export type OpenSource = (complain: ReportProblem) => Source;

/** How long a source waits for values: less than the agent gives a handler by default. */
export const COLLECT_TIMEOUT = 2000;

/** The names of the labels that samples have, but for a bucket's or a quantile's own. */
export function labelsIn(samples: readonly Sample[], type: MetricType): string[] {
  const names = new Set<string>();
  for (const { labels } of samples) for (const name in labels) names.add(name);
  return [...names].filter((name) => name !== BOUND_LABELS[type]);
}
