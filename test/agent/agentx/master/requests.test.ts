import { expect } from "chai";
import { until } from "../../../support/processes.js";
import { createRule, gate, integer, sampleMib, verdict } from "../../sample.js";
import { LEVEL, TEXT, wireMib } from "../../transport/wire.js";
import { Pdu } from "../masters.js";
import { ScriptedSubagent, startMaster, X } from "./subagents.js";

const [A, B] = [`${X}.1`, `${X}.2`];
const column = (root, length) =>
  Object.fromEntries(Array.from({ length }, (_, at) => [`${root}.${at + 1}`, at + 1]));
const failing = (type, error, index) => (pdu) => (pdu.type === type ? { error, index } : undefined);

describe("requests through an AgentX master", () => {
  let master, manager, served, a, b;

  async function begin(options) {
    master = await startMaster(options);
    ({ manager } = master);
    served = master.agent.serve(wireMib, { wireLevel: 1, wireText: "" });
    a = await ScriptedSubagent.join(master, { subtree: A, values: column(A, 40) });
    b = await ScriptedSubagent.join(master, { subtree: B, values: column(B, 2) });
  }

  it("sends a request's varbinds in one PDU, and a GETBULK as one", async () => {
    await begin();
    const asked = [`${A}.3`, LEVEL, `${B}.2`, `${A}.99`, `${A}.5`];
    expect((await manager.get(asked)).values).to.eql([3, 1, 2, null, 5]);
    const bulk = await manager.bulk([A, `${A}.20`], { maxRepetitions: 3 });
    expect(bulk.values).to.eql([1, 21, 2, 22, 3, 23]);
    expect(a.received.map(({ type, ranges }) => [type, ranges.length])).to.eql([
      [Pdu.Get, 3],
      [Pdu.GetBulk, 2],
    ]);
    expect(a.received[0].transaction).to.not.equal(a.received[1].transaction);
  });

  it("walks a subagent that has no GetBulk, under one transaction ID a request", async () => {
    await begin();
    for (const refusal of [{ payload: [] }, { error: 266 }]) {
      b.script = ({ type }) => (type === Pdu.GetBulk ? refusal : undefined);
      expect(Object.fromEntries(await manager.walk(B))).to.eql(b.values);
    }
    expect(b.received[0].transaction).to.equal(b.received[1].transaction);
  });

  it("sends no more GetBulks to a subagent that ignored its first", async () => {
    await begin({ handlerTimeout: 200 });
    b.script = ({ type }) => (type === Pdu.GetBulk ? "silent" : undefined);
    expect(verdict(await manager.bulk([B], { maxRepetitions: 2 }))).to.equal("genErr@1");
    await b.register(B, { seconds: 60, priority: 1 });
    expect(Object.fromEntries(await manager.walk(B))).to.eql(b.values);
  });

  it("serves a context while it is registered", async () => {
    await begin({ communities: [{ name: "private" }, { name: "blue", context: "blue" }] });
    b.values = { [`${A}.1`]: 77 };
    await b.register(A, { context: "blue" });
    expect((await manager.get([`${A}.1`], { community: "blue" })).values).to.eql([77]);
    expect((await manager.get([`${A}.1`])).values).to.eql([1]);
    expect([a.received[0].context, b.received[0].context]).to.eql([undefined, "blue"]);
    await b.unregister(A, { context: "blue" });
    void manager.get([`${A}.1`], { community: "blue" });
    await until(() => master.agent.counters.snmpUnknownContexts === 1);
  });

  it("blames the manager's own varbind for a subagent's error", async () => {
    await begin();
    a.script = ({ ranges }) => (ranges.length === 2 ? { error: 268, index: 2 } : undefined);
    expect(verdict(await manager.get([LEVEL, `${A}.1`, `${B}.1`, `${A}.2`]))).to.equal("genErr@4");
  });

  it("lets a slow subagent delay nobody else, and closes it at its third timeout", async () => {
    await begin({ handlerTimeout: 700 });
    await b.register(`${B}.1`, { seconds: 60 });
    await a.register(A, { seconds: 60, priority: 1 });
    b.script = () => "silent";
    const held = [manager.get([`${B}.1`]), manager.set([[`${B}.1`, integer(1)]])];
    await b.gets(Pdu.TestSet);
    expect((await manager.get([LEVEL, `${A}.2`])).values).to.eql([1, 2]);
    for (const oid of [LEVEL, `${A}.1`]) {
      expect(verdict(await manager.set([[oid, integer(2)]]))).to.equal("noError");
    }
    // This one runs on into the slow subagent, and is answered with what came before.
    expect((await manager.bulk([`${A}.38`], { maxRepetitions: 9 })).values).to.eql([39, 40]);
    expect(b.all(Pdu.Close)).to.eql([]);

    for (let count = 0; count < 3; count++) {
      expect(verdict(await manager.get([`${B}.2`]))).to.equal("genErr@1");
    }
    expect((await b.gets(Pdu.Close)).reason).to.equal(4);
    expect((await Promise.all(held)).map(verdict)).to.eql(["genErr@1", "genErr@1"]);
    expect((await manager.get([`${B}.2`])).tags).to.eql([0x80]);
    expect(master.problems.at(-1).message).to.match(/session 2 \(scripted\).*3 times in a row/);
  });

  it("walks on past a subagent that dies, or whose OIDs do not rise", async () => {
    await begin();
    a.script = () => ({ payload: a.encode.integer(`${A}.1`, 1) });
    expect((await manager.next([`${A}.1`])).oids).to.eql([`${B}.1`]);
    expect(verdict(await manager.get([`${A}.2`]))).to.equal("genErr@1");
    a.script = () => (a.socket.destroy(), "silent");
    expect((await manager.next([X])).oids).to.eql([`${B}.1`]);
    expect((await manager.get([`${A}.1`])).tags).to.eql([0x80]);
  });

  it("keeps a session whose one subtree leaves several requests unanswered at once", async () => {
    await begin({ handlerTimeout: 100 });
    await a.register(`${A}.2`, { seconds: 60 });
    a.script = ({ ranges }) => (ranges[0].start === `${A}.1` ? "silent" : undefined);
    const retries = await Promise.all([1, 2, 3, 4].map(() => manager.get([`${A}.1`])));
    expect(retries.map(verdict)).to.eql(Array(4).fill("genErr@1"));
    expect((await manager.get([`${A}.2`])).values).to.eql([2]);
  });

  it("keeps each search range within one registration", async () => {
    await begin();
    const [C, D] = [`${X}.3`, `${X}.4`];
    const c = await ScriptedSubagent.join(master, { subtree: C, values: column(D, 2) });
    await c.register(D);
    // Like keepalived, it searches only the registration in which a range starts.
    const beyond = () => ({ payload: c.encode.integer(`${D}.2`, 2) });
    c.script = ({ ranges }) => (ranges[0].start.startsWith(C) ? beyond() : undefined);
    for (const maxRepetitions of [1, 50]) {
      expect(Object.fromEntries(await manager.walk(X, { maxRepetitions }))).to.include(c.values);
    }
    expect(c.received[0].ranges[0]).to.include({ start: C, end: D });
  });

  it("shows the other subtrees of a subagent that is stuck in one", async () => {
    await begin();
    const C = `${X}.3`;
    await a.register(C);
    await b.unregister(B);
    Object.assign(a.values, column(C, 2));
    for (const payload of [a.encode.integer(`${A}.1`, 1), []]) {
      a.script = ({ ranges }) => (ranges[0].start.startsWith(A) ? { payload } : undefined);
      expect((await manager.bulk([`${A}.1`], { maxRepetitions: 4 })).oids[0]).to.equal(`${C}.1`);
      expect((await manager.next([`${A}.1`])).oids).to.eql([`${C}.1`]);
    }
  });

  describe("SET", () => {
    const everywhere = [LEVEL, `${A}.1`, `${B}.1`, `${A}.2`].map((oid) => [oid, integer(9)]);
    const outcome = async (varbinds = everywhere) => [
      verdict(await manager.set(varbinds)),
      served.get("wireLevel"),
      (await a.phases()).join(),
      (await b.phases()).join(),
    ];
    beforeEach(() => begin());

    it("goes through its phases, with all of a session's varbinds together", async () => {
      await manager.set(everywhere);
      await a.gets(Pdu.CleanupSet);
      expect(a.received[0].varbinds).to.eql([
        [`${A}.1`, 9],
        [`${A}.2`, 9],
      ]);
      expect(new Set(a.received.map(({ transaction }) => transaction)).size).to.equal(1);
      expect((await b.phases()).join()).to.equal("test,commit,cleanup");
      expect(served.get("wireLevel")).to.equal(9);
    });

    it("changes nothing if a test fails, here or there", async () => {
      const wrong = [...everywhere, [TEXT, integer(1)]];
      expect(await outcome(wrong)).to.eql(["wrongType@5", 1, "", ""]);
      expect(await outcome([[`${A}.1`, integer(2 ** 31)]])).to.eql(["wrongValue@1", 1, "", ""]);
      expect(await outcome([`${A}.1`])).to.eql(["wrongType@1", 1, "", ""]);
      a.script = failing(Pdu.TestSet, 10, 2);
      expect(await outcome()).to.eql(["wrongValue@4", 1, "test,cleanup", ""]);
      [a.script, b.script] = [() => undefined, failing(Pdu.TestSet, 10, 1)];
      expect(await outcome()).to.eql(["wrongValue@3", 1, "test,cleanup", "test,cleanup"]);
    });

    it("undoes all that were sent a commit if one fails", async () => {
      b.script = failing(Pdu.CommitSet, 14, 1);
      expect(await outcome()).to.eql(["commitFailed@3", 1, "test,commit,undo", "test,commit,undo"]);
      a.script = failing(Pdu.UndoSet, 15, 1);
      expect((await outcome())[0]).to.equal("undoFailed@0");
      a.script = failing(Pdu.CommitSet, 14, 2);
      expect(await outcome()).to.eql(["commitFailed@4", 1, "test,commit,undo", "test,cleanup"]);
    });

    it("undoes a subagent's part if one of our own fails", async () => {
      master.agent.serve(wireMib, { wireKind: { get: () => "0.0", set: () => expect.fail() } });
      const kind = ["1.3.6.1.4.1.32473.8.6.0", { tag: 6, data: [1, 3] }];
      const varbinds = [everywhere[1], kind];
      expect(await outcome(varbinds)).to.eql(["commitFailed@2", 1, "test,commit,undo", ""]);
    });

    for (const phase of ["TestSet", "CommitSet"]) {
      it(`lets others write while a subagent is slow at its ${phase}`, async () => {
        const held = gate();
        await a.register(A, { seconds: 60, priority: 1 });
        a.script = ({ type }) => (type === Pdu[phase] ? held.promise : undefined);
        const spanning = manager.set([everywhere[0], everywhere[1]]);
        await a.gets(Pdu[phase]);
        expect(verdict(await manager.set([[LEVEL, integer(2)], everywhere[2]]))).to.equal(
          "noError",
        );
        expect(served.get("wireLevel")).to.equal(2);
        held.resolve();
        expect([verdict(await spanning), served.get("wireLevel")]).to.eql(["noError", 9]);
      });
    }

    it("tests our own part again only if another SET came between, and undoes the rest", async () => {
      const lock = "1.3.6.1.6.3.1.1.6.1.0";
      const validated = [];
      const validate = (value) => void validated.push(value);
      master.agent.serve(wireMib, { wireKind: { value: "0.0", validate } });
      await manager.set([["1.3.6.1.4.1.32473.8.6.0", { tag: 6, data: [1, 3] }], everywhere[2]]);
      expect(validated).to.eql(["1.3"]);

      const held = gate();
      await a.register(A, { seconds: 60, priority: 1 });
      a.script = ({ type }) => (type === Pdu.CommitSet ? held.promise : undefined);
      const locked = [lock, integer((await manager.get([lock])).values[0])];
      const spanning = manager.set([everywhere[1], locked, everywhere[0]]);
      await a.gets(Pdu.CommitSet);
      expect(verdict(await manager.set([locked]))).to.equal("noError");
      held.resolve();
      expect([verdict(await spanning), served.get("wireLevel")]).to.eql(["inconsistentValue@2", 1]);
      expect(await a.phases()).to.eql(["test", "commit", "undo"]);
    });

    it("tests again on the program's rows as they now are, before a subagent commits", async () => {
      const rows = [];
      const create = (row) => void rows.push(row);
      master.agent.serve(sampleMib, { ruleTable: { rows: () => [...rows], create } });
      const held = gate();
      await a.register(A, { seconds: 60, priority: 1 });
      a.script = () => held.promise;
      const spanning = manager.set([everywhere[1], ...createRule("one", 10)]);
      await a.gets(Pdu.TestSet);
      expect(verdict(await manager.set(createRule("one", 20)))).to.equal("noError");
      held.resolve();
      expect(verdict(await spanning)).to.equal("inconsistentValue@3");
      expect(rows.map(({ ruleLimit }) => ruleLimit)).to.eql([20]);
      expect(await a.phases()).to.eql(["test", "cleanup"]);
    });

    it("does not write our own object in place of a subagent's that has just gone", async () => {
      const [entered, held] = [gate(), gate()];
      const validate = () => (entered.resolve(), held.promise);
      master.agent.serve(wireMib, { wireKind: { value: "0.0", validate } });
      await a.register(LEVEL);
      const kind = ["1.3.6.1.4.1.32473.8.6.0", { tag: 6, data: [1, 3] }];
      const spanning = manager.set([kind, everywhere[0]]);
      await entered.promise;
      await a.unregister(LEVEL);
      held.resolve();
      expect(verdict(await spanning)).to.equal("resourceUnavailable@2");
      expect(served.get("wireLevel")).to.equal(1);
    });

    it("carries out two at once that name the same sessions in opposite orders", async () => {
      const both = [everywhere[1], everywhere[2]];
      const held = gate();
      a.script = b.script = () => held.promise;
      const sets = [manager.set(both), manager.set(both.toReversed())];
      await manager.get([LEVEL]);
      held.resolve();
      expect((await Promise.all(sets)).map(verdict)).to.eql(["noError", "noError"]);
    });

    it("gives a session one at a time, and a retransmission not at all", async () => {
      const held = gate();
      a.script = ({ type }) => (type === Pdu.CommitSet ? held.promise : undefined);
      void manager.set([everywhere[1]], { requestId: 7 });
      await a.gets(Pdu.CommitSet);
      void manager.set([everywhere[1]], { requestId: 7 });
      void manager.set([everywhere[3]]);
      await manager.get([LEVEL]);
      expect(await a.phases()).to.eql(["test", "commit"]);
      held.resolve();
      await manager.receivedAtLeast(4);
      expect(await a.phases()).to.eql(["cleanup", "test", "commit", "cleanup"]);
    });
  });
});
