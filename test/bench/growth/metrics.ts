import assert from "node:assert/strict";
import { join } from "node:path";
import { serveMetrics, serveValues } from "mibwright/metrics";
import { Counter, Registry } from "prom-client";
import { scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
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

const raisedAndCleared = (count) => async () => {
  const targets = [{ address: `udp:127.0.0.1:${await freePort()}`, community: "public" }];
  const agent = newAgent({ state: scratchFolder(), targets });
  const alarms = { diskFull: { severity: "major" } };
  const file = join(scratchFolder(), "SHOP-MIB.txt");
  const shop = await serveValues(agent, {}, { oid: ROOT, file, alarms });
  await whileRunning(agent, () => {
    many(count, (at) => shop.raise("diskFull", { resource: `/disk/${scattered(at)}` }));
    assert.equal(shop.activeAlarms().length, count);
    many(count, (at) => shop.clear("diskFull", { resource: `/disk/${scattered(at)}` }));
  });
  assert.ok(agent.counters.snmpOutTraps >= 2 * count);
};

export const METRICS = [
  { name: "Alarms: raised and cleared", count: 1000, most: 10_000, prepare: raisedAndCleared },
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
