import fs from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { describeModule, loadMibs } from "mibwright/codegen";
import client from "prom-client";
import { Catalogue, MAX_ENTRIES } from "../../../mib-bindings/metrics/mib/catalogue.js";
import { describe as descriptorOf } from "../../../mib-bindings/metrics/mib/descriptor.js";
import { mibText } from "../../../mib-bindings/metrics/mib/mib-text.js";
import { RawManager } from "../../support/agents.js";
import { needs, root, scratchFolder } from "../../support/environment.js";
import { run } from "../../support/processes.js";
import { expectClean, failureOf, newFile, OID, service, SHIPPED } from "./service.js";

const read = (file) => fs.readFileSync(file, "utf8");
const counters =
  (...names) =>
  (add) =>
    names.forEach((name) => add("Counter", name));

function oidsIn(file) {
  const { nodes } = loadMibs(file).requested[0];
  return Object.fromEntries(nodes.map(({ name, oid }) => [name, oid]));
}

function awkward(add, register) {
  client.collectDefaultMetrics({ register });
  add("Gauge", "quoted", { help: 'Say "END" -- in °C,\n\tor 東京 \\ \0' });
  add("Summary", "x".repeat(100), { labelNames: ["a_b", "aB", "_", "y".repeat(50)] });
  add("Summary", `${"x".repeat(100)}2`);
  add("Histogram", "wide", { labelNames: [..."abcdefghij"] });
  counters("_", "label", "MIB", "arc1", "decimal3", "wide_table", "WIDE")(add);
}

