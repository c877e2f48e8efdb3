import { expect } from "chai";
import { SnmpError } from "mibwright";
import { snmpv2Mib } from "mibwright/mibs";
import { Tag } from "../../../agent/ber/tag.js";
import { PduType } from "../../../agent/message/pdu.js";
import { newAgent, requestBytes, serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { gate, oidOf, ROOT, sampleMib, verdict } from "../sample.js";

const never = () => new Promise(() => {});

describe("handlers", () => {
  it("get the sender of the request", async () => {
    let asker;
    const { manager } = await serving(sampleMib, { aInteger: (who) => ((asker = who), 1) });
    await manager.get([oidOf("aInteger")], { community: "public" });
    expect(asker).to.include({ securityName: "community-1", address: "127.0.0.1", context: "" });
    expect(asker.signal.aborted).to.equal(false);
  });

  it("may be methods, and may return any thenable", async () => {
    class Level {
      #value = 4;
      get() {
        return { then: (resolve) => resolve(this.#value) };
      }
    }
    const { manager } = await serving(sampleMib, { aInteger: new Level() });
    expect((await manager.get([oidOf("aInteger")])).values).to.deep.equal([4]);
  });

  it("leave a gap by returning undefined", async () => {
    const handlers = { aInteger: async () => undefined, aRanged: () => undefined, aGauge: 3 };
    const { manager } = await serving(sampleMib, handlers);
    expect((await manager.get([oidOf("aInteger")])).tags).to.deep.equal([Tag.NoSuchInstance]);
    expect(await manager.walk(ROOT)).to.deep.equal([[oidOf("aGauge"), 3]]);
  });

  const names = ["aInteger", "aRanged", "aUnsigned"];
  const parents = names.map((name) => sampleMib.scalars[name].oid);
  const requests = {
    GET: (manager) => manager.get(names.map((name) => oidOf(name))),
    GETNEXT: (manager) => manager.next(parents),
    "GETBULK's columns": (manager) => manager.bulk(parents, { maxRepetitions: 1 }),
    "GETBULK's repetitions": (manager) => manager.bulk([ROOT], { maxRepetitions: 3 }),
  };
  for (const [label, ask] of Object.entries(requests)) {
    it(`run side by side in ${label}, once each, and keep their places`, async () => {
      const calls = [];
      const handler = (at) => () => new Promise((resolve) => calls.push(() => resolve(at)));
      const { manager } = await serving(
        sampleMib,
        Object.fromEntries(names.map((name, at) => [name, handler(at)])),
      );
      const response = ask(manager);
      await until(() => calls.length === 3);
      for (const finish of calls.toReversed()) finish();
      expect((await response).values).to.deep.equal([0, 1, 2]);
      expect(calls).to.have.length(3);
    });
  }

  it("delay nobody else while they are slow", async () => {
    const slow = gate();
    const { manager } = await serving(sampleMib, {
      aInteger: () => slow.promise,
      aGauge: async () => 2,
    });
    const first = manager.get([oidOf("aInteger")]);
    expect((await manager.get([oidOf("aGauge")])).values).to.deep.equal([2]);
    slow.resolve(1);
    expect((await first).values).to.deep.equal([1]);
  });

  it("give genErr, an event and an aborted signal at the deadline", async () => {
    let signal;
    const hang = (who) => (({ signal } = who), never());
    const { manager, problems } = await serving(
      sampleMib,
      { aInteger: 1, aGauge: hang },
      { handlerTimeout: 20 },
    );
    expect(verdict(await manager.get([oidOf("aInteger"), oidOf("aGauge")]))).to.equal("genErr@2");
    expect(problems).to.have.length(1);
    expect(problems[0]).to.include({ kind: "deadline", object: "aGauge" });
    expect(signal.aborted).to.equal(true);
  });

  it("give genErr and an event whatever they throw", async () => {
    for (const thrown of [new Error("boom"), "text", undefined, Object.create(null)]) {
      const fail = () => {
        throw thrown;
      };
      const { manager, problems } = await serving(sampleMib, {
        aInteger: fail,
        aGauge: async () => fail(),
      });
      expect(verdict(await manager.get([oidOf("aInteger")]))).to.equal("genErr@1");
      expect(verdict(await manager.get([oidOf("aGauge"), oidOf("aInteger")]))).to.equal("genErr@1");
      expect(problems.map(({ object }) => object)).to.have.members([
        "aInteger",
        "aInteger",
        "aGauge",
      ]);
      expect(problems[0].cause).to.equal(thrown);
    }
  });

  it("choose a status with SnmpError, which is not a problem", async () => {
    const busy = () => Promise.reject(new SnmpError("resourceUnavailable"));
    const { manager, problems } = await serving(sampleMib, { aInteger: busy });
    expect(verdict(await manager.get([oidOf("aInteger")]))).to.equal("resourceUnavailable@1");
    expect(verdict(await manager.get([oidOf("aInteger")], { version: 0 }))).to.equal("genErr@1");
    expect(problems).to.deep.equal([]);
    expect(() => new SnmpError("noError")).to.throw(TypeError);
  });

  it("have only so many requests waiting on each, and the rest are shed", async () => {
    const slow = gate();
    let calls = 0;
    const handlers = { aInteger: () => (calls++, slow.promise), aGauge: async () => 2 };
    const { agent, manager } = await serving(sampleMib, handlers, { maxWaitingRequests: 3 });
    for (let sent = 0; sent < 10; sent++)
      manager.send(requestBytes(PduType.Get, [oidOf("aInteger")]));
    expect((await manager.get([oidOf("aGauge")])).values).to.deep.equal([2]);
    expect([calls, agent.counters.shedRequests]).to.deep.equal([3, 7]);
    slow.resolve(1);
    await manager.receivedAtLeast(4);
    expect((await manager.get([oidOf("aInteger")])).values).to.deep.equal([1]);
  });

  it("are timed for those who listen, and so are requests", async () => {
    const { agent, manager } = await serving(sampleMib, { aInteger: async () => 1 });
    const seen = [];
    const note = (event) => seen.push(event);
    agent.on("handler", note).on("request", note);
    await manager.get([oidOf("aInteger")]);
    agent.off("handler", note).off("request", note);
    await manager.get([oidOf("aInteger")]);
    expect(seen).to.have.length(2);
    expect(seen[0]).to.include({ object: "aInteger", failed: false });
    expect(seen[1]).to.deep.include({
      operation: "get",
      status: "noError",
      oids: [oidOf("aInteger")],
    });
    expect(seen[1].milliseconds).to.be.at.least(seen[0].milliseconds);
  });

  it("outlive a listener that fails", async () => {
    const { agent, manager, problems } = await serving(sampleMib, { aInteger: 1 });
    agent.on("request", () => Promise.reject(new Error("late")));
    agent.on("problem", () => null.boom);
    expect(verdict(await manager.get([oidOf("aInteger")]))).to.equal("noError");
    expect(problems.map(({ kind }) => kind)).to.deep.equal(["listener"]);
  });
});

describe("serve", () => {
  const mistakes = [
    [{ aIntegr: 1 }, 'SAMPLE-MIB has no scalar or table "aIntegr"; did you mean "aInteger"?'],
    [{ itemName: "x" }, "itemName is a column: give it in the rows of itemTable"],
    [
      { aColour: "blu" },
      /^aColour: 'blu' does not fit: expected one of "red", "blue"; did you mean "blue"/,
    ],
    [
      { aReading: { get: () => 1, set() {} } },
      "aReading: it is read-only in its MIB, so it cannot have set",
    ],
    [{ aInteger: { set() {} } }, /^aInteger: expected a value, a function/],
    [{ aInteger: Promise.resolve(1) }, /^aInteger: expected a value, a function/],
    [{ aDetail: 1 }, "aDetail: it is accessible-for-notify"],
    [{ itemTable: 5 }, /^itemTable: expected an array of rows/],
    [
      { itemTable: { rows: () => [], maxage: 5 } },
      /"maxage" is not allowed here; did you mean "maxAge"/,
    ],
    [{ itemTable: { rows: [], set() {} } }, /^itemTable: "set" is not allowed here/],
    [
      { itemTable: [{ itemId: 1 }, { itemName: "x" }] },
      "itemTable[1]: the index column itemId is missing",
    ],
    [{ itemTable: [{ itemId: 1, itemNam: "x" }] }, /^itemTable\[0\]: .*did you mean "itemName"/],
    [{ itemTable: { rows: [], statusColumn: "itemLevel" } }, /itemLevel has none of the labels/],
  ];
  for (const [handlers, message] of mistakes) {
    it(`says: ${message.source ?? message}`, () => {
      expect(() => newAgent().agent.serve(sampleMib, handlers)).to.throw(message);
    });
  }

  it("refuses what is not a descriptor, or is one of a later format", () => {
    const { agent } = newAgent();
    expect(() => agent.serve(undefined, {})).to.throw("mibwright generate");
    expect(() => agent.serve({ ...sampleMib, format: 2 }, {})).to.throw("need a newer mibwright");
  });

  it("names an object that is served twice, and then serves nothing of that call", async () => {
    const { agent, manager } = await serving(sampleMib, { aInteger: 1 });
    expect(() => agent.serve(sampleMib, { aGauge: 2, aInteger: 3 })).to.throw(
      "aInteger is served already",
    );
    expect(() => agent.serve(snmpv2Mib, { sysName: "x" })).to.throw("sysName is served already");
    expect(await manager.walk(ROOT)).to.deep.equal([[oidOf("aInteger"), 1]]);
  });

  it("can be withdrawn, which sysORTable follows", async () => {
    const { agent, served, manager } = await serving(sampleMib, { aInteger: 1 });
    const modules = async () =>
      (await manager.walk("1.3.6.1.2.1.1.9.1.3")).map(([, name]) => String(name));
    expect(await modules()).to.include.members(["SNMPv2-MIB", "SAMPLE-MIB"]);
    served.withdraw();
    expect(await manager.walk(ROOT)).to.deep.equal([]);
    expect(await modules()).to.not.include("SAMPLE-MIB");
    agent.serve(sampleMib, { aInteger: 2 });
    expect(await manager.walk(ROOT)).to.deep.equal([[oidOf("aInteger"), 2]]);
  });

  it("rejects a notification whose values do not fit", async () => {
    const { served } = await serving(sampleMib, {});
    const failure = (...given) => served.notify(...given).catch(({ message }) => message);
    expect(await failure("itemChange")).to.contain('did you mean "itemChanged"');
    expect(await failure("itemChanged", { itemName: "x", aDetail: 1 })).to.contain(
      "needs a value for itemId",
    );
    expect(await failure("itemChanged", { itemId: 1, itemName: "x", aDetail: 1 })).to.deep.equal(
      [],
    );
  });
});
