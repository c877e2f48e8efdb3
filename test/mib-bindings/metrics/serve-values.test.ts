import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { serveValues } from "mibwright/metrics";
import { newAgent, RawManager } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { expectClean, failureOf, newFile, OID, serviceOf } from "./service.js";

const service = (values, options) => serviceOf(serveValues, values, options);

describe("serveValues", () => {
  needs("snmpbulkwalk", "smilint");

  it("serves each kind of value unscaled, and writes a clean MIB", async () => {
    const { walk, file, messages } = await service({
      waiting: () => -3,
      uptime_seconds: async () => 12,
      release: "7.1",
      open: false,
      sold: { type: "counter", get: () => 2n ** 64n - 1n, description: "Orders paid." },
      load: { get: () => 0.25, decimals: 2 },
      queues: { index: "name", rows: () => [{ name: "mail", depth: 3, paused: true, by: "me" }] },
    });
    expect(await walk("-Os")).to.include({
      "shopWaiting.0": "= INTEGER: -3",
      "shopUptimeSeconds.0": "= INTEGER: 12",
      "shopRelease.0": "= STRING: 7.1",
      "shopOpen.0": "= INTEGER: false(2)",
      "shopSold.0": "= Counter64: 18446744073709551615",
      "shopLoad.0": "= INTEGER: .25",
      'shopQueuesDepth."mail"': "= INTEGER: 3",
      'shopQueuesPaused."mail"': "= INTEGER: true(1)",
      'shopQueuesBy."mail"': "= STRING: me",
    });
    expect(messages()).to.eql([]);
    expect(readFileSync(file, "utf8"))
      .to.include("Orders paid.")
      .and.not.match(/prometheus/i);
    await expectClean(file);
  });

  it("writes a clean MIB for any one kind alone", async () => {
    for (const only of [1, "a", true]) await expectClean((await service({ only })).file);
  });

  it("keeps every OID as values and columns come and go, with or without the file", async () => {
    const rows = [{ name: "mail", depth: 3 }];
    const first = await service({ b: 1, c: "x", q: { index: "name", rows } });
    const before = await first.walk("-Oqn");
    delete before[`.${OID}.1.0`];
    const more = { q: { index: "name", rows: [{ age: 1, ...rows[0] }] }, c: "x", a: 5, b: 1 };
    for (const options of [{ file: first.file }, {}]) {
      expect(await (await service(more, options)).walk("-Oqn")).to.include(before);
    }
  });

  it("follows the program's values, from none at all", async () => {
    const rows = [];
    const values = { late: undefined, q: { index: ["host", "port"], rows } };
    const { walk, metrics, messages } = await service(values);
    expect(await walk()).to.eql({ "shopServed.0": "0" });
    values.late = 4;
    rows.push({ host: "a", port: 80, up: null }, { host: "b", port: 80, up: true });
    await metrics.refresh();
    const all = await walk();
    expect(all).to.include({ "shopLate.0": "4", 'shopQUp."b"."80"': "true" });
    expect(all).to.not.have.property('shopQUp."a"."80"');
    expect(messages()).to.have.length(1);
    expect(messages()[0]).to.match(/^q: it is left out until it has a row; give `columns`/);
  });

  it("serves only the columns that are named, and records them while there are no rows", async () => {
    const rows = [];
    const columns = { sent: { type: "counter" } };
    const { walk, metrics, file } = await service({ q: { index: "name", rows, columns } });
    expect(readFileSync(file, "utf8")).to.include("shopQSent OBJECT-TYPE");
    rows.push({ name: "mail", sent: "9007199254740993", password: "secret" });
    await metrics.refresh();
    const all = await walk("-Os");
    expect(all).to.include({ 'shopQSent."mail"': "= Counter64: 9007199254740993" });
    expect(JSON.stringify(all)).to.not.include("secret");
  });

  it("reports each value that it cannot serve as it is, and serves the others", async () => {
    let flips = 0;
    const { walk, messages } = await service({
      broken: () => Promise.reject(new Error("no database")),
      load: 0.75,
      flips: () => (flips++ === 0 ? 1 : "n/a"),
      memory: () => ({ rss: 1 }),
      q: { index: "name", rows: [{ name: "a" }, { nmae: "b" }, null] },
      none: { index: "name", rows: () => undefined },
    });
    expect(await walk()).to.include({
      "shopLoad.0": ".750",
      "shopLoadText.0": "0.75",
      'shopQName."a"': "a",
    });
    expect(messages()).to.have.members([
      "broken: it is left out: no database",
      "flips: a value of type string is left out: expected a number",
      "memory: a value of type object is left out: expected a number, a string, a boolean or a Date",
      "q: a row is left out, as it has no string or number for name",
      "none: it is left out: expected a list of rows",
    ]);
  });

  it("answers from a slow refresh that a request has waited for", async () => {
    let calls = 0;
    // The second call is the one at `start`.
    const { agent } = await service({ slow: () => (++calls === 2 ? sleep(1500, 2) : calls) });
    await new RawManager(agent.port).get([`${OID}.1.0`]);
    expect(calls).to.equal(2);
  });

  it("names a wrong argument", async () => {
    const failure = (values, options = { oid: OID, file: newFile() }) =>
      failureOf(serveValues(newAgent().agent, values, options));
    expect(await failure(undefined)).to.include("expected values by name");
    expect(await failure({ q: [{ a: 1 }] })).to.include("q: a list needs an index");
    expect(await failure({ q: { rows: [] } })).to.include("q: index: missing");
    expect(await failure({ a: { type: "countr", get() {} } })).to.include("a: type: expected one");
    expect(await failure({ a: { get: 5 } })).to.include("a: get: expected a function");
    expect(await failure({}, { oid: OID })).to.include("serveValues: file");
  });
});
