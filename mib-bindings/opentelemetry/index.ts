// OpenTelemetry's metrics over SNMP: `mibwright/opentelemetry`.
import { MetricReader, type MetricReaderOptions } from "@opentelemetry/sdk-metrics";
import { messageOf } from "../../support/errors.js";
import {
  type ReportProblem,
  type Family,
  type OpenSource,
  COLLECT_TIMEOUT,
} from "../metrics/source.js";
import { familiesOf } from "./families.js";

const SUBJECT = "SnmpMetricReader";

/** A reader for a `MeterProvider`, which `serveMetrics` takes in place of a registry. */
export class SnmpMetricReader extends MetricReader {
  readonly [Symbol.toStringTag] = SUBJECT;
  #isBound = false;

  /** Temporality is no option: an SNMP counter is cumulative. */
  constructor(options: Omit<MetricReaderOptions, "aggregationTemporalitySelector"> = {}) {
    super({ ...options, aggregationTemporalitySelector: undefined });
  }

  /** @internal */
  readonly openSource: OpenSource = (complain) => {
    let collections = 0;
    const collect = async (): Promise<Family[]> => {
      const isFirst = collections++ === 0;
      if (this.#isBound) return this.#collectFamilies(complain);
      // At first the provider may be still to come.
      if (!isFirst) complain(SUBJECT, "it has no metrics: put it among a MeterProvider's readers");
      return [];
    };
    return { writer: "metrics", hasNewMetrics: true, collect };
  };

  protected override onInitialized(): void {
    this.#isBound = true;
  }

  protected override async onForceFlush(): Promise<void> {}

  protected override async onShutdown(): Promise<void> {}

  async #collectFamilies(complain: ReportProblem): Promise<Family[]> {
    try {
      const { resourceMetrics, errors } = await this.collect({ timeoutMillis: COLLECT_TIMEOUT });
      for (const cause of errors)
        complain(SUBJECT, `a callback failed: ${messageOf(cause)}`, cause);
      return familiesOf(resourceMetrics.scopeMetrics);
    } catch (cause) {
      complain(SUBJECT, `it has no metrics: ${messageOf(cause)}`, cause);
      return [];
    }
  }
}
