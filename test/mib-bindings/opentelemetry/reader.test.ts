import { readFileSync } from "node:fs";
import { ValueType } from "@opentelemetry/api";
import { AggregationType, MeterProvider } from "@opentelemetry/sdk-metrics";
import { expect } from "chai";
import { serveMetrics } from "mibwright/metrics";
import { SnmpMetricReader } from "mibwright/opentelemetry";
import { metricName } from "../../../mib-bindings/opentelemetry/names.js";
import { needs } from "../../support/environment.js";
import { expectClean, OID, service as promService, serviceOf } from "../metrics/service.js";

async function service(define, { views, ...options } = {}) {
  const reader = new SnmpMetricReader();
  const provider = new MeterProvider({ readers: [reader], views });
  const made = define(provider.getMeter("shop"), provider);
  return { made, provider, ...(await serviceOf(serveMetrics, reader, options)) };
}

describe("SnmpMetricReader", () => {
  needs("snmpbulkwalk", "smilint");

  it("gives the OIDs and values that the same metrics have from prom-client", async () => {
    const otel = await service((meter) => {
      meter.createCounter("orders").add(2, { "http.route": "/a", code: 200 });
      meter.createUpDownCounter("open").add(-1.5);
      meter.createObservableGauge("heap", { unit: "By" }).addCallback((to) => to.observe(4096));
      const advice = { explicitBucketBoundaries: [0.5, 2] };
      const wait = meter.createHistogram("wait", { unit: "s", advice });
      for (const value of [0.25, 1, 7]) wait.record(value, { ok: true });
    });
    const prom = await promService((add) => {
      const labels = { http_route: "/a", code: 200 };
      add("Counter", "orders_total", { labelNames: Object.keys(labels) }).inc(labels, 2);
      add("Gauge", "open").set(-1.5);
      add("Gauge", "heap_bytes").set(4096);
      const wait = add("Histogram", "wait_seconds", { labelNames: ["ok"], buckets: [0.5, 2] });
      for (const value of [0.25, 1, 7]) wait.observe({ ok: "true" }, value);
    });
    expect(await otel.walk("-Oqn")).to.eql(await prom.walk("-Oqn"));
    expect(await otel.walk()).to.include({ 'shopWaitSecondsBucket."true"."2"': "2" });
    expect(otel.messages()).to.eql([]);
    await expectClean(otel.file);
  });

  it("moves no series when another brings a new attribute, nor after a restart", async () => {
    const first = await service((meter) => meter.createCounter("c"), { maxAge: 0 });
    const seen = {};
    const attributes = [{ a: "1" }, { a: "1", b: "2" }, { b: "3" }, { z: "4" }, {}];
    for (const [at, each] of attributes.entries()) {
      first.made.add(at + 1, each);
      await first.metrics.refresh();
      const now = await first.walk("-Oqn");
      delete now[`.${OID}.1.0`];
      expect(now).to.include(seen);
      Object.assign(seen, now);
    }
    expect(await first.walk()).to.include({ 'shopCTotal."1"': "1", 'shopCTotal2.""."3"': "3" });
    const recorded = readFileSync(first.file, "utf8");
    const define = (meter) =>
      attributes.forEach((each, at) => meter.createCounter("c").add(at + 1, each));
    expect(await (await service(define, { file: first.file })).walk("-Oqn")).to.include(seen);
    expect(readFileSync(first.file, "utf8")).to.equal(recorded);
  });

  it("serves whole numbers, exponential histograms, odd attributes and meters that share a name", async () => {
    const views = [
      { instrumentName: "e", aggregation: { type: AggregationType.EXPONENTIAL_HISTOGRAM } },
    ];
    const { walk, messages } = await service(
      (meter, provider) => {
        meter.createGauge("whole", { valueType: ValueType.INT }).record(3_000_000);
        meter.createHistogram("e").record(1.5, { le: "x" });
        meter.createCounter("odd").add(1, { "a.b": 1, a_b: [2] });
        meter.createCounter("shared").add(1);
        provider.getMeter("db").createCounter("shared").add(2);
      },
      { views },
    );
    expect(await walk()).to.include({
      "shopWhole.0": "3000000",
      'shopESumText."x"': "1.5",
      'shopEBucket."x"."+Inf"': "1",
      'shopOddTotal."1;[2]"': "1",
      'shopSharedTotal."shop"': "1",
      'shopSharedTotal."db"': "2",
    });
    expect(messages()).to.eql([]);
  });

  it("adds a unit to a name once", () => {
    const names = [
      ["cpu.time", "s", "counter", "cpu_time_seconds_total"],
      ["sent_bytes_total", "By", "counter", "sent_bytes_total"],
      ["cpu.use", "1", "gauge", "cpu_use_ratio"],
      ["requests", "{request}", "counter", "requests_total"],
      ["rate", "By/s", "gauge", "rate_bytes_per_second"],
    ];
    for (const [name, unit, type, wanted] of names)
      expect(metricName(name, unit, type)).to.equal(wanted);
  });

  it("reports a callback that fails, a shutdown, and a reader with no provider", async () => {
    const { walk, messages, provider, metrics } = await service((meter) => {
      meter.createObservableGauge("g").addCallback(() => Promise.reject(new Error("no database")));
      meter.createCounter("sound").add(1);
    });
    expect(await walk()).to.include({ "shopSoundTotal.0": "1" });
    await provider.shutdown();
    await metrics.refresh();
    expect(messages().join("\n")).to.match(/^.*a callback failed: no database\n.*shutdown$/);
    const alone = await serviceOf(serveMetrics, new SnmpMetricReader());
    await alone.walk();
    expect(alone.messages().join()).to.include("among a MeterProvider's readers");
  });
});
