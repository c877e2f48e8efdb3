import { join } from "node:path";
import { serveMetrics, serveValues } from "mibwright/metrics";
import { Counter, Registry } from "prom-client";
import { scratchFolder } from "../../support/environment.js";
import { many, newAgent, ROOT, scattered, walk, whileRunning } from "./agents.js";

const MOST_METRICS = 2000;

/** Two starts: the first writes the MIB file, and the second reads it back. */
const servedTwice = (serve, source, count) => async () => {
  const options = { oid: ROOT, file: join(scratchFolder(), "SHOP-MIB.txt") };
  for (let start = 0; start < 2; start++) {
    const agent = newAgent();
    await serve(agent, source, options);
    await whileRunning(agent, () => walk(agent, count));
  }
};

function registryOf(metrics, series) {
  const registry = new Registry();
  for (let at = 0; at < metrics; at++) {
    const name = `orders_${at}_total`;
    const counter = new Counter({ name, help: name, labelNames: ["city"], registers: [registry] });
    many(series, (each) => counter.inc({ city: `c${scattered(each)}` }));
  }
  return registry;
}

export const METRICS = [
  {
    name: "Metrics: of prom-client",
    count: 100,
    most: MOST_METRICS,
    prepare: (count) => servedTwice(serveMetrics, registryOf(count, 1), count),
  },
  {
    name: "Metrics: plain values",
    count: 100,
    most: MOST_METRICS,
    prepare: (count) =>
      servedTwice(
        serveValues,
        Object.fromEntries(many(count, (at) => [`v${at}`, () => at])),
        count,
      ),
  },
  {
    name: "Series of a metric",
    count: 1000,
    prepare: (count) => servedTwice(serveMetrics, registryOf(1, count), count),
  },
];
