// prom-client resets its record of the event loop's lag whenever it is read, so a poll would hide a
// stall from the next scrape. Its gauges are therefore never read, and are measured again here.
import { type IntervalHistogram, monitorEventLoopDelay } from "node:perf_hooks";
import type { Family } from "../source.js";

interface Gauge {
  readonly name: string;
  readonly help: string;
  readonly labelNames?: readonly string[];
}

const NAME = /^(.*)nodejs_eventloop_lag_(?:(min|max|mean|stddev|p50|p90|p99)_)?seconds$/;

export class EventLoopLag {
  #delays: IntervalHistogram | undefined;
  /** In nanoseconds, by the word in the gauge's name. */
  readonly #figures: Record<string, number> = {};

  static readonly standsFor = ({ name }: Gauge): boolean => NAME.test(name);

  /** The gauges' label values are copied from another default metric, among `others`. */
  collect(gauges: readonly Gauge[], others: readonly Family[]): Family[] {
    if (gauges.length === 0) return [];
    this.#measure();
    const samplesByName = new Map(others.map(({ name, samples }) => [name, samples]));
    return gauges.map(({ name, help, labelNames = [] }) => {
      const [, prefix, figure = "latest"] = NAME.exec(name)!;
      const labels = samplesByName.get(`${prefix}process_start_time_seconds`)?.[0]?.labels;
      const value = (this.#figures[figure] ?? 0) / 1e9;
      return { name, help, type: "gauge", labels: labelNames, samples: [{ value, labels }] };
    });
  }

  pause(): void {
    this.#delays?.disable();
  }

  #measure(): void {
    const delays = (this.#delays ??= monitorEventLoopDelay());
    delays.enable();
    const start = performance.now();
    setImmediate(() => (this.#figures.latest = Math.round((performance.now() - start) * 1e6)));
    if (delays.count === 0) return;
    const { min, max, mean, stddev } = delays;
    const [p50, p90, p99] = [50, 90, 99].map((rank) => delays.percentile(rank));
    Object.assign(this.#figures, { min, max, mean, stddev, p50, p90, p99 });
    delays.reset();
  }
}
