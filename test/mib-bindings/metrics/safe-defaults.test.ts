import { readFileSync, statSync, writeFileSync } from "node:fs";
import { MeterProvider } from "@opentelemetry/sdk-metrics";
import { expect } from "chai";
import { serveMetrics, serveValues } from "mibwright/metrics";
import { SnmpMetricReader } from "mibwright/opentelemetry";
import { newAgent } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { failureOf, newFile, OID, service, serviceOf } from "./service.js";

const values = (declared, options) => serviceOf(serveValues, declared, options);
const read = (file) => readFileSync(file, "utf8");

describe("metrics with default settings", () => {
  needs("snmpbulkwalk");

  it("does not serve a key that a table's rows gain later, until columns names it", async () => {
    const rows = [{ name: "ann", logins: 3 }];
    const first = await values({ users: { index: "name", rows } });
    Object.assign(rows[0], { password: "s3cret", city: "Oslo" });
    await first.metrics.refresh();
    const { file } = first;
    for (const each of [first, await values({ users: { index: "name", rows } }, { file })]) {
      expect(Object.values(await each.walk())).to.not.include.oneOf(["s3cret", "Oslo"]);
      expect(each.messages()).to.eql([
        "users: its rows have the new key password, which is served only if `columns` names it",
      ]);
    }
    expect(read(file)).to.not.match(/password/i);
    const columns = { logins: {}, city: {} };
    const named = await values({ users: { index: "name", rows, columns } }, { file });
    expect(await named.walk()).to.include({ 'shopUsersCity."ann"': "Oslo" });
  });

  it("remembers nothing of keys that keep changing", async () => {
    let count = 0;
    const rows = () => [{ name: "a", [`key${count++}`]: 1 }];
    const { file, metrics, messages } = await values({ q: { index: "name", rows } });
    const text = read(file);
    for (let run = 0; run < 50; run++) await metrics.refresh();
    expect(read(file)).to.equal(text);
    expect(messages()).to.have.length(1);
  });

  it("picks a scale from a first value with a fraction, and keeps it", async () => {
    const first = await values({ load: () => 0.25, tiny: 0.00004, vast: 5_000_000.5 });
    expect(await first.walk()).to.include({
      "shopLoad.0": ".250",
      "shopTiny.0": ".000040",
      "shopVast.0": "5000000.50",
    });
    const later = await values({ load: () => 2, tiny: 1, vast: 1 }, { file: first.file });
    expect(await later.walk()).to.include({ "shopLoad.0": "2.000" });
    expect([...first.messages(), ...later.messages()]).to.eql([]);
  });

  it("leaves out a fraction that an unscaled number cannot carry", async () => {
    let load = 0;
    const { walk, metrics, messages } = await values({
      load: () => load,
      rounded: { get: () => 0.75, decimals: 0 },
    });
    load = 0.25;
    await metrics.refresh();
    const all = await walk();
    expect(all).to.include({ "shopLoadText.0": "0.25", "shopRounded.0": "1" });
    expect(all).to.not.have.any.keys("shopLoad.0", "shopLoadHC.0");
    expect(messages()).to.eql(["load: a value with a fraction is left out; give it decimals"]);

    const registry = await service((add) => add("Gauge", "share_total").set(0.25));
    expect(await registry.walk()).to.not.have.any.keys("shopShareTotal.0");
    expect(registry.messages().join()).to.include("give it decimals");
  });

  it("refuses an empty index key, and reads back an empty label name", async () => {
    const options = { oid: OID, file: newFile() };
    const declared = { q: { index: "", rows: [{ "": "a", depth: 1 }] } };
    expect(await failureOf(serveValues(newAgent().agent, declared, options))).to.include("index");
    const reader = new SnmpMetricReader();
    new MeterProvider({ readers: [reader] }).getMeter("a").createCounter("c").add(1, { "": "x" });
    const { file } = await serviceOf(serveMetrics, reader);
    const { walk } = await serviceOf(serveMetrics, reader, { file });
    expect(await walk()).to.include({ 'shopCTotal."x"': "1" });
  });

  it("stops a metric's labels at 32", async () => {
    const reader = new SnmpMetricReader();
    const counter = new MeterProvider({ readers: [reader] }).getMeter("a").createCounter("c");
    const { file, metrics, messages, walk } = await serviceOf(serveMetrics, reader);
    for (let key = 0; key < 40; key++) {
      counter.add(1, { [`key${key}`]: "x" });
      await metrics.refresh();
    }
    expect(messages()).to.eql(["c_total: a series is left out: a metric may have 32 labels"]);
    expect(statSync(file).size).to.be.below(400_000);
    expect(Object.keys(await walk()).filter((name) => /Text\./.test(name))).to.have.length(32);
  });

  for (const [what, edit] of [
    ["a comment", (text) => text.replace("shopServed OBJECT", "-- ask Ann\n$&")],
    ["a description", (text) => text.replaceAll("Orders paid.", "My own words.")],
    ["units", (text) => text.replace(/SYNTAX +Counter64/, '$& UNITS "orders"')],
    ["a node", (text) => text.replace(/^END/m, "mine OBJECT IDENTIFIER ::= { shopMIB 9 }\nEND")],
  ]) {
    it(`refuses to write over ${what} that a user added`, async () => {
      const sold = { type: "counter", get: () => 7, description: "Orders paid." };
      const { file } = await values({ sold });
      const edited = edit(read(file));
      writeFileSync(file, edited);
      const { messages } = await values({ sold, more: 1 }, { file });
      expect(read(file)).to.equal(edited);
      expect(messages().join()).to.match(/was not written: it was edited by hand/);

      writeFileSync(file, edited.replace(/^-- Checksum.*\n/m, ""));
      expect((await values({ sold, more: 1 }, { file })).messages()).to.eql([]);
      expect(read(file)).to.include("shopMore OBJECT-TYPE");
    });
  }

  for (const views of [[], [{ instrumentName: "*", description: "Through a view." }]]) {
    it(`drops what OpenTelemetry no longer observes, with ${views.length} views`, async () => {
      const reader = new SnmpMetricReader();
      const meter = new MeterProvider({ readers: [reader], views }).getMeter("a");
      let depths = { mail: 3, print: 5 };
      const observe = (result) =>
        Object.entries(depths).forEach(([queue, depth]) => result.observe(depth, { queue }));
      meter.createObservableGauge("depth").addCallback(observe);
      meter.createObservableUpDownCounter("open").addCallback(observe);
      meter.createGauge("set").record(4);
      const { walk, metrics } = await serviceOf(serveMetrics, reader, { maxAge: 0 });
      for (depths of [{ mail: 3, print: 5 }, { mail: 2 }, {}, { print: 9 }]) {
        await metrics.refresh();
        const all = await walk();
        expect(all["shopSetText.0"]).to.equal("4");
        for (const name of ["shopDepthText", "shopOpenText"]) {
          for (const queue of ["mail", "print"])
            expect(all[`${name}."${queue}"`]).to.equal(depths[queue]?.toString());
        }
      }
    });
  }
});
