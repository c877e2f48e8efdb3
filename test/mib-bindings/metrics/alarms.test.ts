import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { serveValues } from "mibwright/metrics";
import { afterTest, newAgent } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, until } from "../../support/processes.js";
import { agentOptionsFor, receiver, shopOf, toolsFor } from "./operator.js";
import { expectClean, newFile, OID } from "./service.js";

const diskFull = { severity: "critical", description: "Free some space." };
const alarms = { diskFull };
const brief = ({ shopAlarmSequence, shopAlarmResource, shopAlarmSeverity, shopAlarmText }) =>
  [shopAlarmSequence, shopAlarmResource, shopAlarmSeverity, shopAlarmText].join("|");

describe("alarms, as net-snmp sees them over SNMPv3", () => {
  needs("snmpget", "snmptable", "snmptrapd", "smilint");

  it("are sent when their state changes, and listed while they are active", async () => {
    const { shop, traps, table, get, file, messages } = await shopOf(
      {},
      { alarms, heartbeat: 50, listens: true },
    );
    shop.clear("diskFull", { resource: "/var" });
    shop.raise("diskFull", { resource: "/var", text: "98%" });
    shop.raise("diskFull", { resource: "/var", text: "98%" });
    shop.raise("diskFull", { resource: "/var", text: "99%" });
    shop.raise("diskFull", { resource: "/var", text: "99%", severity: "major" });
    shop.raise("diskFull");
    shop.clear("diskFull", { resource: "/var" });
    shop.clear("diskFull", { resource: "/var" });
    shop.raise("diskFull", { resource: 7, text: new Error("東".repeat(99)) });
    const all = await traps.atLeast(6);
    const active = ["4||critical|Free some space.", `6|7|critical|${"東".repeat(85)}`];
    expect(all.map(brief)).to.eql([
      "1|/var|critical|98%",
      "2|/var|critical|99%",
      "3|/var|major|99%",
      active[0],
      "5|/var|cleared|99%",
      active[1],
    ]);
    expect(all[0]).to.include({ trap: "shopDiskFullRaised", shopAlarmName: "diskFull" });
    expect(all[0].shopAlarmTime).to.match(new RegExp(`^${new Date().getUTCFullYear()}-`));
    expect(all[4].trap).to.equal("shopDiskFullCleared");
    expect((await table("shopAlarmTable")).map(brief)).to.eql(active);
    expect([await get("shopAlarmCount.0"), await get("shopAlarmLastSequence.0")]).to.eql([
      "2",
      "6",
    ]);
    const beats = await traps.atLeast(traps.all(/Heartbeat/).length + 1, /Heartbeat/);
    expect(beats.at(-1)).to.eql({
      trap: "shopHeartbeat",
      shopAlarmCount: "2",
      shopAlarmLastSequence: "6",
    });
    expect(shop.activeAlarms().map(({ resource }) => resource)).to.eql(["", "7"]);
    expect(() => shop.raise("diskFul")).to.throw('did you mean "diskFull"');
    expect(() => shop.raise("diskFull", { severity: "cleared" })).to.throw("severity: expected");
    expect(messages()).to.eql([]);
    await expectClean(file);
  });

  it("survive kill -9, and their sequence never goes back", async () => {
    const [port, options] = [await freePort(), { oid: OID, file: newFile(), alarms }];
    await serveValues(newAgent().agent, {}, options);
    const traps = await receiver(options.file, port);
    const agentOptions = agentOptionsFor(port, { state: scratchFolder() });
    const start = async (...resources) => {
      const script = fileURLToPath(new URL("alarm-service.js", import.meta.url));
      const service = launch(process.execPath, [
        script,
        JSON.stringify([agentOptions, options, resources]),
      ]);
      afterTest(() => service.stop());
      const [, agentPort] = await service.printed(/port (\d+)/);
      return { service, ...toolsFor(options.file, () => agentPort) };
    };
    const first = await start("/a", "/b");
    await traps.atLeast(2);
    await first.service.stop("SIGKILL");
    const second = await start("/b", "/c");
    const expected = ["1|/a|critical|full", "2|/b|critical|full", "3|/c|critical|full"];
    expect((await traps.atLeast(3)).map(brief)).to.eql(expected);
    expect((await second.table("shopAlarmTable")).map(brief)).to.eql(expected);
  });

  it("are cleared after a restart if their cause has ended or they are no longer declared", async () => {
    const state = scratchFolder();
    const deep = { severity: "minor", value: "q.depth", above: 10, clear: 5 };
    const rowsOf = (depths) => ({
      q: { index: "name", rows: Object.entries(depths).map(([name, depth]) => ({ name, depth })) },
    });
    const first = await shopOf(rowsOf({ ended: 11, between: 11, gone: 11 }), {
      state,
      alarms: { diskFull, deep, old: diskFull },
      beforeStart(shop) {
        for (const resource of ["/fixed", "/same"]) shop.raise("diskFull", { resource });
        shop.raise("old", { resource: "x" });
      },
    });
    await until(() => first.shop.activeAlarms().length === 6);
    await first.agent.close();

    const { shop, traps } = await shopOf(rowsOf({ ended: 1, between: 7 }), {
      state,
      file: first.file,
      alarms: { diskFull, deep },
      listens: true,
      beforeStart(shop) {
        shop.clear("diskFull", { resource: "/fixed" });
        shop.raise("diskFull", { resource: "/same" });
      },
    });
    expect((await traps.atLeast(4)).map(brief)).to.eql([
      "7|x|cleared|it is no longer declared",
      "8|/fixed|cleared|Free some space.",
      "9|ended|cleared|q.depth is 1",
      "10|gone|cleared|the row is gone",
    ]);
    expect(shop.activeAlarms().map(({ resource }) => resource)).to.have.members([
      "/same",
      "between",
    ]);
  });

  for (const [kind, threshold, samples, expected] of [
    [
      "above",
      { above: 100, clear: 80 },
      [100, 101, 150, 81, undefined, 120, 80, 100, 102],
      ["minor|v is 101, above 100", "cleared|v is 80", "minor|v is 102, above 100"],
    ],
    [
      "below",
      { below: 0.5 },
      [0.5, 0.25, 0.4, 0.5],
      ["minor|v is 0.25, below 0.5", "cleared|v is 0.5"],
    ],
    [
      "delta",
      { above: 5, delta: true },
      [1000, 1005, 1011, 3, 20, 21],
      ["minor|v changed by 6, above 5", "cleared|v changed by 1"],
    ],
  ]) {
    it(`follow a threshold, with hysteresis: ${kind}`, async () => {
      let [isOn, at] = [false, 0];
      const get = () => (isOn ? samples[at++] : undefined);
      const { traps, shop } = await shopOf(
        { v: { type: kind === "delta" ? "counter" : "gauge", decimals: 2, get } },
        { alarms: { a: { severity: "minor", value: "v", every: 2, ...threshold } }, listens: true },
      );
      await shop.refresh();
      isOn = true;
      await until(() => at > samples.length);
      const all = await traps.atLeast(expected.length);
      expect(all.map(brief)).to.eql(expected.map((text, at) => `${at + 1}||${text}`));
    });
  }

  it("are rate limited when they flap, and their last state goes out", async () => {
    const { agent, shop, traps, table } = await shopOf({}, { alarms, listens: true });
    const flap = (resource, text) => {
      for (let run = 0; run < 500; run++) {
        shop.raise("diskFull", { resource, text: `run ${run}` });
        shop.clear("diskFull", { resource });
      }
      shop.raise("diskFull", { resource, text });
    };
    flap("a", "last");
    shop.raise("diskFull", { resource: "calm", text: "once" });
    expect((await table("shopAlarmTable")).map(({ shopAlarmText }) => shopAlarmText)).to.eql([
      "last",
      "once",
    ]);
    const tail = async (count) => (await traps.atLeast(count)).slice(count - 2).map(brief);
    expect(await tail(12)).to.eql(["11|calm|critical|once", "12|a|critical|last"]);
    flap("b", "at the close");
    await agent.close();
    expect(await tail(23)).to.eql(["22|b|cleared|run 4", "23|b|critical|at the close"]);
  });
});

