import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { EventLog } from "../../../mib-bindings/rmon/event-log.js";
import { simulate } from "../../../simulator/index.js";
import { snmptrapd } from "../../agent/security/snmptrapd.js";
import { afterTest, newAgent, RawManager } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { manager } from "./manager.js";

const LEVEL = "1.3.6.1.4.1.32473.1.0";

async function started(options, variable = { type: "Gauge32", get: () => 500 }) {
  const { agent, problems } = newAgent({ rmon: true, ...options });
  if (variable) agent.serveOids({ [LEVEL]: variable });
  await agent.start();
  return { agent, problems, snmp: manager(agent.port) };
}

/** Makes event 1 and alarm 1, which rises at 100 and falls at 10. */
async function watch(snmp, alarm = {}, event = {}) {
  const statuses = [
    await snmp.set(1, { eventStatus: "createRequest", eventType: "logandtrap", ...event }),
    await snmp.set(1, {
      alarmStatus: "createRequest",
      alarmVariable: `.${LEVEL}`,
      alarmInterval: 1,
      alarmRisingThreshold: 100,
      alarmFallingThreshold: 10,
      alarmRisingEventIndex: 1,
      alarmFallingEventIndex: 1,
      ...alarm,
    }),
    await snmp.set(1, { eventStatus: "valid", alarmStatus: "valid" }),
  ];
  expect(statuses).to.eql(["noError", "noError", "noError"]);
}

const logged = (snmp, count) =>
  until(async () => {
    const lines = await snmp.walk("logDescription");
    return (
      lines.length >= count &&
      lines.map((line) => /(\w+) alarm 1: value (\d+)/.exec(line).slice(1).join(" "))
    );
  });

/** The first `skipped` reads are the checks of the SETs. The last value stays. */
const series = (type, values, skipped = 2) => ({
  type,
  get: () => (skipped-- > 0 || values.length === 1 ? values[0] : values.shift()),
});

describe("RMON's alarms and events", () => {
  needs("snmpset", "snmptrapd");

  it("sends and logs each crossing, with hysteresis", async () => {
    const receiver = await snmptrapd([]);
    const targets = ["noc", "other"].map((community) => ({ address: receiver.address, community }));
    const { snmp } = await started({ targets }, series("Gauge32", [100, 50, 200, 10]));
    await watch(snmp, {}, { eventCommunity: "noc" });
    await receiver.printed(
      /noc.*2\.1\.16\.0\.1\t.*3\.1\.1\.5\.1 = INTEGER: 100\t.*1\.7\.1 = INTEGER: 100/,
    );
    await receiver.printed(
      /noc.*2\.1\.16\.0\.2\t.*3\.1\.1\.5\.1 = INTEGER: 10\t.*1\.8\.1 = INTEGER: 10/,
    );
    expect(receiver.stdout).not.to.match(/other.*2\.1\.16\.0/);
    expect(await logged(snmp, 2)).to.eql(["rising 100", "falling 10"]);
    expect(await snmp.get("alarmValue.1")).to.equal("10");
    expect(await snmp.set(1, { alarmInterval: 5 })).to.equal("inconsistentValue");
    await snmp.set(1, { eventStatus: "underCreation" });
    expect(await snmp.walk("logTable")).to.eql([]);
  });

  it("takes deltas across a counter's wrap, and obeys alarmStartupAlarm", async () => {
    const { snmp } = await started({}, series("Counter32", [2 ** 32 - 51, 2 ** 32 - 50, 100]));
    await watch(snmp, { alarmSampleType: "deltaValue", alarmStartupAlarm: "risingAlarm" });
    expect(await logged(snmp, 2)).to.eql(["rising 150", "falling 0"]);
  });

  it("refuses a variable that is missing, no integer, or out of view", async () => {
    const communities = [{ name: "private", read: "some", write: "some" }];
    const { snmp } = await started({
      communities,
      views: { some: { include: ["rmon", "system"] } },
    });
    await snmp.set(1, { alarmStatus: "createRequest" });
    expect(await snmp.set(1, { alarmStatus: "valid" })).to.equal("inconsistentValue");
    expect(await snmp.set(1, { alarmInterval: 0 })).to.equal("wrongValue");
    for (const alarmVariable of ["sysUpTime.1", "sysDescr.0", `.${LEVEL}`])
      expect(await snmp.set(1, { alarmVariable }), alarmVariable).to.equal("wrongValue");
    expect(await snmp.set(1, { alarmVariable: "sysUpTime.0" })).to.equal("noError");
  });

  it("restores an alarm, waits for its variable, and removes it once that is out of view", async () => {
    const state = scratchFolder();
    const first = await started({ state });
    await watch(first.snmp);
    await first.agent.close();

    const { agent, snmp, problems } = await started({ state }, null);
    await until(() => agent.uptime > 130);
    agent.serveOids({ [LEVEL]: { type: "Gauge32", get: () => 300 } });
    expect(await logged(snmp, 1)).to.eql(["rising 300"]);
    const communities = [{ name: "private", read: "some" }];
    agent.replaceAccess({ communities, views: { some: { include: ["rmon"] } } });
    await until(() => problems.length > 0);
    expect(await snmp.walk("alarmTable")).to.eql([]);
  });

  it("bounds its rows and its log", async () => {
    const raw = new RawManager((await started({})).agent.port);
    const create = (from, length) =>
      raw.set(
        Array.from({ length }, (_, at) => [
          `1.3.6.1.2.1.16.9.1.1.7.${from + at}`,
          { tag: Tag.Integer, data: 2 },
        ]),
      );
    expect((await create(1, 999)).status).to.equal("noError");
    expect((await create(1000, 2)).status).to.equal("resourceUnavailable");
    expect((await create(1002, 1)).status).to.equal("noError");

    const log = new EventLog();
    for (let count = 0; count < 101; count++) log.add(1, 0, "");
    expect([log.rows.length, log.rows[0].logIndex]).to.eql([100, 2]);
  });

  it("works in each file of a simulated folder, and after a restart without a request", async () => {
    const [folder, state, receiver] = [scratchFolder(), scratchFolder(), await snmptrapd([])];
    for (const [name, level] of Object.entries({ a: 5, b: 700 }))
      writeFileSync(
        join(folder, `${name}.snmprec`),
        `1.3.6.1.2.1.16.3.1.1.1.9|2|9\n${LEVEL}|66|${level}\n`,
      );
    const first = await simulate(folder, { rmon: true, state });
    afterTest(() => first.close());
    const snmp = manager(first.port, "b");
    await watch(snmp);
    expect(await logged(snmp, 1)).to.eql(["rising 700"]);
    expect(await snmp.walk("alarmIndex")).to.eql(["alarmIndex.1 = INTEGER: 1"]);
    expect(await manager(first.port, "a").walk("alarmTable")).to.eql([]);
    await first.close();

    const targets = [{ address: receiver.address, community: "noc" }];
    const second = await simulate(folder, { rmon: true, state, targets });
    afterTest(() => second.close());
    await receiver.printed(/2\.1\.16\.0\.1\t.*INTEGER: 700/);
  });
});
