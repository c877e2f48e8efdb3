import cluster from "node:cluster";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { serveMetrics } from "mibwright/metrics";
import client from "prom-client";
import { afterTest } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { serviceOf } from "./service.js";

function fork(env) {
  const exec = fileURLToPath(new URL("cluster-worker.js", import.meta.url));
  cluster.setupPrimary({ exec, execArgv: [], args: [] });
  const worker = cluster.fork(env);
  afterTest(() => worker.isDead() || (worker.process.kill() && once(worker, "exit")));
  return worker;
}

const hasSent = (worker, word) =>
  new Promise((resolve) => worker.on("message", (message) => message === word && resolve()));

describe("serveMetrics in a cluster's primary", () => {
  needs("snmpbulkwalk");

  it("serves the sums of workers that are still starting, beside its own metrics", async () => {
    const registry = new client.AggregatorRegistry();
    new client.Gauge({ name: "own", help: "Own.", registers: [registry] }).set(1);
    const workers = [fork(), fork()];
    const up = Promise.all(workers.map((worker) => hasSent(worker, "up")));
    const { walk, metrics } = await serviceOf(serveMetrics, registry);
    await up;
    await Promise.all(
      workers.map((worker) => worker.send({ city: "Oslo" }) && hasSent(worker, "done")),
    );
    await metrics.refresh();
    expect(await walk("-OqsU")).to.include({
      'shopOrdersTotal."Oslo"': "4",
      "shopWaitSumText.0": "1",
      'shopWaitBucket."1"': "2",
      "shopOwnText.0": "1",
    });
  });

  it("keeps the counts of a worker that ends, and adds those of its replacement", async () => {
    const start = async (...cities) => {
      const worker = fork();
      await hasSent(worker, "up");
      for (const city of cities) await (worker.send({ city }) && hasSent(worker, "done"));
      return worker;
    };
    const workers = await Promise.all([start("Oslo", "Rome"), start("Oslo")]);
    const registry = new client.AggregatorRegistry();
    const { walk, metrics } = await serviceOf(serveMetrics, registry);
    const counts = async () => {
      await metrics.refresh();
      const all = await walk("-OqsU");
      const names = ['shopOrdersTotal."Oslo"', 'shopOrdersTotal."Rome"', 'shopWaitBucket."1"'];
      return names.map((name) => Number(all[name]));
    };
    const end = (worker) => worker.process.kill("SIGKILL") && once(worker, "exit");
    expect(await counts()).to.eql([4, 2, 2]);
    await end(workers[0]);
    workers[0] = await start("Oslo");
    expect(await counts()).to.eql([6, 2, 3]);
    await Promise.all(workers.map(end));
    expect(await counts()).to.eql([6, 2, 3]);
  });

  it("shows a worker's stall to a poll and to a scrape, whichever comes first", async () => {
    const registry = new client.AggregatorRegistry();
    const worker = fork({ HAS_DEFAULTS: "1" });
    await hasSent(worker, "up");
    const { walk, metrics, messages } = await serviceOf(serveMetrics, registry);
    const poll = async () => Number((await walk())['shopNodejsEventloopLagMaxSeconds."a"']);
    const scrape = async () =>
      Number(/^nodejs_eventloop_lag_max_seconds\S* (.*)/m.exec(await registry.clusterMetrics())[1]);
    await (worker.send({ stall: 150 }) && hasSent(worker, "done"));
    await metrics.refresh();
    await metrics.refresh();
    expect(await scrape()).to.be.above(0.14);
    await (worker.send({ stall: 300 }) && hasSent(worker, "done"));
    expect(await scrape()).to.be.above(0.29);
    expect(await poll()).to.be.above(0.29);
    expect(messages()).to.eql([]);
  });

  it("says so if there are no workers, or one does not answer", async () => {
    const { metrics, messages } = await serviceOf(serveMetrics, new client.AggregatorRegistry());
    await metrics.refresh();
    expect(messages().join()).to.include("call serveMetrics in the primary");
    await hasSent(fork({ IS_DEAF: "1" }), "up");
    await metrics.refresh();
    await until(() => messages().join().includes("each must call `new AggregatorRegistry()`"));
  });
});
