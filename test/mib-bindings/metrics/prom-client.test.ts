import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { serveMetrics } from "mibwright/prometheus";
import client from "prom-client";
import { Snapshots } from "../../../mib-bindings/metrics/snapshots.js";
import { newAgent, RawManager } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { failureOf, newFile, OID, service } from "./service.js";

describe("serveMetrics", () => {
  needs("snmpbulkwalk", "snmpwalk");

  it("serves counters as Counter64, and seconds as microseconds", async () => {
    const { walk } = await service((add) => {
      add("Counter", "orders_total").inc(2 ** 53 - 1);
      add("Counter", "cpu_seconds_total").inc(0.29);
    });
    expect(await walk("-Os")).to.eql({
      "shopServed.0": "= Gauge32: 2",
      "shopOrdersTotal.0": "= Counter64: 9007199254740991",
      "shopOrdersTotalText.0": "= STRING: 9007199254740991",
      "shopCpuSecondsTotal.0": "= Counter64: 290000 x 1e-6",
      "shopCpuSecondsTotalText.0": "= STRING: 0.29",
    });
  });

  it("keeps a gauge's sign and fraction, and leaves out a number that cannot carry it", async () => {
    const values = { cold: -12.3456, most: 2147483.647, big: 2147483.648, none: NaN, deep: -1e9 };
    const { walk, messages } = await service((add) => {
      const gauge = add("Gauge", "g", { labelNames: ["k"] });
      for (const [k, value] of Object.entries({ ...values, vast: 1e30, inf: Infinity }))
        gauge.set({ k }, value);
    });
    const all = await walk("-OqsU");
    const of = (k) => ["", "HC", "Text"].map((ending) => all[`shopG${ending}."${k}"`]);
    expect(of("cold")).to.eql(["-12.346", undefined, "-12.3456"]);
    expect(of("most")).to.eql(["2147483.647", "2147483647", "2147483.647"]);
    expect(of("big")).to.eql([undefined, "2147483648", "2147483.648"]);
    expect(of("none")).to.eql([undefined, undefined, "NaN"]);
    expect(of("deep")).to.eql([undefined, undefined, "-1000000000"]);
    expect(of("vast")).to.eql([undefined, undefined, "1e+30"]);
    expect(of("inf")).to.eql([undefined, undefined, "+Inf"]);
    expect(messages()).to.eql([
      "g: a value has outgrown shopG, which ends at 2147483.647; poll shopGHC",
      "g: a value fits none of its numbers, and is served only as text",
    ]);
  });

  it("takes the scale that the user chooses", async () => {
    const { walk } = await service((add) => add("Counter", "cost_total").inc(1.25), {
      decimals: { cost_total: 2 },
    });
    expect(await walk()).to.include({ "shopCostTotal.0": "125 x 1e-2" });
  });

  it("gives histograms and summaries their count, sum, and buckets or quantiles", async () => {
    const { walk } = await service((add) => {
      const histogram = add("Histogram", "h", { labelNames: ["b", "a"], buckets: [0.5, 2] });
      for (const value of [0.25, 1, 7]) histogram.observe({ a: "x", b: 404 }, value);
      add("Summary", "s", { percentiles: [0.5] }).observe(1.5);
    });
    expect(await walk("-OqsU")).to.include({
      'shopHCount."x"."404"': "3",
      'shopHSum."x"."404"': "8250",
      'shopHBLabel."x"."404"': "404",
      'shopHBucket."x"."404"."0.5"': "1",
      'shopHBucket."x"."404"."2"': "2",
      'shopHBucket."x"."404"."+Inf"': "3",
      "shopSCount.0": "1",
      "shopSSumText.0": "1.5",
      'shopSQuantile."0.5"': "1.500",
    });
  });

  it("keeps series apart whose labels are too long for an OID, or missing", async () => {
    const routes = ["a", "b"].map((last) => "/long".repeat(60) + last);
    const { walk, messages } = await service((add) => {
      const counter = add("Counter", "c", { labelNames: ["route"] });
      routes.forEach((route, at) => counter.inc({ route }, at + 1));
      counter.inc(9);
    });
    const all = await walk();
    routes.forEach((route, at) => {
      const key = `"${route.slice(0, 101)}~${hash("sha256", route).slice(0, 12)}"`;
      expect(all).to.include({ [`shopC.${key}`]: `${at + 1}`, [`shopCRouteLabel.${key}`]: route });
    });
    expect(all).to.include({ 'shopC.""': "9" });
    expect(messages()).to.eql([]);
  });

  it("serves a label in any script, and cuts one past 1,024 bytes between characters", async () => {
    const { agent } = await service((add) => {
      const counter = add("Counter", "c", { labelNames: ["city"] });
      for (const city of ["東京", "é".repeat(600)]) counter.inc({ city });
    });
    const found = await new RawManager(agent.port).walk(OID);
    const labels = found.filter(([oid]) => /\.4\.1\.11\./.test(oid));
    const [short, long] = labels.map(([, data]) => Buffer.from(data).toString());
    expect(short).to.equal("東京");
    expect(long).to.match(/^é{505}~[\da-f]{12}$/);
  });

  it("indexes by one digest where the labels are too many for an OID", async () => {
    const labelNames = [..."abcdefghijkl"];
    const { walk } = await service((add) => {
      const counter = add("Counter", "c", { labelNames });
      counter.inc({ a: "1" }, 5);
      counter.inc({ l: "1" }, 6);
    });
    const all = await walk();
    const countWhere = (label) => {
      const instance = Object.keys(all).find((key) => key.includes(label) && all[key] === "1");
      return all[instance.replace(label, "")];
    };
    expect([countWhere("ALabel"), countWhere("LLabel")]).to.eql(["5", "6"]);
  });

  it("reports two series that mean the same", async () => {
    const { walk, messages } = await service((add) => {
      const gauge = add("Gauge", "g", { labelNames: ["k"] });
      gauge.set(1);
      gauge.set({ k: "" }, 2);
    });
    expect(await walk()).to.include({ 'shopGText.""': "1" });
    expect(messages()).to.eql(["g: two series have the same labels; the first is served"]);
  });

  it("numbers names that collapse into one", async () => {
    const { walk } = await service((add) =>
      ["a_b_text", "a_b", "aB", "a:b", "served"].forEach((name, at) => add("Gauge", name).set(at)),
    );
    expect(await walk()).to.include({
      "shopABText.0": "3",
      "shopAB2Text.0": "2",
      "shopAB3Text.0": "1",
      "shopABText2Text.0": "0",
      "shopServed2Text.0": "4",
    });
  });

  it("serves the default metrics as they come", async () => {
    const { walk, registry, messages } = await service((_, register) => {
      register.setDefaultLabels({ app: "shop" });
      client.collectDefaultMetrics({ register });
    });
    const all = await walk("-OqsU");
    expect(all["shopServed.0"]).to.equal(String(registry.getMetricsAsArray().length));
    expect(all["shopProcessResidentMemoryBytesHC.0"] / process.memoryUsage.rss()).within(0.5, 2);
    expect(all["shopProcessCpuUserSecondsTotal.0"]).to.match(/^[1-9]\d+$/);
    const startedAt = Date.now() / 1000 - process.uptime();
    expect(Number(all["shopProcessStartTimeSecondsHC.0"])).to.be.closeTo(startedAt, 5);
    expect(Object.values(all)).to.include(process.version);
    expect(messages()).to.eql([]);
  });

  it("collects once for a walk, and again for a later one", async () => {
    let collections = 0;
    const { walk } = await service(
      (add) => {
        const gauge = add("Gauge", "g", { labelNames: ["k"], collect: () => void collections++ });
        for (let k = 0; k < 100; k++) gauge.set({ k }, k);
        for (let n = 0; n < 20; n++) add("Counter", `c${n}`);
      },
      { maxAge: 60_000 },
    );
    collections = 0;
    expect(Object.keys(await walk("-Oqs", "snmpwalk"))).to.have.length(441);
    expect(collections).to.equal(1);

    const later = await service((add) => add("Counter", "c"));
    await later.walk();
    later.registry.getSingleMetric("c").inc();
    await until(async () => (await later.walk())["shopC.0"] === "1");
  });

  it("keeps to one collection past its age while a walk moves forward", async () => {
    let collections = 0;
    const snapshots = new Snapshots(async () => new Map([[++collections, { samples: [] }]]), 0);
    for (const place of [
      [0, 0],
      [5, 1],
      [5, 4],
      [9, 1],
    ]) {
      await snapshots.at(place);
      await sleep(1);
    }
    expect(collections).to.equal(1);
    await snapshots.at([9, 1]);
    expect(collections).to.equal(2);
  });

  it("leaves out a metric whose collect throws or hangs, and reports it once", async () => {
    let calls = 0;
    const { walk, messages } = await service((add) => {
      add("Gauge", "broken", { collect: () => Promise.reject(new Error("no database")) });
      add("Gauge", "hung", { collect: () => new Promise(() => calls++) });
      add("Counter", "sound").inc();
    });
    expect(await walk()).to.include({ "shopServed.0": "1", "shopSound.0": "1" });
    expect(calls).to.equal(1);
    expect(messages()).to.eql([
      "broken: it is left out: no database",
      "hung: it is left out: no answer within 2000 ms",
    ]);
  });

  it("finds a metric registered after start, and drops one that is removed", async () => {
    const { walk, add, registry, file } = await service((add) => add("Counter", "early"), {
      maxAge: 0,
    });
    add("Counter", "late").inc(4);
    registry.removeSingleMetric("early");
    await walk("-Oqn");
    expect(readFileSync(file, "utf8")).to.include("shopLate OBJECT-TYPE");
    expect(await walk()).to.eql({ "shopServed.0": "1", "shopLate.0": "4", "shopLateText.0": "4" });
  });

  it("records at start what was registered since the call", async () => {
    const [{ agent }, registry, file] = [newAgent(), new client.Registry(), newFile()];
    await serveMetrics(agent, registry, { oid: OID, file });
    new client.Counter({ name: "late", help: "Late.", registers: [registry] });
    await agent.start();
    await until(() => readFileSync(file, "utf8").includes("shopLate OBJECT-TYPE"));
  });

  it("keeps a counter's OID when an OpenMetrics scrape renames it", async () => {
    const { walk, registry, metrics } = await service((add, registry) => {
      registry.setContentType(client.openMetricsContentType);
      add("Counter", "orders_total").inc();
    });
    const before = await walk("-Oqn");
    await registry.metrics();
    await metrics.refresh();
    expect(await walk("-Oqn")).to.eql(before);
  });

  it("keeps a counter that an OpenMetrics registry shares and renames", async () => {
    const other = new client.Registry(client.openMetricsContentType);
    const { walk, metrics } = await service((add) => {
      other.registerMetric(add("Counter", "orders_total"));
      other.registerMetric(add("Counter", "plain"));
    });
    const before = await walk("-Oqn");
    await other.metrics();
    await metrics.refresh();
    expect(await walk("-Oqn")).to.eql(before);
  });

  it("shows a stall of the event loop to a poll and to the next scrape alike", async () => {
    const { walk, registry } = await service((_, register) =>
      client.collectDefaultMetrics({ register, prefix: "my_", labels: { pod: "a" } }),
    );
    await sleep(50);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    await sleep(50);
    expect(Number((await walk())['shopMyNodejsEventloopLagMaxSeconds."a"'])).to.be.above(0.29);
    const [, scraped] = /^my_nodejs_eventloop_lag_max_seconds\S* (.*)/m.exec(
      await registry.metrics(),
    );
    expect(Number(scraped)).to.be.above(0.29);
  });

  it("can be withdrawn, and refuses to be served twice", async () => {
    const { agent, registry, metrics, file } = await service((add) => add("Counter", "c"));
    const manager = new RawManager(agent.port);
    expect(await failureOf(serveMetrics(agent, registry, { oid: OID, file }))).include(
      "shopServed",
    );
    expect(await manager.walk(OID)).to.have.length(3);
    metrics.withdraw();
    expect(await manager.walk(OID)).to.eql([]);
  });

  it("names a wrong argument", async () => {
    const [{ agent }, registry, file] = [newAgent(), new client.Registry(), newFile()];
    const failure = (given, options) => failureOf(serveMetrics(agent, given, options));
    expect(await failure(client, { oid: OID, file })).to.include("expected a prom-client registry");
    expect(await failure(registry, { oid: "shop", file })).to.include("oid: expected an OID");
    expect(await failure(registry, { oid: `1${".1".repeat(64)}`, file })).to.include("at most 64");
    expect(await failure(registry, { oid: OID })).to.include("file: ");
    expect(await failure(registry, { oid: OID, file, decimals: { a: 10 } })).include("decimals.a");
  });
});
