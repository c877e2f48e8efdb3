// `mibwright/prometheus`: the part of `mibwright/metrics` that a user of prom-client needs.
export { type MetricsOptions, type ServedMetrics, serveMetrics } from "../metrics/index.js";
