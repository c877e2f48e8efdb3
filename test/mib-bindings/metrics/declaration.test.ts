import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { SnmpError } from "mibwright";
import { serveValues } from "mibwright/metrics";
import { newAgent } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { newProject, typeCheck } from "../../support/pages.js";
import { shopOf } from "./operator.js";
import { expectClean, failureOf, newFile, OID, registryOf, service } from "./service.js";

describe("a declaration's types", () => {
  it("follow from its values, events and alarms", async function () {
    this.timeout(120_000);
    const folder = newProject();
    copyFileSync(new URL("typed-declaration.ts", import.meta.url), join(folder, "typed.ts"));
    await typeCheck(folder, ["typed.ts"]);
  });
});

describe("a declaration, as net-snmp sees it over SNMPv3", () => {
  needs("snmpget", "snmpset", "snmptable", "snmptrapd", "smilint");

  it("has enumerations, units, dates, durations, addresses and ranges", async () => {
    const { get, file, messages } = await shopOf({
      state: { labels: ["OK", "half-open", "3 tries", "half open"], get: () => "half-open" },
      latency: { get: () => 0.25, decimals: 2, units: "seconds" },
      sent: { type: "counter", get: () => 1.5, decimals: 1, units: "MB" },
      started: new Date("2026-03-04T05:06:07.8Z"),
      age: { type: "duration", get: () => 61_500 },
      peer: { type: "ipAddress", get: () => "::ffff:192.0.2.1" },
      client: { type: "inetAddress", get: () => "2001:db8::1" },
      used: { get: () => 40, min: 0, max: 100 },
    });
    const expected = {
      shopState: "halfOpen",
      shopLatency: ".25 seconds",
      shopSent: "15 MB x 1e-1",
      shopStarted: "2026-3-4,5:6:7.8,+0:0",
      shopAge: "0:0:01:01.50",
      shopPeer: "192.0.2.1",
      shopClientType: "ipv6",
      shopClient: '"20 01 0D B8 00 00 00 00 00 00 00 00 00 00 00 01 "',
      shopUsed: "40",
    };
    for (const [name, text] of Object.entries(expected))
      expect(await get(`${name}.0`), name).to.equal(text);
    expect(readFileSync(file, "utf8")).to.include("Integer32 (0..100)").and.include("ok(1)");
    expect(messages()).to.eql([]);
    await expectClean(file);
  });

  it("leaves out a value that is not of its type or range, with a problem", async () => {
    const wrong = {
      state: { labels: ["a"], get: () => "b" },
      started: new Date(NaN),
      age: { type: "duration", get: () => 500 * 86_400_000 },
      peer: { type: "ipAddress", get: () => "2001:db8::1" },
      used: { get: () => 101, min: 0, max: 100 },
    };
    const { get, messages } = await shopOf(wrong);
    for (const name of ["State", "Started", "Age", "Peer", "Used"])
      expect(await get(`shop${name}.0`)).to.match(/^No Such Instance/);
    expect(messages().map((message) => message.split(":")[0])).to.have.members(Object.keys(wrong));
  });

  it("has settings that the program keeps, with validation and rollback", async () => {
    const now = { mode: "open", rate: 0.5, wait: 1000 };
    const setting = (name, details) => ({
      get: () => now[name],
      set: (next) => (now[name] = next),
      ...details,
    });
    const { set, get } = await shopOf({
      mode: setting("mode", { labels: ["open", "closed"] }),
      rate: setting("rate", {
        decimals: 2,
        max: 1,
        validate: (next) => {
          if (next === 0.13) throw new SnmpError("inconsistentValue");
        },
      }),
      wait: setting("wait", { type: "duration" }),
      broken: { get: () => 1, set: () => Promise.reject(new Error("no")) },
      copy: () => now.mode,
    });
    expect(await get("shopCopy.0")).to.equal("open");
    const all = ["shopMode.0", "i", "2", "shopRate.0", "i", "75", "shopWait.0", "t", "250"];
    expect(await set(...all)).to.equal("noError");
    expect(now).to.eql({ mode: "closed", rate: 0.75, wait: 2500 });
    expect([await get("shopMode.0"), await get("shopCopy.0")]).to.eql(["closed", "closed"]);
    expect(await set("shopMode.0", "i", "3")).to.equal("wrongValue");
    expect(await set("shopRate.0", "i", "101")).to.equal("wrongValue");
    expect(await set("shopRate.0", "i", "13")).to.equal("inconsistentValue");
    expect(await set("shopCopy.0", "s", "x")).to.equal("notWritable");
    expect(await set("shopRate.0", "i", "5", "shopBroken.0", "i", "2")).to.equal("commitFailed");
    expect(now).to.eql({ mode: "closed", rate: 0.75, wait: 2500 });
  });

  it("has settings that the agent keeps, watches and stores", async () => {
    const values = {
      batch: { value: 10, min: 1, max: 100, writable: true },
      share: { value: 0.5, writable: true },
      note: { value: "none" },
    };
    const state = scratchFolder();
    const first = await shopOf(values, { state });
    const changes = [];
    first.shop.watch("share", ({ value, previous, by }) =>
      changes.push([value, previous, by.securityName]),
    );
    expect(await first.set("shopBatch.0", "i", "0")).to.equal("wrongValue");
    expect(await first.set("shopBatch.0", "i", "20", "shopShare.0", "i", "250")).to.equal(
      "noError",
    );
    expect(changes).to.eql([[0.25, 0.5, "ops"]]);
    first.shop.put("note", "hello");
    expect(await first.get("shopNote.0")).to.equal("hello");
    expect(await first.set("shopNote.0", "s", "x")).to.equal("notWritable");
    expect(() => first.shop.put("batch", 1.5)).to.throw("batch: expected a whole number");
    expect(() => first.shop.put("batch", 101)).to.throw("expected a number from 1 up to 100");
    expect(() => first.shop.get("bach")).to.throw('did you mean "batch"');
    await first.agent.close();

    const seen = [];
    const beforeStart = (shop) =>
      shop.watch("batch", ({ value }) => seen.push(value), { current: true });
    const second = await shopOf(values, { state, file: first.file, beforeStart });
    expect([seen, second.shop.get("share")]).to.eql([[10, 20], 0.25]);
    expect([...first.messages(), ...second.messages()]).to.eql([]);
    await expectClean(first.file);
  });

  it("has one SNMP table for each table, which gains a 64-bit column when it needs one", async () => {
    const rows = [
      { site: "oslo", name: "mail", depth: 3, sent: 9, state: "up", peer: "192.0.2.1" },
      { site: "rome", name: "print", depth: -1, sent: 0, state: null, peer: "192.0.2.2" },
    ];
    const columns = {
      depth: {},
      sent: { type: "counter" },
      state: { labels: ["up", "down"] },
      peer: { type: "inetAddress" },
    };
    const { table, get, shop, file } = await shopOf({
      queues: { index: ["site", "name"], columns, rows },
    });
    const shown = await table("shopQueuesTable");
    expect(shown[0]).to.eql({
      shopQueuesSite: "oslo",
      shopQueuesName: "mail",
      shopQueuesDepth: "3",
      shopQueuesSent: "9",
      shopQueuesState: "up",
      shopQueuesPeerType: "ipv4",
      shopQueuesPeer: '"C0 00 02 01 "',
    });
    expect(Object.keys(shown[0]).slice(2, 5).join()).to.equal(
      "shopQueuesDepth,shopQueuesSent,shopQueuesState",
    );
    expect(shown[1]).to.include({ shopQueuesDepth: "-1", shopQueuesState: "?" });
    rows[0].depth = 2 ** 40;
    await shop.refresh();
    expect(await get('shopQueuesDepthHC."oslo"."mail"')).to.equal(String(2 ** 40));
    await expectClean(file);
    expect(
      (
        await shopOf(
          { queues: { index: ["site", "name"], columns, rows: [] } },
          { file, readOnly: true },
        )
      ).messages(),
    ).to.eql([]);
  });

  it("takes a registry's metrics into the same module, as include and exclude say", async () => {
    const define = (add) => {
      for (const name of ["http_a", "http_secret", "httpx", "other"]) add("Counter", name);
      add("Gauge", "broken", { collect: () => Promise.reject(new Error("no")) });
    };
    const filter = { include: ["http_*", /^oth/g], exclude: ["*secret"] };
    const metrics = { from: registryOf(define).registry, ...filter };
    for (const { file, messages } of [
      await shopOf({ a: 1 }, { metrics }),
      await service(define, filter),
    ]) {
      const counters = [...readFileSync(file, "utf8").matchAll(/"counter (\w+)/g)];
      expect(counters.map(([, name]) => name)).to.have.members(["http_a", "other"]);
      expect(messages()).to.eql([]);
    }
  });

  it("sends events with typed fields, and cuts long text between characters", async () => {
    const events = {
      failed: {
        fields: {
          reason: "text",
          stage: { labels: ["build", "ship"] },
          cost: { type: "gauge", decimals: 2 },
          at: "date",
          again: "boolean",
        },
      },
      ping: {},
    };
    const { shop, traps, file, messages } = await shopOf({}, { events, listens: true });
    const fields = { stage: "ship", cost: 1.5, at: new Date(0), again: true };
    const [{ status }] = await shop.notify("failed", {
      ...fields,
      reason: new Error("é".repeat(999)),
    });
    expect(status).to.equal("sent");
    shop.notify("failed", { ...fields, reason: "x", cost: 3e7 });
    shop.notify("ping");
    expect(await traps.atLeast(2)).to.eql([
      {
        trap: "shopFailed",
        shopFailedReason: "é".repeat(127),
        shopFailedStage: "ship",
        shopFailedCost: "1.50",
        shopFailedAt: "1970-1-1,0:0:0.0,+0:0",
        shopFailedAgain: "true",
      },
      { trap: "shopPing" },
    ]);
    expect(messages()).to.eql([
      "failed: the event was not sent: cost: the value does not fit shopFailedCost",
    ]);
    expect(await failureOf(shop.notify("failed", fields))).to.include("reason: expected a string");
    await expectClean(file);
  });
});

describe("a wrong declaration", () => {
  const get = () => 1;
  const alarm = (keys) => ({ alarms: { a: { severity: "minor", ...keys } } });
  const table = { q: { index: "name", rows: [], columns: { depth: {} } } };
  for (const [values, options, message] of [
    [{ a: { get, labels: ["x", "x"] } }, {}, "a: labels: a label is listed twice"],
    [{ a: { get, min: 2, max: 1 } }, {}, "a: min: it is greater than max"],
    [{ a: { get, max: 3e7, decimals: 2 } }, {}, "a: max: expected at most 21474836.47"],
    [{ a: { get, type: "text", units: "s" } }, {}, "a: units: only a gauge or a counter"],
    [{ a: { get, set: get, type: "counter" } }, {}, "a: set: a value of type counter"],
    [{ a: { get, writable: true } }, {}, "a: writable: unknown key"],
    [{ a: { value: 0, min: 1 } }, {}, "a: value: expected a number from 1"],
    [{ a: { value: undefined, writable: true } }, {}, "a: value: expected"],
    [{}, { events: { e: { fields: { f: "txt" } } } }, "events.e.fields.f.type: expected one of"],
    [{}, { metrics: { from: {} } }, "metrics.from: expected a prom-client registry"],
    [{}, alarm({ severity: "high" }), "alarms.a.severity: expected one of"],
    [{}, alarm({ above: 1 }), "alarms.a.value: missing"],
    [{ v: 1 }, alarm({ value: "v" }), "it needs either above or below"],
    [{ v: 1 }, alarm({ value: "v", above: 1, clear: 2 }), "clear: expected at most 1"],
    [{ waiting: 1 }, alarm({ value: "wating", above: 1 }), 'did you mean "waiting"'],
    [table, alarm({ value: "q.dept", above: 1 }), 'q has no column "dept"'],
    [{ v: { get, type: "text" } }, alarm({ value: "v", above: 1 }), "v is not a number"],
  ]) {
    it(`is refused with "${message}"`, async () => {
      const all = { oid: OID, file: newFile(), ...options };
      expect(await failureOf(serveValues(newAgent().agent, values, all))).to.include(message);
      expect(() => readFileSync(all.file)).to.throw("ENOENT");
    });
  }
});
