import { expect } from "chai";
import { ifMib } from "mibwright/mibs";
import { RawManager } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { AGE, gate, get, LEVEL, NAME, OCTETS, STATUS, WIRE, wireMib } from "../transport/wire.js";
import { joined, newSubagent, Pdu, ScriptedMaster } from "./masters.js";

const CUT = { wireLevel: -1, wireOctets: 2n ** 63n };

describe("an AgentX session", () => {
  let master;

  beforeEach(async () => {
    master = await ScriptedMaster.start();
  });

  const regions = (type) => master.all(type).map(({ oid, context = "" }) => oid + context);

  it("registers what the program serves and nothing else, and follows it", async () => {
    const { agent, served, statuses } = await joined(master, { wireLevel: 1, wireTable: [] });
    expect(regions(Pdu.Register)).to.eql([`${WIRE}.1`, NAME, STATUS]);
    expect(master.all(Pdu.Register)[0]).to.include({ session: 77, priority: 127 });

    served.withdraw();
    agent.serve(wireMib, { wireLevel: 2 });
    agent.serve(wireMib, { wireText: "" }, { context: " in blue" });
    await master.gets(Pdu.Register, 4);
    expect(regions(Pdu.Unregister)).to.eql([NAME, STATUS]);
    expect(regions(Pdu.Register).slice(3)).to.eql([`${WIRE}.2 in blue`]);
    expect(await master.value(LEVEL)).to.equal(2);
    expect(statuses).to.eql([{ state: "connected" }]);
  });

  it("keeps the master's sysUpTime", async () => {
    master.uptime = 5_000_000;
    const { agent } = await joined(master, {}, { agentxTimeout: 1000 });
    expect(agent.uptime).to.be.within(5_000_000, 5_003_000);
    master.uptime = 9_000_000;
    await until(() => agent.uptime >= 9_000_000);
  });

  it("moves earlier time stamps to each new sysUpTime, and leaves lengths of time", async () => {
    const [TABLE_CHANGE, ROW_CHANGE] = ["1.3.6.1.2.1.31.1.5.0", "1.3.6.1.2.1.2.2.1.9.1"];
    master.uptime = 5_000_000;
    const { agent, served, reaches } = newSubagent(master.address, { wireAge: 1 });
    let changedAt = await until(() => agent.uptime);
    const rows = () => [{ ifIndex: 1, ifLastChange: changedAt }];
    const interfaces = agent.serve(ifMib, { ifTableLastChange: 0, ifTable: { rows, maxAge: 0 } });
    await agent.start();
    await reaches("connected");
    expect(await master.value(ROW_CHANGE)).to.be.within(4_990_000, 5_000_000);
    expect(await master.value(TABLE_CHANGE)).to.equal(0);
    interfaces.put("ifTableLastChange", agent.uptime);
    served.put("wireAge", 4_000_000);

    master.uptime = 0;
    master.socket.destroy();
    await reaches("disconnected");
    await reaches("connected");
    const shown = () =>
      Promise.all([TABLE_CHANGE, ROW_CHANGE, AGE].map((oid) => master.value(oid)));
    expect(await shown()).to.eql([0, 0, 4_000_000]);
    changedAt = await until(() => agent.uptime > changedAt && agent.uptime);
    expect(await shown()).to.eql([0, changedAt, 4_000_000]);
  });

  it("starts although the master is silent, and tries again after agentxTimeout", async () => {
    master.verdict = () => undefined;
    const patient = newSubagent(master.address, {}, { agentxTimeout: 600_000 });
    await patient.agent.start();
    await patient.agent.close();

    const { agent, reaches } = newSubagent(master.address, {}, { agentxTimeout: 300 });
    await agent.start();
    expect((await reaches("disconnected")).reason).to.include("no answer within 300 ms");
    master.verdict = () => 0;
    await reaches("connected");
  });

  it("leaves a master that stops answering pings", async () => {
    const { reaches } = await joined(master, {}, { agentxTimeout: 400 });
    master.verdict = () => undefined;
    await reaches("disconnected");
    expect(await master.gets(Pdu.Close)).to.include({ reason: 4 });
  });

  it("says once why the master refuses a session", async () => {
    master.verdict = () => 256;
    const { agent, statuses } = newSubagent(master.address, {});
    await agent.start();
    await master.gets(Pdu.Open, 2);
    await agent.close();
    expect(statuses.filter(({ reason }) => !reason.includes("agent was closed"))).to.eql([
      {
        state: "disconnected",
        reason: `${master.address}: the master refused a session: openFailed`,
      },
    ]);
  });

  it("registers anew after the master has closed the session", async () => {
    const { statuses } = await joined(master, { wireLevel: 1 });
    expect(await master.ask(Pdu.Close, [6, 0, 0, 0])).to.include({ error: 0 });
    await master.gets(Pdu.Register, 2);
    expect(statuses[1].reason).to.include("closed the session: byManager");
    expect(await master.value(LEVEL)).to.equal(1);
  });

  for (const [what, bytes, reason] of [
    ["another protocol", Buffer.from("SSH-2.0\r\n"), "it is not AgentX"],
    ["a PDU over 1 MiB", Buffer.from(`01051000${"00".repeat(12)}00100004`, "hex"), "more than"],
  ]) {
    it(`leaves a master that sends ${what}`, async () => {
      const { reaches } = await joined(master, {});
      master.socket.write(bytes);
      expect((await reaches("disconnected")).reason).to.include(reason);
      expect(await master.gets(Pdu.Close)).to.include({ reason: 2 });
    });
  }

  it("sends notifications in their context, but none about the agent itself", async () => {
    const { agent } = await joined(master, {}, { listen: "udp:0", authenticationTraps: true });
    new RawManager(agent.port).send(get(LEVEL, { community: "wrong" }));
    await until(() => agent.counters.snmpInBadCommunityNames === 1);
    const blue = agent.serve(wireMib, {}, { context: "blue" });
    await blue.notify("wireCut", CUT);
    expect(master.all(Pdu.Notify)).to.have.length(1);
    expect(master.all(Pdu.Notify)[0]).to.deep.include({
      context: "blue",
      varbinds: [
        ["1.3.6.1.6.3.1.1.4.1.0", `${WIRE}.0.1`],
        [LEVEL, -1],
        [OCTETS, 2n ** 63n],
      ],
    });
    master.verdict = () => 262;
    expect(await blue.notify("wireCut", CUT)).to.eql([
      { target: "agentx", status: "failed", reason: "the master refused it: unsupportedContext" },
    ]);
  });

  it("drops notifications once 1,000 wait for the master", async () => {
    const { served } = await joined(master, {});
    master.verdict = () => undefined;
    const waiting = Array.from({ length: 1000 }, () => served.notify("wireCut", CUT));
    expect(await served.notify("wireCut", CUT)).to.eql([{ target: "agentx", status: "dropped" }]);
    await master.gets(Pdu.Notify, 1000);
    master.socket.destroy();
    const statuses = (await Promise.all(waiting)).map(([{ status }]) => status);
    expect(new Set(statuses)).to.eql(new Set(["failed"]));
  });

  it("answers the requests in flight before it says goodbye", async () => {
    const slow = gate();
    const { agent, served } = await joined(master, { wireLevel: slow.handler });
    const answer = master.value(LEVEL);
    await slow.entered();
    const notified = served.notify("wireCut", CUT);
    const closing = agent.close();
    setImmediate(() => slow.open(4));
    await closing;
    expect(await answer).to.equal(4);
    expect(await notified).to.eql([{ target: "agentx", status: "sent" }]);
    await master.gets(Pdu.Close);
    expect(master.received.at(-1)).to.include({ type: Pdu.Close, reason: 5 });
  });
});
