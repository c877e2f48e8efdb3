import { expect } from "chai";
import { PduType } from "../../../agent/message/pdu.js";
import { createUserLine, ENGINE_ID, flagsOf, ops } from "../../agent/security/v3.js";
import { requestBytes } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { tool, until } from "../../support/processes.js";
import {
  CONTACT,
  FAST_PORT,
  NAME,
  OCTETS,
  ownNetwork,
  snmptrapd,
  SPEED,
  started,
  STATUS,
  stoppedClock,
  text,
  trapReceiver,
  UPTIME,
} from "./devices.js";

const [COLD_START, LINK_DOWN, LINK_UP] = [1, 3, 4].map((last) => `1.3.6.1.6.3.1.1.5.${last}`);

describe("faults", () => {
  it("delay answers, and hold up no later one", async () => {
    const { device, manager } = await started();
    const end = device.inject({ type: "delay", by: "150ms" });
    const askedAt = performance.now();
    const late = manager.get([NAME]);
    await until(() => performance.now() - askedAt > 20);
    end();
    await late;
    expect(performance.now() - askedAt).to.be.above(140);

    const endLong = device.inject({ type: "delay", by: "1h" });
    expect(await manager.answered(3, endLong)).to.deep.equal([]);
  });

  it("shuffle answers by jitter", async () => {
    const { manager } = await started({ faults: [{ type: "delay", by: 60, jitter: 50 }] });
    const ids = Array.from({ length: 20 }, (_, at) => at);
    await Promise.all(ids.map((requestId) => manager.get([NAME], { requestId })));
    expect(manager.received.map(({ requestId }) => requestId)).to.not.deep.equal(ids);
  });

  it("drop the answers that are delayed beyond maxWaitingRequests", async () => {
    const { manager } = await started({
      maxWaitingRequests: 2,
      faults: [{ type: "delay", by: 100 }],
    });
    for (const requestId of [1, 2, 3]) {
      manager.send(requestBytes(PduType.Get, [NAME], { community: "public", requestId }));
    }
    await manager.receivedAtLeast(2);
    await manager.get([NAME], { requestId: 4 });
    expect(manager.received.map(({ requestId }) => requestId)).to.deep.equal([1, 2, 4]);
  });

  it("lose a share of requests, the same ones for a seed", async () => {
    async function survivors(seed) {
      const { device, manager } = await started({ seed });
      return manager.answered(200, device.inject({ type: "loss", rate: 0.3 }));
    }
    const first = await survivors(5);
    expect(first.length).to.be.within(120, 160);
    expect(await survivors(5)).to.deep.equal(first);
    expect(await survivors(6)).to.not.deep.equal(first);
  });

  it("give an error on a subtree, and nowhere else", async () => {
    const { device, manager } = await started();
    const end = device.inject({ type: "error", oid: "ifTable" });
    const { status, index } = await manager.get([NAME, SPEED]);
    expect([status, index]).to.deep.equal(["genErr", 2]);
    expect((await manager.next(["1.3.6.1.2.1.2.1.0"])).status).to.equal("genErr");
    expect(await manager.read(NAME)).to.equal("switch");
    end();
    expect(await manager.read(SPEED)).to.equal(1000);
  });

  it("give a chosen error to writes alone", async () => {
    const fault = { type: "error", oid: "system", status: "resourceUnavailable", on: "set" };
    const { manager } = await started({ faults: [fault] });
    expect((await manager.set([[CONTACT, text("me")]])).status).to.equal("resourceUnavailable");
    expect(await manager.read(CONTACT)).to.equal("ops");
  });

  it("silence a device's answers and its traps", async () => {
    const { targets, traps, heard } = await trapReceiver();
    const { device, manager } = await started({ targets });
    await heard(1);
    const end = device.inject({ type: "silence" });
    device.inject({ type: "flap", ifIndex: 2 });
    expect((await device.notify("warmStart"))[0].status).to.equal("dropped");
    expect(await manager.answered(5, end)).to.deep.equal([]);
    await device.notify("linkUp");
    await heard(2);
    expect(traps.map(({ oid }) => oid)).to.deep.equal([COLD_START, LINK_UP]);
  });

  it("reboot: silence, then coldStart, with uptime and counters from zero and writes kept", async () => {
    const pass = stoppedClock();
    const { targets, traps, heard } = await trapReceiver();
    const { device, manager } = await started({ targets, live: true, overrides: FAST_PORT });
    await manager.set([[CONTACT, text("me")]]);
    await heard(1);
    expect(await manager.answered(3, device.inject({ type: "reboot", for: "1h" }))).to.deep.equal(
      [],
    );
    await heard(2);
    expect(traps.map(({ oid, uptime }) => [oid, uptime])).to.deep.equal([
      [COLD_START, 720_000],
      [COLD_START, 0],
    ]);
    pass(2);
    expect((await manager.get([UPTIME, OCTETS])).values).to.deep.equal([200, 2000]);
    expect(await manager.read(CONTACT)).to.equal("me");
  });

  it("come and go by their schedule until they are ended", async () => {
    const pass = stoppedClock();
    const { targets, traps, heard } = await trapReceiver();
    const { device, manager } = await started({ targets });
    const end = device.inject({ type: "flap", ifIndex: 2, after: 20, every: 40, for: 10 });
    expect(device.get(STATUS)).to.equal("up");
    pass(0.075);
    await heard(5);
    end();
    expect(traps.slice(1, 5).map(({ oid }) => oid)).to.deep.equal([
      LINK_DOWN,
      LINK_UP,
      LINK_DOWN,
      LINK_UP,
    ]);
    expect(await manager.read(STATUS)).to.equal(1);
  });

  it("leave no timer when the device closes", async () => {
    const timers = () =>
      process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
    const { device, manager } = await started();
    const before = timers();
    device.inject({ type: "silence", after: "1h" });
    device.inject({ type: "reboot", every: "1h" });
    await manager.answered(2, device.inject({ type: "delay", by: "1h" }));
    // One for all that is scheduled, and one for each delayed answer.
    expect(timers()).to.equal(before + 3);
    await device.close();
    device.inject({ type: "silence", after: "1h" });
    expect(timers()).to.equal(before);
  });

  it("are refused if they do not fit", async () => {
    const { device } = await started();
    const injecting = (fault) => () => device.inject(fault);
    expect(injecting({ type: "flap", ifIndex: 9 })).to.throw("nothing at ifOperStatus.9");
    expect(injecting({ type: "loss", rate: 30 })).to.throw(
      "inject: rate: expected a share from 0 to 1",
    );
    expect(injecting({ type: "silence", for: "13d" })).to.throw("of at most 12 days");
    expect(injecting({ type: "silence", for: "2s", every: "1s" })).to.throw("less than `every`");
    expect(injecting({ type: "fire" })).to.throw("expected a type of delay, loss");
  });
});

