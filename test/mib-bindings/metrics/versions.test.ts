// The MIB file from one version of a service to the next.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { createAgent } from "mibwright";
import { lintModule, loadMibs } from "mibwright/codegen";
import { serveValues } from "mibwright/metrics";
import { needs } from "../../support/environment.js";
import { FUZZ_SCALE } from "../../support/fuzz.js";
import { shopOf } from "./operator.js";
import { expectClean, newFile, OID, registryOf, serviceOf } from "./service.js";

const read = (file) => readFileSync(file, "utf8");
const moduleIn = (file) => loadMibs(file).requested[0];
const byName = (file, key) =>
  Object.fromEntries(moduleIn(file).nodes.map((node) => [node.name, node[key]]));
const obsoleteIn = (file) =>
  moduleIn(file)
    .nodes.filter(({ status, macro }) => status === "obsolete" && /-TYPE$/.test(macro))
    .map(({ name }) => name);

function copyOf(fixture) {
  const file = newFile();
  copyFileSync(new URL(fixture, import.meta.url), file);
  return file;
}

describe("the MIB file of a declaration", () => {
  needs("snmpget", "snmpset", "snmpbulkwalk", "snmptrapd", "smilint");

  it("spells Latin letters with accents in ASCII", async () => {
    const { get, file } = await shopOf({ größe: { labels: ["läuft", "Øst"], value: "Øst" } });
    expect(await get("shopGrosse.0")).to.equal("ost");
    expect(read(file)).to.include("lauft(1)");
  });

  it("reports a setting that no longer takes what managers could write", async () => {
    const setting = (details) => ({ writable: true, ...details });
    const { file } = await shopOf({
      a: setting({ value: 1, min: 0, max: 9 }),
      b: setting({ value: "x", labels: ["x", "y"] }),
      c: setting({ value: true }),
      d: setting({ value: 1, min: 0, max: 9 }),
    });
    const next = {
      a: setting({ value: 1, min: 0, max: 5 }),
      b: setting({ value: "x", labels: ["x", "z"] }),
      c: true,
      d: setting({ value: 1, min: 0, max: 99 }),
    };
    const { messages } = await shopOf(next, { file });
    expect(
      messages()
        .join("\n")
        .match(/shop\w+ .*(?=, at the same OID)/g),
    ).to.have.members([
      "shopA now takes a narrower range",
      "shopB no longer takes y",
      "shopC is no longer writable",
    ]);
    expect((await shopOf(next, { file })).messages()).to.eql([]);
  });

  it("has the declared texts, and gains a dated revision only for a change", async () => {
    const texts = {
      organization: "Acme",
      contact: 'Ann "ops"\n<a@example.com>',
      description: "A shop.",
    };
    const { file } = await shopOf({ a: 1 }, texts);
    const first = read(file);
    await shopOf({ a: 2 }, { file, ...texts });
    expect(read(file)).to.equal(first);
    await shopOf({ a: 1, b: "x" }, { file, ...texts });
    await shopOf({ a: 1, b: "x" }, { file, ...texts, organization: "Acme Ltd" });
    const { organization, contactInfo, description, revisions, lastUpdated } = moduleIn(file);
    expect([organization, contactInfo]).to.eql(["Acme Ltd", "Ann 'ops' <a@example.com>"]);
    expect(description).to.match(/^A shop\. Written by/);
    expect(revisions.map((each) => each.description)).to.eql([
      "Changed shopMIB.",
      "Added shopB.",
      "The first version.",
    ]);
    expect(lastUpdated.slice(0, 6)).to.equal(new Date().toISOString().slice(0, 7).replace("-", ""));
    await expectClean(file);

    writeFileSync(file, read(file).replace("Acme Ltd", "Mine"));
    const { messages } = await shopOf({ a: 1, b: "x" }, { file, ...texts });
    expect(messages().join()).to.include("it was edited by hand");
  });

  it("marks what was removed as obsolete, and reports what breaks pollers", async () => {
    const rows = [{ name: "a", depth: 1, age: 2 }];
    const { registry } = registryOf((add) =>
      ["kept", "dropped"].map((name) => add("Counter", name)),
    );
    const whole = [
      { gone: "x", typed: true, q: { index: "name", rows } },
      {
        events: { old: { fields: { why: "text" } } },
        alarms: { a: { severity: "minor" }, b: { severity: "minor" } },
        metrics: { from: registry },
      },
    ];
    const { file } = await shopOf(...whole);
    const oids = byName(file, "oid");
    const less = [
      { typed: "now text", q: { index: "name", rows, columns: { depth: {} } } },
      {
        file,
        alarms: { a: { severity: "major" } },
        metrics: { from: registryOf(() => {}).registry, exclude: ["dropped"] },
      },
    ];
    const { messages, get } = await shopOf(...less);
    expect(obsoleteIn(file)).to.have.members(
      [
        "Gone",
        "Typed",
        "QAge",
        "Old",
        "OldWhy",
        "BRaised",
        "BCleared",
        "Dropped",
        "DroppedText",
      ].map((name) => `shop${name}`),
    );
    expect(messages()).to.eql([
      `${file}: now obsolete: shopDropped, shopGone, shopQAge, shopTyped. Managers that use these get no more values`,
    ]);
    expect(await get('shopQAge."a"')).to.match(/^No Such/);
    expect(await get("shopTyped2.0")).to.equal("now text");
    expect(byName(file, "oid")).to.include(oids);
    await expectClean(file);

    const text = read(file);
    expect((await shopOf(...less)).messages()).to.eql([]);
    expect(read(file)).to.equal(text);
    const back = await shopOf(whole[0], { ...whole[1], file });
    expect(await back.get("shopGone.0")).to.equal("x");
  });

  it("keeps a value current while its function fails or gives nothing", async () => {
    const { file } = await shopOf({ a: 0.5, b: "x", q: { index: "k", rows: [{ k: 1, v: 2 }] } });
    const text = read(file);
    const fail = () => Promise.reject(new Error("no database"));
    await shopOf({ a: fail, b: undefined, q: { index: "k", rows: fail } }, { file });
    expect(read(file)).to.equal(text);
  });

  it("never moves an enumeration's numbers", async () => {
    const mode = (...labels) => ({ mode: { labels, value: labels[0], writable: true } });
    const { file } = await shopOf(mode("open", "closed"));
    const { set, shop } = await shopOf(mode("draining", "closed"), { file });
    expect(read(file)).to.match(/open\(1\),\s+closed\(2\),\s+draining\(3\)/);
    expect(await set("shopMode.0", "i", "1")).to.equal("wrongValue");
    expect([await set("shopMode.0", "i", "2"), shop.get("mode")]).to.eql(["noError", "closed"]);
  });

  it("keeps an event's OID when it gains a field, and not when it loses one", async () => {
    const withFields = (fields, file?) =>
      shopOf({}, { file, events: { e: { fields } }, listens: true });
    const { file } = await withFields({ b: "text", c: "text" });
    const more = await withFields({ a: "text", c: "text", b: "text" }, file);
    more.shop.notify("e", { a: "1", b: "2", c: "3" });
    const [sent] = await more.traps.atLeast(1);
    expect(Object.values(sent)).to.eql(["shopE", "2", "3", "1"]);
    expect(read(file)).to.include("OBJECTS     { shopEB, shopEC }");
    const fewer = await withFields({ b: "text" }, file);
    fewer.shop.notify("e", { b: "2" });
    expect(await fewer.traps.atLeast(1)).to.eql([{ trap: "shopE2", shopEB: "2" }]);
    expect(fewer.messages().join()).to.include("now obsolete: shopE.");
    await expectClean(file);
  });

  it("is valid, keeps its OIDs and reads back the same, through any series of declarations", async () => {
    const name = fc.constantFrom(
      "a",
      "A",
      "a.b",
      "aB",
      "alarm",
      "table",
      "group",
      "é",
      "",
      "x".repeat(70),
    );
    const details = fc.oneof(
      fc.record({
        type: fc.constantFrom("gauge", "counter", "text", "date", "duration", "inetAddress"),
      }),
      fc.record({ labels: fc.uniqueArray(name, { minLength: 1, maxLength: 3 }) }),
      fc.record({
        units: fc.string({ unit: "binary", minLength: 1 }),
        min: fc.nat(9),
        decimals: fc.nat(3),
      }),
    );
    const some = (item) => fc.dictionary(name, item, { maxKeys: 3 });
    const value = fc.oneof(
      details.map((each) => ({ ...each, get: () => undefined })),
      fc.record({
        index: fc.uniqueArray(name.filter(Boolean), { minLength: 1, maxLength: 3 }),
        rows: fc.constant([]),
        columns: some(details),
      }),
    );
    const options = fc.record({
      events: some(fc.record({ description: fc.string(), fields: some(details) })),
      alarms: some(fc.constant({ severity: "minor" })),
      heartbeat: fc.constantFrom(undefined, 1000),
    });
    const versions = fc.array(fc.tuple(some(value), options), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(versions, async (all) => {
      const file = newFile();
      let oids = {};
      for (const [values, own] of all) {
        const start = () =>
          serveValues(
            createAgent().on("problem", () => {}),
            values,
            { oid: OID, file, ...own },
          );
        await start();
        const text = read(file);
        expect(lintModule(moduleIn(file))).to.eql([]);
        // The statement for obsolete groups exists only while there are any.
        const now = byName(file, "oid");
        delete now.shopMIBObsolete;
        expect(now).to.include(oids);
        oids = now;
        await start();
        expect(read(file)).to.equal(text);
      }
    });
    await fc.assert(property, { seed: 27, numRuns: 40 * FUZZ_SCALE });
  });
});

describe("a MIB file of format 1", () => {
  needs("snmpbulkwalk", "smilint");

  const queues = {
    index: "name",
    description: "The queues.",
    rows: [{ name: "mail", depth: 3, owner: "ann" }],
  };
  const declared = {
    waiting: 2,
    release: "7.1",
    open: true,
    notifications: 3,
    load: { get: () => 0.25, decimals: 2 },
    sold: { type: "counter", get: () => 7, description: "Orders paid." },
    queues,
    hosts: { index: ["port", "host"], rows: [{ host: "a", port: 80 }] },
  };
  const FIXTURE = "SHOP-MIB-values-format-1.txt";

  it("is left as it is by the same declaration, and its one-column tables are served", async () => {
    const file = copyOf(FIXTURE);
    const { walk, messages } = await serviceOf(serveValues, declared, { file });
    expect(await walk()).to.include({
      'shopQueuesDepth."mail"': "3",
      'shopQueuesDepthText."mail"': "3",
      'shopQueuesOwnerNameLabel."mail"': "mail",
      'shopHostsPort."a"."80"': "80",
    });
    expect([read(file), messages()]).to.eql([read(new URL(FIXTURE, import.meta.url)), []]);
  });

  it("becomes format 2 at a change, with every OID, name and value as before", async () => {
    const file = copyOf(FIXTURE);
    const [oids, served] = [
      byName(file, "oid"),
      await (await serviceOf(serveValues, declared, { file })).walk("-Oqn"),
    ];
    delete served[`.${OID}.1.0`];
    const columns = { depth: {}, owner: {}, age: {} };
    const more = {
      ...declared,
      queues: { ...queues, columns, rows: [{ ...queues.rows[0], age: 5 }] },
    };
    const options = { file, alarms: { a: { severity: "minor" } } };
    const { walk, messages } = await serviceOf(serveValues, more, options);
    expect(await walk("-Oqn")).to.include(served);
    expect(await walk()).to.include({ 'shopQueuesAge."mail"': "5" });
    expect(byName(file, "oid")).to.include(oids);
    expect([obsoleteIn(file), messages(), moduleIn(file).revisions.length]).to.eql([[], [], 2]);
    expect(read(file)).to.match(/in\s+format\s+2/);
    await expectClean(file);
  });

  for (const fixture of ["SHOP-MIB-1.0.txt", "../../released/fixtures/eb96663/SHOP-MIB.txt"]) {
    it(`keeps every OID and name of ${fixture} when a metric is added`, async () => {
      const file = copyOf(fixture);
      const oids = byName(file, "oid");
      const metrics = { from: registryOf((add) => add("Counter", "more")).registry };
      const oid = moduleIn(file).identity.oid;
      const { messages } = await serviceOf(serveValues, {}, { file, oid, metrics });
      expect(byName(file, "oid")).to.include(oids).and.have.property("shopMore");
      expect([obsoleteIn(file), messages()]).to.eql([[], []]);
    });
  }

  it("is served but not written if it was edited, except in its contact", async () => {
    const file = copyOf(FIXTURE);
    const contact = read(file).replace('CONTACT-INFO "Unknown"', 'CONTACT-INFO "Ann,\n    Oslo"');
    const edited = contact.replace("shopServed OBJECT", "-- ask Ann\n$&");
    writeFileSync(file, edited);
    const { messages } = await serviceOf(serveValues, { ...declared, more: 1 }, { file });
    const line = edited.split("\n").indexOf("-- ask Ann") + 1;
    expect(messages().join()).to.include(`undo the edit at line ${line}`);
    expect(read(file)).to.equal(edited);
    writeFileSync(file, contact);
    await serviceOf(serveValues, { ...declared, more: 1 }, { file });
    expect(read(file))
      .to.match(/"Ann,\n *Oslo"/)
      .and.include("shopMore OBJECT-TYPE");
  });
});
