import { expect } from "chai";
import { SnmpError } from "mibwright";
import { Tag } from "../../../agent/ber/tag.js";
import { RawManager } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { gate, heard, LEVEL, TEXT } from "../transport/wire.js";
import { joined, Pdu, ScriptedMaster } from "./masters.js";

const [GEN_ERR, RESOURCE_UNAVAILABLE, COMMIT_FAILED, UNDO_FAILED, PROCESSING_ERROR] = [
  5, 13, 14, 15, 268,
];
const ALSO_UDP = { listen: "udp:127.0.0.1:0", communities: [{ name: "private", write: "all" }] };

describe("the phases of an AgentX SET", () => {
  let master, levels, wireLevel;

  beforeEach(async () => {
    master = await ScriptedMaster.start();
    levels = [1];
    wireLevel = { get: () => levels.at(-1), set: (value) => levels.push(value) };
  });

  const test = (value, header) =>
    master.ask(Pdu.TestSet, master.encode.integer(LEVEL, value), header);
  const errorOf = async (type, header) => (await master.ask(type, [], header)).error;
  const setByUdp = (agent, data) =>
    new RawManager(agent.port).set([[LEVEL, { tag: Tag.Integer, data }]]);

  it("changes nothing before the commit, and notifies the program only at the cleanup", async () => {
    const { agent, served } = await joined(master, { wireLevel: 1 });
    const requests = heard(agent, "request");
    const changes = [];
    served.watch("wireLevel", ({ value }) => changes.push(value));
    await test(2);
    expect(served.get("wireLevel")).to.equal(1);
    await master.ask(Pdu.CommitSet);
    expect([served.get("wireLevel"), changes]).to.eql([2, []]);
    master.send(Pdu.CleanupSet);
    await until(() => changes.length > 0);
    expect(changes).to.eql([2]);
    expect(requests).to.have.length(1);
    expect(requests[0]).to.deep.include({ operation: "set", status: "noError", oids: [LEVEL] });
    await master.value(LEVEL);
    expect(master.all(Pdu.Response)).to.have.length(3); // None for the cleanup.
  });

  it("leaves no trace of a SET that is called off or undone, in the state folder either", async () => {
    const state = scratchFolder();
    const { agent, served } = await joined(master, { wireLevel: 1 }, { state });
    served.watch("wireLevel", ({ value }) => levels.push(value));
    await test(2);
    master.send(Pdu.CleanupSet);
    await test(3);
    await master.ask(Pdu.CommitSet);
    expect(await errorOf(Pdu.UndoSet)).to.equal(0);
    await test(4);
    await master.ask(Pdu.CommitSet);
    master.socket.destroy();
    await agent.close();
    expect([served.get("wireLevel"), levels]).to.eql([1, [1]]);
    const again = await joined(master, { wireLevel: 9 }, { state });
    expect(again.served.get("wireLevel")).to.equal(9);
  });

  it("gives only the statuses that the RFC allows in each phase", async () => {
    const failing = (status) => () => Promise.reject(new SnmpError(status));
    await joined(master, {
      wireLevel: { ...wireLevel, set: failing("wrongValue") },
      wireText: { value: "", validate: failing("badValue") },
    });
    const { varbind, octets } = master.encode;
    const refused = await master.ask(Pdu.TestSet, varbind(TEXT, 4, octets("x")));
    expect(refused).to.include({ error: GEN_ERR, index: 1 });
    await test(2);
    expect(await master.ask(Pdu.CommitSet)).to.include({ error: COMMIT_FAILED, index: 1 });
    expect(await errorOf(Pdu.UndoSet)).to.equal(0);
  });

  it("owns up to a failed undo, whoever asked for it", async () => {
    const broken = () => Promise.reject(new Error("broken"));
    const wireText = { get: () => "", set: broken };
    await joined(master, { wireLevel: { ...wireLevel, undo: broken }, wireText });
    await test(2);
    await master.ask(Pdu.CommitSet);
    expect(await errorOf(Pdu.UndoSet)).to.equal(UNDO_FAILED);

    const { integer, varbind, octets } = master.encode;
    await master.ask(Pdu.TestSet, [...integer(LEVEL, 3), ...varbind(TEXT, 4, octets("x"))]);
    expect(await errorOf(Pdu.CommitSet)).to.equal(COMMIT_FAILED);
    expect(await errorOf(Pdu.UndoSet)).to.equal(UNDO_FAILED);
  });

  it("refuses a phase out of turn, and goes on with the SET", async () => {
    await joined(master, { wireLevel });
    expect(await errorOf(Pdu.CommitSet)).to.equal(PROCESSING_ERROR);
    await test(2);
    expect(await errorOf(Pdu.UndoSet)).to.equal(PROCESSING_ERROR);
    expect(await errorOf(Pdu.CommitSet, { transaction: 8 })).to.equal(PROCESSING_ERROR);
    expect(await test(3, { transaction: 8 })).to.include({ error: PROCESSING_ERROR });
    master.send(Pdu.CleanupSet, [], { transaction: 8 });
    expect(await errorOf(Pdu.CommitSet)).to.equal(0);
    expect(await errorOf(Pdu.CommitSet)).to.equal(PROCESSING_ERROR);
    master.send(Pdu.CleanupSet);
    expect(levels).to.eql([1, 2]);
  });

  it("answers a repeated phase again without carrying it out again", async () => {
    await joined(master, { wireLevel });
    await test(2, { packet: 1 });
    expect(await test(2, { packet: 1 })).to.include({ error: 0 });
    master.send(Pdu.CommitSet, [], { packet: 2 });
    expect(await errorOf(Pdu.CommitSet, { packet: 2 })).to.equal(0);
    expect(await errorOf(Pdu.CommitSet, { packet: 2 })).to.equal(0);
    master.send(Pdu.CleanupSet);
    expect(levels).to.eql([1, 2]);
  });

  it("makes other SETs wait, and lets them go on when the master vanishes", async () => {
    const { agent } = await joined(master, { wireLevel }, ALSO_UDP);
    await test(2);
    await master.ask(Pdu.CommitSet);
    const waiting = setByUdp(agent, 3);
    await until(() => agent.counters.snmpInSetRequests === 1);
    expect(levels).to.eql([1, 2]);
    master.socket.destroy();
    expect(await waiting).to.include({ status: "noError" });
    expect(levels).to.eql([1, 2, 1, 3]);
  });

  it("undoes a commit that was running when the master vanished", async () => {
    const slow = gate();
    const set = (value) => (levels.push(value), slow.handler());
    const { reaches } = await joined(master, { wireLevel: { ...wireLevel, set } });
    await test(2);
    master.send(Pdu.CommitSet);
    await slow.entered();
    master.socket.destroy();
    await reaches("disconnected");
    slow.open();
    await slow.entered(2);
    expect(levels).to.eql([1, 2, 1]);
  });

  it("keeps a commit that the master confirmed before it vanished", async () => {
    const slow = gate();
    const set = (value) => (levels.push(value), slow.handler());
    const { agent, reaches } = await joined(master, { wireLevel: { ...wireLevel, set } });
    await test(2);
    master.send(Pdu.CommitSet);
    master.send(Pdu.CleanupSet);
    await slow.entered();
    master.socket.end();
    await reaches("disconnected");
    slow.open();
    await agent.close();
    expect(levels).to.eql([1, 2]);
  });

  it("gives up after agentxTimeout on a master that stalls, however much else it sends", async () => {
    const options = { ...ALSO_UDP, agentxTimeout: 500 };
    const { agent, statuses } = await joined(master, { wireLevel }, options);
    await test(2);
    const waiting = setByUdp(agent, 3);
    await until(() => (master.send(Pdu.UndoSet), master.all(Pdu.Close)[0]));
    expect(master.all(Pdu.Close)[0].reason).to.equal(4);
    expect(statuses[1].reason).to.include("left a SET unfinished for 500 ms");
    expect(await waiting).to.include({ status: "noError" });
    expect(levels).to.eql([1, 3]);
  });

  it("answers resourceUnavailable past maxQueuedSets", async () => {
    const slow = gate();
    const handlers = { wireLevel: { ...wireLevel, set: slow.handler } };
    const { agent } = await joined(master, handlers, { ...ALSO_UDP, maxQueuedSets: 1 });
    void setByUdp(agent, 3);
    await slow.entered();
    expect(await test(2)).to.include({ error: RESOURCE_UNAVAILABLE, index: 1 });
    slow.open();
  });

  it("ends the session of a master that queues more than 16 phases", async () => {
    const slow = gate();
    await joined(master, { wireLevel: { ...wireLevel, validate: slow.handler } });
    for (let count = 0; count < 16; count++) void test(2);
    expect(await master.value(LEVEL)).to.equal(1);
    void test(2);
    expect(await master.gets(Pdu.Close)).to.include({ reason: 3 });
    slow.open();
  });

  it("is finished by close, which takes no new one", async () => {
    const { agent } = await joined(master, { wireLevel });
    await test(2);
    const closing = agent.close();
    expect(await master.ask(Pdu.Get, master.encode.range(LEVEL))).to.include({
      error: PROCESSING_ERROR,
    });
    expect(await errorOf(Pdu.CommitSet)).to.equal(0);
    master.send(Pdu.CleanupSet);
    void test(3);
    await closing;
    expect(levels).to.eql([1, 2]);
    expect(await master.gets(Pdu.Close)).to.include({ reason: 5 });
  });
});