describe("a simulated device's notifications, as snmptrapd takes them", () => {
  needs("snmptrapd", "snmpget");

  it("report a flapping link as RFC 2863 does", async () => {
    const { address, lines } = await snmptrapd();
    const { device, manager } = await started({ targets: [{ address, community: "lab{n}" }] });
    await lines(1);
    const end = device.inject({ type: "flap", ifIndex: 2 });
    expect((await manager.get([STATUS, "1.3.6.1.2.1.2.2.1.9.2"])).values).to.deep.equal([
      2, 720_000,
    ]);
    end();
    const varbinds = (trap, status) =>
      `TRAP2, SNMP v2c, community lab1|.${UPTIME} 720000\t.1.3.6.1.6.3.1.1.4.1.0 .${trap}\t` +
      `.1.3.6.1.2.1.2.2.1.1.2 2\t.1.3.6.1.2.1.2.2.1.7.2 1\t.${STATUS} ${status}`;
    const got = (await lines(3)).slice(1).map((line) => line.replace(/^.*?\|/, ""));
    expect(got).to.deep.equal([varbinds(LINK_DOWN, 2), varbinds(LINK_UP, 1)]);
  });

  it("leave from the device's own address, in every version", async () => {
    const { address, lines } = await snmptrapd([createUserLine(ops, ENGINE_ID)]);
    const host = `${ownNetwork()}.9`;
    const targets = [
      { address, community: "public", version: 1 },
      { address, community: "public", type: "inform" },
      { address, user: "ops" },
    ];
    const { device } = await started({
      listen: `${host}:0`,
      engineId: ENGINE_ID,
      users: [ops],
      targets,
    });
    const values = { "sysName.0": "x", "1.3.6.1.4.1.32473.5.0": { type: "Gauge32", value: 7 } };
    const deliveries = await device.notify("1.3.6.1.4.1.32473.0.1", values);
    expect(deliveries.map(({ status }) => status)).to.deep.equal(["sent", "acknowledged", "sent"]);
    const got = await lines(6);
    for (const line of got) expect(line).to.contain(`UDP: [${host}]:`);
    expect(got.filter((line) => line.includes(`|${host}|`))).to.have.length(2);
    expect(
      got.filter((line) => line.endsWith(`.${NAME} "x"\t.1.3.6.1.4.1.32473.5.0 7`)),
    ).to.have.length(2);
  });

  it("raise a v3 engine's boots at a reboot", async () => {
    const { device } = await started({ users: [ops] });
    async function boots() {
      const { stderr, stdout } = await tool("snmpget", [
        ...flagsOf(ops),
        "-Dlcd_set_enginetime",
        device.addresses[0],
        NAME,
      ]);
      expect(stdout).to.contain("switch");
      // The tool first notes the boots of an engine of its own.
      return Number([...stderr.matchAll(/boots=(\d+)/g)].at(-1)[1]);
    }
    const before = await boots();
    device.inject({ type: "reboot" });
    expect(await boots()).to.equal(before + 1);
  });
});
