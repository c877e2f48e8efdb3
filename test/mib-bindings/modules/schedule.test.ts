import { expect } from "chai";
import { simulate } from "../../../simulator/index.js";
import { Snmpd } from "../../agent/agentx/masters.js";
import { snmptrapd } from "../../agent/security/snmptrapd.js";
import { afterTest, newAgent } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { manager } from "./manager.js";

const ROW = '"me"."a"';
const TRAPS = "snmpEnableAuthenTraps.0";
const periodic = (schedVariable, more = {}) => ({
  schedRowStatus: "createAndGo",
  schedInterval: 1,
  schedVariable,
  schedValue: 1,
  schedAdminStatus: "enabled",
  ...more,
});
const reads = (snmp, name, wanted) =>
  until(
    async () => (await snmp.get(name)) === wanted,
    () => `${name} = ${wanted}`,
  );

const views = { schedules: { include: ["schedMIB"] } };
const [strong, weak] = [
  { name: "private", write: "all" },
  { name: "weak", write: "schedules" },
];

const user = { name: "ops", auth: { protocol: "sha256", password: "authpassword" }, write: "all" };
const AS_USER = "-v3 -u ops -l authNoPriv -a SHA-256 -A authpassword".split(" ");

async function started(options = {}) {
  const { agent } = newAgent({ schedule: true, ...options });
  await agent.start();
  return { agent, snmp: manager(agent.port) };
}