describe("alarms", () => {
  it("are limited to 10,000, of which no notification is dropped", async () => {
    const targets = [{ address: `udp:127.0.0.1:${await freePort()}`, community: "public" }];
    const { agent, problems } = newAgent({ targets });
    const shop = await serveValues(agent, {}, { oid: OID, file: newFile(), alarms });
    await agent.start();
    for (let at = 0; at <= 10_000; at++) shop.raise("diskFull", { resource: `r${at}` });
    expect(shop.activeAlarms()).to.have.length(10_000);
    for (let at = 0; at <= 10_000; at++) shop.clear("diskFull", { resource: `r${at}` });
    await agent.close();
    expect(agent.counters.snmpOutTraps).to.equal(1 + 20_000);
    expect(problems.map(({ message }) => message)).to.eql([
      "diskFull: the alarm was not raised: 10000 alarms are active already",
    ]);
  });

  it("sample only the value that a threshold names, and only while the agent runs", async () => {
    const calls = { watched: 0, other: 0 };
    const values = { watched: () => calls.watched++, other: () => calls.other++ };
    const { agent } = newAgent();
    const a = { severity: "minor", value: "watched", above: 1e9, every: 1 };
    await serveValues(agent, values, { oid: OID, file: newFile(), alarms: { a } });
    await sleep(20);
    expect(calls).to.eql({ watched: 1, other: 1 });
    await agent.start();
    await until(() => calls.watched > 10);
    await agent.close();
    const atClose = calls.watched;
    await sleep(20);
    expect(calls).to.eql({ watched: atClose, other: 2 });
  });
});
