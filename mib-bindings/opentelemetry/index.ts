// OpenTelemetry's metrics over SNMP: `mibwright/opentelemetry`.
import {
  AggregationTemporality,
  AggregationType,
  InstrumentType,
  MetricReader,
  type MetricReaderOptions,
} from "@opentelemetry/sdk-metrics";
import { messageOf } from "../../support/errors.js";
import {
  type ReportProblem,
  type Family,
  type OpenSource,
  COLLECT_TIMEOUT,
} from "../metrics/source.js";
import { familiesOf } from "./families.js";
import { RunningTotals } from "./running-totals.js";

const SUBJECT = "SnmpMetricReader";

const isObservedGauge = (type: InstrumentType): boolean =>
  type === InstrumentType.OBSERVABLE_GAUGE || type === InstrumentType.OBSERVABLE_UP_DOWN_COUNTER;

/** A reader for a `MeterProvider`, which `serveMetrics` takes in place of a registry. */
export class SnmpMetricReader extends MetricReader {
  readonly [Symbol.toStringTag] = SUBJECT;
  readonly #totals = new RunningTotals();
  #isBound = false;

  /** Temporality is no option: an SNMP counter is cumulative. */
  constructor(options: Omit<MetricReaderOptions, "aggregationTemporalitySelector"> = {}) {
    super({
      aggregationSelector: (type) => ({
        type: isObservedGauge(type) ? AggregationType.LAST_VALUE : AggregationType.DEFAULT,
      }),
      ...options,
      // With cumulative temporality, the SDK repeats a series for ever after its last observation.
      aggregationTemporalitySelector: (type) =>
        isObservedGauge(type) ? AggregationTemporality.DELTA : AggregationTemporality.CUMULATIVE,
    });
  }

  /** @internal */
  readonly openSource: OpenSource = (report) => {
    let collections = 0;
    const collect = async (): Promise<Family[]> => {
      const isFirst = collections++ === 0;
      if (this.#isBound) return this.#collectFamilies(report);
      // At first the provider may be still to come.
      if (!isFirst) report(SUBJECT, "it has no metrics: put it among a MeterProvider's readers");
      return [];
    };
    return { hasNewMetrics: true, collect };
  };

  protected override onInitialized(): void {
    this.#isBound = true;
  }

  protected override async onForceFlush(): Promise<void> {}

  protected override async onShutdown(): Promise<void> {}

  async #collectFamilies(report: ReportProblem): Promise<Family[]> {
    try {
      const { resourceMetrics, errors } = await this.collect({ timeoutMillis: COLLECT_TIMEOUT });
      for (const cause of errors) report(SUBJECT, `a callback failed: ${messageOf(cause)}`, cause);
      return familiesOf(this.#totals.apply(resourceMetrics.scopeMetrics));
    } catch (cause) {
      report(SUBJECT, `it has no metrics: ${messageOf(cause)}`, cause);
      return [];
    }
  }
}