describe("DISMAN-SCHEDULE-MIB", () => {
  needs("snmpset", "snmpd", "snmptrapd");

  it("is not served unless it is configured", async () => {
    const { snmp } = await started({ schedule: false });
    expect(await snmp.walk("schedMIB")).to.eql([]);
  });

  it("gives a new row the values that snmpd gives, and acts as snmpd does", async () => {
    // snmpd's rows can act only for a v3 user.
    const lines = ["createUser ops SHA-256 authpassword", "rwuser ops"];
    const servers = [(await started({ users: [user] })).agent, await Snmpd.start({ lines })];
    const both = servers.map(({ port }) => manager(port, AS_USER));
    const [ours, theirs] = await Promise.all(
      both.map(async (snmp) => {
        const status = await snmp.set(ROW, periodic(TRAPS));
        await reads(snmp, TRAPS, "enabled");
        // snmpd pads empty BITS with zero octets, gives a storage type of 0, and another date for never.
        const isCompared = (line) =>
          !/BITS|schedStorageType|schedTriggers|schedLastFailed/.test(line);
        return [status, ...(await snmp.walk("schedTable")).filter(isCompared)];
      }),
    );
    expect(ours).to.eql(theirs).and.have.lengthOf(12);
  });

  it("counts and notifies a SET that its creator may not make", async () => {
    const receiver = await snmptrapd([]);
    const targets = [{ address: receiver.address, community: "traps" }];
    const { agent, snmp } = await started({ views, communities: [strong, weak], targets });
    expect(await manager(agent.port, "weak").set(ROW, periodic(TRAPS))).to.equal("noError");
    await receiver.printed(/63\.2\.0\.1.*63\.1\.2\.1\.17\.2\.109\.101\.1\.97 = INTEGER: 6/);
    expect(await snmp.get(`schedLastFailure.${ROW}`)).to.equal("noAccess");
    expect(Number(await snmp.get(`schedFailures.${ROW}`))).to.be.above(0);
    expect(await snmp.get(TRAPS)).to.equal("disabled");
    expect(await snmp.set(ROW, { schedRowStatus: "destroy" })).to.equal("inconsistentValue");
    await snmp.set(ROW, { schedAdminStatus: "disabled" });
    expect(await snmp.set(ROW, { schedRowStatus: "destroy" })).to.equal("noError");
  });

  it("lends no rights through the editing of another's row", async () => {
    const { agent, snmp } = await started({ views, communities: [strong, weak] });
    const [other, second] = [manager(agent.port, "weak"), '"me"."b"'];
    await snmp.set(ROW, periodic("sysServices.0", { schedAdminStatus: "disabled" }));
    await other.set(ROW, { schedVariable: TRAPS, schedAdminStatus: "enabled" });
    await other.set(second, periodic(TRAPS, { schedAdminStatus: "disabled" }));
    await snmp.set(second, { schedAdminStatus: "enabled" });
    for (const row of [ROW, second]) await reads(snmp, `schedLastFailure.${row}`, "noAccess");
    expect(await snmp.get(TRAPS)).to.equal("disabled");
  });

  it("keeps nonVolatile rows with their owners, whatever the order of the communities", async () => {
    const state = scratchFolder();
    const first = await started({ state, views, communities: [weak, strong] });
    const stored = periodic(TRAPS, { schedStorageType: "nonVolatile", schedHour: "h3" });
    await manager(first.agent.port, "weak").set(ROW, stored);
    await first.snmp.set('"me"."b"', periodic("sysServices.0"));
    await first.agent.close();

    const { agent, snmp } = await started({ state, views, communities: [strong, weak] });
    expect(await snmp.walk("schedRowStatus")).to.have.lengthOf(1);
    await reads(snmp, `schedLastFailure.${ROW}`, "noAccess");
    agent.replaceAccess({ communities: [strong, { ...weak, write: "all" }] });
    await reads(snmp, TRAPS, "enabled");
    agent.removeCommunity("weak");
    await reads(snmp, `schedLastFailure.${ROW}`, "authorizationError");
  });

  it("acts for a v3 user until it is removed", async () => {
    const { agent, snmp } = await started({ users: [user] });
    const ops = manager(agent.port, AS_USER);
    expect(await ops.set(ROW, periodic(TRAPS))).to.equal("noError");
    await reads(snmp, TRAPS, "enabled");
    agent.removeUser("ops");
    await reads(snmp, `schedLastFailure.${ROW}`, "authorizationError");
  });

  it("refuses nonVolatile without state", async () => {
    const { snmp } = await started();
    const row = periodic(TRAPS, { schedStorageType: "nonVolatile" });
    expect(await snmp.set(ROW, row)).to.equal("inconsistentValue");
  });

  it("runs a one-shot once, also across a restart", async () => {
    const [state, RealDate] = [scratchFolder(), Date];
    let ahead = 0;
    globalThis.Date = class extends RealDate {
      constructor(...given) {
        super(...(given.length > 0 ? given : [RealDate.now() + ahead]));
      }
    };
    afterTest(() => (globalThis.Date = RealDate));
    const first = await started({ state });
    const bits = (count) => Array.from({ length: count }, (_, bit) => bit).join(",");
    const always = {
      schedWeekDay: bits(7),
      schedMonth: bits(12),
      schedDay: bits(31),
      schedHour: bits(24),
      schedMinute: bits(60),
    };
    const row = periodic(TRAPS, {
      ...always,
      schedType: "oneshot",
      schedStorageType: "nonVolatile",
    });
    expect(await first.snmp.set(ROW, row)).to.equal("noError");
    ahead = 180_000;
    await reads(first.snmp, TRAPS, "enabled");
    expect(await first.snmp.get(`schedTriggers.${ROW}`)).to.equal("1");
    await first.agent.close();

    const { snmp } = await started({ state });
    await snmp.set(ROW, { schedDescr: "done" });
    expect(await snmp.get(`schedOperStatus.${ROW}`)).to.equal("finished");
    ahead = 0;
    for (const schedAdminStatus of ["disabled", "enabled"])
      await snmp.set(ROW, { schedAdminStatus, schedMonth: "" });
    expect(await snmp.get(`schedOperStatus.${ROW}`)).to.equal("enabled");
  });

  it("sets a simulated device's variable", async () => {
    const device = await simulate("IF-MIB", { schedule: true, writable: true });
    afterTest(() => device.close());
    const snmp = manager(device.port, "public");
    expect(await snmp.set(ROW, periodic("ifAdminStatus.1", { schedValue: 3 }))).to.equal("noError");
    await reads(snmp, "ifAdminStatus.1", "testing");
    device.inject({ type: "reboot" });
    await until(async () => (await snmp.walk("schedTable")).length === 0);
  });
});
