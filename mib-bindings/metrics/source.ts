// What a source of metrics provides, be it prom-client, OpenTelemetry or a program's own values.
import type { Definition } from "./mib/entry.js";
import type { ValueLeaf } from "./mib/layout.js";
import type { UntypedServed } from "./serve-layouts.js";

export type MetricType = "counter" | "gauge" | "histogram" | "summary";

/** The label that tells a series' buckets or quantiles apart. */
export const BOUND_LABELS: Partial<Record<string, string>> = {
  histogram: "le",
  summary: "quantile",
};

export interface Sample {
  /** Undefined for a missing cell. */
  readonly value: unknown;
  readonly labels?: Readonly<Record<string, string | number | undefined>>;
  /** Ends in `_count`, `_sum` or `_bucket`, for those parts of a histogram or summary. */
  readonly metricName?: string;
}

/** One metric of a registry, with its samples at one time. */
export interface Family {
  readonly name: string;
  readonly help: string;
  readonly type: MetricType;
  /** Absent where the source declares no labels, so that only the samples show them. */
  readonly labels?: readonly string[];
  /** Absent where the scale follows from the name. */
  readonly decimals?: number;
  readonly samples: readonly Sample[];
}

/** A definition for the MIB file, with its samples at one time. */
export interface Metric extends Definition {
  /** Absent if it could not be read. A table's columns have one for each row, in the same order. */
  readonly samples?: readonly Sample[];
  /** Nobody chose its scale of 0, so a value with a fraction is left out instead of rounded. */
  readonly isWhole?: boolean;
  /** Its value usually exceeds 32 bits, so that is not reported. */
  readonly isLarge?: boolean;
  /** For a value that can be written: serves its main object, which then needs no samples. */
  readonly serveMain?: ServeMain;
}

/** `serve` takes a scalar's handler. `onChange` must be called after each write. */
export type ServeMain = (
  leaf: ValueLeaf,
  serve: (handler: object) => UntypedServed,
  onChange: () => void,
) => void;

/** Reports a problem with one metric. */
export type ReportProblem = (metric: string, reason: string, cause?: unknown) => void;

export interface Source {
  /** Whether a collection might find a metric that the last one did not. */
  readonly hasNewMetrics: boolean;
  /** Leaves out what fails, and reports it. */
  collect(): Promise<Family[]>;
  /** Stops what it runs between collections. The next one starts that again. */
  pause?(): void;
}

/** `isIncluded` says whether the metric of a name will be served. */
export type OpenSource = (report: ReportProblem, isIncluded: (name: string) => boolean) => Source;

/** How long a source waits for values, in milliseconds: less than the default `handlerTimeout`. */
export const COLLECT_TIMEOUT = 2000;

/** The names of the labels that samples have, except for a bucket's or a quantile's own. */
export function labelsIn(samples: readonly Sample[], type: MetricType): string[] {
  const names = new Set<string>();
  for (const { labels } of samples) for (const name in labels) names.add(name);
  return [...names].filter((name) => name !== BOUND_LABELS[type]);
}