describe("the metrics' MIB file", () => {
  needs("snmpbulkwalk", "smilint");

  for (const [what, define, oid] of [
    ["no metrics", () => {}, OID],
    ["awkward metrics", awkward, OID],
    ["an experimental OID", counters("a"), "1.3.6.1.3.999.1"],
    ["an OID outside iso", counters("a"), "2.999.1"],
  ]) {
    it(`is clean under lint and smilint, and is read back, with ${what}`, async () => {
      const { file } = await service(define, { oid });
      await expectClean(file);
      const { messages } = await service(define, { oid, file, readOnly: true });
      expect(messages()).to.eql([]);
    });
  }

  it("holds the help, and describes just what is served", () => {
    const catalogue = new Catalogue("SHOP-MIB", OID);
    catalogue.revisions = [{ date: "202601010000Z", description: "First." }];
    for (const type of ["counter", "gauge", "histogram", "summary", "text", "boolean"]) {
      for (const labels of [[], ["a", "b"], [..."abcdefghij"]])
        catalogue.enter({
          name: type,
          type,
          labels,
          decimals: 2,
          help: 'In "°C".',
          attributes: {},
        });
    }
    const [module] = loadMibs({ path: "SHOP-MIB", text: mibText(catalogue) }).requested;
    const { scalars, tables } = descriptorOf(catalogue, catalogue.layouts);
    // The server scales and bounds its numbers itself.
    const compiled = JSON.stringify(describeModule(module).mib, (key, value) =>
      key === "range" || key === "decimals" ? undefined : value,
    );
    expect(JSON.parse(compiled)).to.deep.include({ scalars, tables });
    const { description } = module.nodes.find(({ name }) => name === "shopGauge");
    expect(description).to.match(/^In '<U\+00B0>C'\. The value, times 100,/);
  });

  it("gives the OIDs and names that version 1.0 gave", async () => {
    const released = read(new URL("SHOP-MIB-1.0.txt", import.meta.url));
    const define = (add) => {
      add("Counter", "orders_total", { labelNames: ["city", "card"] });
      add("Histogram", "wait_seconds");
      for (const last of "ab") add("Gauge", "long_".repeat(15) + last);
    };
    const file = newFile();
    fs.writeFileSync(file, released);
    expect((await service(define, { file, readOnly: true })).messages()).to.eql([]);
    expect(oidsIn((await service(define)).file)).to.eql(oidsIn(file));
  });

  it("has the same bytes for the same metrics, in any order", async () => {
    const [one, other] = await Promise.all([
      service(counters("a_b", "aB", "orders_total")),
      service(counters("orders_total", "aB", "a_b")),
    ]);
    expect(read(one.file)).to.equal(read(other.file));
    // The numbers are a promise to every file that exists.
    expect(oidsIn(one.file).shopOrdersTotal).to.equal(`${OID}.2.1475067779.1`);
  });

  it("keeps every name and OID as metrics come, go and change", async () => {
    const { file } = await service(counters("a_b", "gone", "typed", "labelled", "scaled"));
    const before = oidsIn(file);
    const { walk } = await service(
      (add) => {
        add("Counter", "aB").inc(1);
        add("Counter", "a_b", { help: "Better words." }).inc(2);
        add("Gauge", "typed").set(3);
        add("Counter", "labelled", { labelNames: ["k"] }).inc({ k: "v" }, 4);
        add("Counter", "scaled").inc(5);
      },
      { file, decimals: { scaled: 1 } },
    );
    const after = oidsIn(file);
    expect(after).to.include(before);
    expect(new Set(Object.values(after)).size).to.equal(Object.keys(after).length);
    expect(read(file)).to.include("Better words.");
    const all = await walk("-OqsU");
    expect(all).to.include({ "shopAB2.0": "1", "shopAB.0": "2", "shopTyped2.0": "3.000" });
    expect(all).to.include({ 'shopLabelled2."v"': "4", "shopScaled2.0": "50" });
    expect(all).to.not.have.any.keys("shopGone.0", "shopTyped.0", "shopLabelled.0", "shopScaled.0");
  });

  it("never gives out a number that it records, and goes by the number that it records", async () => {
    const numberOf = (file, name) => oidsIn(file)[name].split(".").at(-1);
    const wanted = numberOf((await service(counters("b"))).file, "shopBMetric");
    const { file } = await service(counters("a"));
    fs.writeFileSync(file, read(file).replaceAll(numberOf(file, "shopAMetric"), wanted));
    const { walk } = await service((add) => [add("Counter", "a").inc(), add("Counter", "b")], {
      file,
    });
    expect(await walk("-Oqn")).to.include({
      [`.${OID}.2.${wanted}.1.0`]: "1",
      [`.${OID}.2.${Number(wanted) + 1}.1.0`]: "0",
    });
  });

  it("loses nothing that another replica has written", async () => {
    const one = await service(counters("shared"));
    const other = await service(counters("shared"), { file: one.file });
    for (const [replica, name] of [
      [one, "first"],
      [other, "second"],
      [one, "third"],
    ]) {
      replica.add("Counter", name);
      await replica.metrics.refresh();
    }
    expect(oidsIn(one.file)).to.include.keys("shopFirst", "shopSecond", "shopThird");
    expect(fs.readdirSync(dirname(one.file))).to.eql(["SHOP-MIB.mib"]);
  });

  it("is left alone with readOnly, where a new metric has the OID that it will be given", async () => {
    const { file } = await service(counters("old"));
    const text = read(file);
    const { walk, messages } = await service(counters("old", "fresh"), { file, readOnly: true });
    const served = await walk("-Oqn");
    expect(read(file)).to.equal(text);
    expect(messages()).to.eql([
      `${file} is out of date for fresh, and was not written: readOnly is set`,
    ]);
    await service(counters("fresh"), { file });
    expect(served).to.have.property(`.${oidsIn(file).shopFresh}.0`);
    expect(await failureOf(service(counters(), { readOnly: true }))).to.include("there is no");
  });

  it("is reported if it cannot be written, and the metrics are served", async () => {
    const folder = join(scratchFolder(), "link");
    fs.symlinkSync(join(folder + "s", "nowhere"), folder);
    const { agent, messages } = await service(counters("a"), { file: join(folder, "A.mib") });
    expect(await new RawManager(agent.port).walk(OID)).to.have.length(3);
    expect(messages()).to.have.length(1);
    expect(messages()[0]).to.include("A.mib is out of date for a, and was not written");
  });

  it("stays whole if the disk takes only a part of the new text", async () => {
    const { file } = await service(counters("a"));
    const text = read(file);
    const script = `
      import { createAgent } from "mibwright";
      import { serveValues } from "mibwright/metrics";
      await serveValues(createAgent(), { b: 1 }, ${JSON.stringify({ oid: OID, file })});`;
    const limited = 'ulimit -f 1; exec "$0" --input-type=module -e "$1"';
    const { stderr } = await run("sh", ["-c", limited, process.execPath, script], { cwd: root });
    expect(stderr).to.match(/was not written: EFBIG/);
    expect([read(file), fs.readdirSync(dirname(file))]).to.eql([text, ["SHOP-MIB.mib"]]);
  });

  it("may be saved by an editor, with a contact; and may be a link or a URL", async () => {
    const { file: real } = await service(counters("a"));
    const edited = read(real).replace('CONTACT-INFO "Unknown"', 'CONTACT-INFO "ops@example.com"');
    const bytes = Buffer.from(`\uFEFF${edited.replaceAll("\n", "\r\n")}`, "utf16le");
    fs.writeFileSync(real, bytes);
    const link = join(scratchFolder(), "other-name.txt");
    fs.symlinkSync(real, link);
    const { add, metrics } = await service(counters("a"), { file: pathToFileURL(link) });
    expect(fs.readFileSync(real).equals(bytes)).to.equal(true);
    add("Counter", "b");
    await metrics.refresh();
    expect(read(real)).to.include("ops@example.com").and.include("shopB OBJECT-TYPE");
  });

  for (const [what, spoil, message] of [
    ["empty", () => "", /restore it/],
    ["cut short", (text) => text.slice(0, text.indexOf("shopCompliance")), /:\d+: .*restore it/],
    ["in conflict", (text) => text.replace("shopA OBJ", "<<<<<<< HEAD\n$&"), /:\d+: .*restore it/],
    ["renumbered", (text) => text.replace("shopAMetric 1", "shopAMetric 2"), /shopA should be/],
    ["retyped", (text) => text.replace("X      Counter64", "X Gauge32"), /shopA should be/],
    ["without a signature", (text) => text.replace(/REFERENCE.*/, ""), /does not name a metric/],
    ["of a later format", (text) => text.replace("format 2", "format 3"), /is in format 3/],
    ["of another OID", (text) => text.replace("32473", "32474"), /under 1.3.6.1.4.1.32474.7, and/],
    ["another MIB", () => read(join(SHIPPED, "SNMP-MPD-MIB.txt")), /was not written by/],
  ]) {
    it(`is refused and kept if it is ${what}`, async () => {
      const { file } = await service(counters("a"));
      const spoilt = spoil(read(file));
      fs.writeFileSync(file, spoilt);
      expect(await failureOf(service(counters("a", "b"), { file })))
        .to.match(message)
        .and.include(file);
      expect(read(file)).to.equal(spoilt);
    });
  }

  it("is kept if it is damaged while the service runs", async () => {
    const { file, add, metrics, messages } = await service(counters("a"));
    fs.writeFileSync(file, "oops");
    add("Counter", "b");
    await metrics.refresh();
    expect(read(file)).to.equal("oops");
    expect(messages().join()).to.match(/out of date for b, and was not written: .*restore it/);
  });

  it("cuts a help text at 2,000 characters", async () => {
    const help = `${"word ".repeat(399)}last beyond`;
    const { file } = await service((add) => add("Counter", "wordy", { help }));
    expect(read(file)).to.contain("last").and.not.contain("beyond");
  });

  it(`takes ${MAX_ENTRIES} metrics, and reports the next`, async () => {
    const names = Array.from({ length: MAX_ENTRIES }, (_, at) => `c${at}`);
    const { add, metrics, messages } = await service(counters(...names));
    add("Counter", "more");
    await metrics.refresh();
    expect(messages()).to.eql(["more: it is left out: the MIB file is full at 2000 metrics"]);
  });

  it("is all that the compiler is loaded for", async () => {
    // A bundle names each source file in a comment.
    const hook = `export async function load(url, context, next) {
      const loaded = await next(url, context);
      if (String(loaded.source).includes("// codegen/")) throw new Error("the compiler was loaded");
      return loaded;
    }`;
    const script = `
      import { register } from "node:module";
      register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
      const { createAgent } = await import("mibwright");
      const { serveMetrics } = await import("mibwright/prometheus");
      const options = ${JSON.stringify({ oid: OID, file: newFile() })};
      await serveMetrics(createAgent(), { getMetricsAsArray: () => [] }, options);`;
    const start = () => run(process.execPath, ["--input-type=module", "-e", script], { cwd: root });
    expect(await start()).to.include({ status: 0 });
    expect((await start()).stderr).to.include("the compiler was loaded");
  });
});
