import { expect } from "chai";
import { SnmpError } from "mibwright";
import { ifMib } from "mibwright/mibs";
import { Tag } from "../../../agent/ber/tag.js";
import { NULL } from "../../../agent/ber/value.js";
import { PduType } from "../../../agent/message/pdu.js";
import { MAX_REMEMBERED_REQUESTS } from "../../../agent/operations/recent-requests.js";
import { requestBytes, serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import {
  createRule,
  gate,
  gauge,
  hex,
  integer,
  moveClock,
  named,
  oidOf,
  sampleMib,
  status,
  text,
  verdict,
} from "../sample.js";

const undecoded = (sentTag, digits) => ({ ...hex(digits, Tag.Undecoded), sentTag });
const put = (name, value, index) => [oidOf(name, index), value];
const fail =
  (error = new Error("boom")) =>
  () =>
    Promise.reject(error);

/** A live scalar that notes each write in `log`. */
function logged(log, name, value = 0) {
  return { get: () => value, set: (next) => void log.push(`${name}=${(value = next)}`) };
}

describe("SET refuses by the MIB's rules (RFC 3416 section 4.2.5)", () => {
  const V1_STATUS = {
    notWritable: "noSuchName",
    noCreation: "noSuchName",
    inconsistentName: "noSuchName",
  };
  const cases = [
    ["an unknown OID", ["1.3.9", integer(1)], "notWritable"],
    ["a read-only scalar, even with a wrong type", put("aReading", text("")), "notWritable"],
    ["a read-only column", put("itemBytes", integer(1), 1), "notWritable"],
    ["an index column", put("ruleName", text("a"), named("a")), "notWritable"],
    ["a function without set", put("aGauge", gauge(1)), "notWritable"],
    ["a string for an integer", put("aRanged", text("1")), "wrongType"],
    ["an INTEGER for an Unsigned32", put("aUnsigned", integer(1)), "wrongType"],
    ["NULL", put("aRanged", NULL), "wrongType"],
    ["a wrong type at a wrong instance", put("aRanged", text("1"), 1), "wrongType"],
    ["a length between two sizes", put("aText", text("123456789")), "wrongLength"],
    ["an IpAddress of five bytes", put("aIp", hex("0102030405", Tag.IpAddress)), "wrongLength"],
    ["BITS with an octet too many", put("aBits", hex("000000")), "wrongLength"],
    ["a DateAndTime of nine octets", put("aDate", hex("07c8051a0d1e0f002d")), "wrongLength"],
    ["an integer of no bytes", put("aRanged", undecoded(Tag.Integer, "")), "wrongEncoding"],
    ["an unfinished OID", put("aOid", undecoded(Tag.Oid, "2b81")), "wrongEncoding"],
    ["a constructed string", put("aText", undecoded(0x24, "040161")), "wrongEncoding"],
    ["a value past a convention's range", put("aRanged", integer(101)), "wrongValue"],
    ["a negative Unsigned32", put("aUnsigned", gauge(-1)), "wrongValue"],
    ["a number with no label", put("aColour", integer(2)), "wrongValue"],
    ["a TruthValue of 0", put("aTruth", integer(0)), "wrongValue"],
    ["a bit with no name", put("aBits", hex("20")), "wrongValue"],
    ["the 31st of February", put("aDate", hex("07c8021f00000000")), "wrongValue"],
    ["notReady", put("ruleStatus", status("notReady"), named("a")), "wrongValue"],
    ["a scalar's second instance", put("aRanged", integer(1), 1), "noCreation"],
    ["a new row of a table that has no creation", put("itemLevel", integer(1), 2), "noCreation"],
    [
      "an index too long",
      put("ruleStatus", status("createAndWait"), named("123456789")),
      "noCreation",
    ],
    ["an index cut short", put("ruleStatus", status("createAndWait"), "2.97"), "noCreation"],
    [
      "an index with arcs left over",
      put("ruleStatus", status("createAndWait"), "1.97.97"),
      "noCreation",
    ],
    [
      "an octet over 255 in an index",
      put("ruleStatus", status("createAndWait"), "1.353"),
      "noCreation",
    ],
    [
      "an address unlike its type",
      put("peerStatus", status("createAndGo"), "2.4.192.0.2.1"),
      "noCreation",
    ],
    [
      "a column of a row that is not there",
      put("ruleLimit", integer(1), named("a")),
      "inconsistentName",
    ],
    ["a stale TestAndIncr", put("aLock", integer(6)), "inconsistentValue"],
  ];

  for (const [label, varbind, expected] of cases) {
    it(`${label} is ${expected}, and no user code runs`, async () => {
      const log = [];
      const { manager } = await serving(sampleMib, {
        aInteger: { ...logged(log, "a"), validate: () => log.push("validate") },
        ...{
          aRanged: 1,
          aUnsigned: 1,
          aGauge: () => 1,
          aColour: "red",
          aTruth: true,
          aBits: [],
          aText: "",
        },
        ...{ aIp: "0.0.0.0", aOid: "0.0", aDate: new Date(), aLock: 7, aReading: 1 },
        ...{ itemTable: [{ itemId: 1, itemBytes: 1 }], ruleTable: [], peerTable: [] },
      });
      const varbinds = [put("aInteger", integer(1)), varbind];
      const response = await manager.set(varbinds);
      expect(verdict(response)).to.equal(`${expected}@2`);
      expect(response.oids).to.deep.equal(varbinds.map(([oid]) => oid));
      expect(verdict(await manager.set(varbinds, { version: 0 }))).to.equal(
        `${V1_STATUS[expected] ?? "badValue"}@2`,
      );
      expect(log).to.deep.equal([]);
    });
  }

  it("looks at access before all else", async () => {
    const { agent, manager } = await serving(sampleMib, { aInteger: 1 });
    const varbinds = [put("aInteger", text("wrong"))];
    expect(verdict(await manager.set(varbinds, { community: "public" }))).to.equal("noAccess@1");
    expect(verdict(await manager.set(varbinds, { community: "public", version: 0 }))).to.equal(
      "noSuchName@1",
    );
    expect(agent.counters.snmpInBadCommunityUses).to.equal(2);
  });
});

describe("SET is all or nothing", () => {
  it("validates everything before it commits anything", async () => {
    const log = [];
    const aGauge = { value: 1, validate: fail(new SnmpError("inconsistentValue")) };
    const { manager, served } = await serving(sampleMib, { aInteger: logged(log, "a"), aGauge });
    expect(
      verdict(await manager.set([put("aInteger", integer(5)), put("aGauge", gauge(5))])),
    ).to.equal("inconsistentValue@2");
    expect([log, served.get("aGauge")]).to.deep.equal([[], 1]);
  });

  it("undoes in reverse, across modules, and leaves kept data alone", async () => {
    const log = [];
    const { agent, manager, served, problems } = await serving(sampleMib, {
      aInteger: logged(log, "a", 1),
      aRanged: 1,
      ruleTable: [],
      aGauge: { get: () => 0, set: fail() },
    });
    const set = (row) => log.push(row.ifAdminStatus);
    agent.serve(ifMib, { ifTable: { rows: () => [{ ifIndex: 1, ifAdminStatus: "up" }], set } });
    const response = await manager.set([
      put("aInteger", integer(5)),
      put("aRanged", integer(5)),
      ["1.3.6.1.2.1.2.2.1.7.1", integer(2)],
      ...createRule("a"),
      put("aGauge", gauge(5)),
    ]);
    expect(verdict(response)).to.equal("commitFailed@6");
    expect(log).to.deep.equal(["a=5", "down", "up", "a=1"]);
    expect([served.get("aRanged"), served.list("ruleTable")]).to.deep.equal([1, []]);
    expect(problems.map(({ object }) => object)).to.deep.equal(["aGauge"]);
  });

  it("gives the status that set throws, after undoing", async () => {
    const log = [];
    const aGauge = { get: () => 0, set: fail(new SnmpError("resourceUnavailable")) };
    const { manager } = await serving(sampleMib, { aInteger: logged(log, "a"), aGauge });
    expect(
      verdict(await manager.set([put("aInteger", integer(5)), put("aGauge", gauge(5))])),
    ).to.equal("resourceUnavailable@2");
    expect(log).to.deep.equal(["a=5", "a=0"]);
  });

  it("answers undoFailed with index 0 and an event, and still undoes the rest", async () => {
    const log = [];
    const { manager, problems } = await serving(sampleMib, {
      aInteger: logged(log, "a"),
      aRanged: { get: () => 0, set() {}, undo: fail() },
      aGauge: { get: () => 0, set: fail() },
    });
    const varbinds = [
      put("aInteger", integer(5)),
      put("aRanged", integer(5)),
      put("aGauge", gauge(5)),
    ];
    expect(verdict(await manager.set(varbinds))).to.equal("undoFailed@0");
    expect(log).to.deep.equal(["a=5", "a=0"]);
    expect(problems.at(-1)).to.include({ kind: "undo", object: "aRanged" });
  });

  it("undoes a write that ends after its deadline", async () => {
    const [log, slow] = [[], gate()];
    const set = async (value) => log.push(await slow.promise.then(() => value));
    const { manager } = await serving(
      sampleMib,
      { aInteger: { get: () => 1, set } },
      { handlerTimeout: 20 },
    );
    expect(verdict(await manager.set([put("aInteger", integer(5))]))).to.equal("commitFailed@1");
    slow.resolve();
    await until(() => log.length === 2);
    expect(log).to.deep.equal([5, 1]);
  });

  it("runs one at a time, and shows a reader no half of one", async () => {
    const [log, slow] = [[], gate()];
    const set = (value) => (log.push(value), slow.promise);
    const { manager } = await serving(sampleMib, {
      aInteger: 0,
      aGauge: { get: () => 0, set },
      aRanged: 0,
    });
    const write = (n) =>
      manager.set([
        put("aInteger", integer(n)),
        put("aGauge", gauge(n)),
        put("aRanged", integer(n)),
      ]);
    const read = async () => (await manager.get([oidOf("aInteger"), oidOf("aRanged")])).values;
    const writes = [write(1), write(2)];
    await until(() => log.length > 0);
    expect([await read(), log]).to.deep.equal([[0, 0], [1]]);
    slow.resolve();
    await Promise.all(writes);
    expect([await read(), log]).to.deep.equal([
      [2, 2],
      [1, 2],
    ]);
  });

  it("sheds what the queue cannot hold", async () => {
    const slow = gate();
    const aInteger = { get: () => 0, set: () => slow.promise };
    const { agent, manager } = await serving(sampleMib, { aInteger }, { maxQueuedSets: 2 });
    for (let sent = 0; sent < 5; sent++) void manager.set([put("aInteger", integer(sent))]);
    await until(() => agent.counters.shedRequests === 3);
    slow.resolve();
    await manager.receivedAtLeast(2);
    expect(verdict(await manager.set([put("aInteger", integer(9))]))).to.equal("noError");
  });
});

describe("a retransmitted SET", () => {
  it("is answered again and applied once, even while the first is at work", async () => {
    const [log, slow] = [[], gate()];
    const aInteger = { get: () => 0, set: (value) => (log.push(value), slow.promise) };
    const { agent, manager } = await serving(sampleMib, { aInteger, ruleTable: [] });
    const bytes = requestBytes(PduType.Set, [put("aInteger", integer(5)), ...createRule("a")]);
    manager.send(bytes);
    manager.send(bytes);
    await until(() => agent.counters.snmpInSetRequests === 2);
    slow.resolve();
    manager.send(bytes);
    await manager.receivedAtLeast(3);
    expect(manager.received.map(verdict)).to.deep.equal(["noError", "noError", "noError"]);
    expect(log).to.deep.equal([5]);
  });

  it("is not confused with another SET under the same request-id", async () => {
    const log = [];
    const { manager } = await serving(sampleMib, { aInteger: logged(log, "a") });
    for (const value of [1, 2, 1])
      await manager.set([put("aInteger", integer(value))], { requestId: 7 });
    expect(log).to.deep.equal(["a=1", "a=2", "a=1"]);
  });

  it("is remembered only for 150 seconds", async () => {
    const log = [];
    const { manager } = await serving(sampleMib, { aInteger: logged(log, "a") });
    const writesAfter = async (seconds) => {
      moveClock(performance, seconds * 1000);
      await manager.set([put("aInteger", integer(1))], { requestId: 7 });
      return log.length;
    };
    expect([await writesAfter(0), await writesAfter(120), await writesAfter(31)]).to.eql([1, 1, 2]);
  });

  it("is remembered only among the latest", async () => {
    const log = [];
    const { manager } = await serving(sampleMib, { aInteger: logged(log, "a") });
    const first = () => manager.set([put("aInteger", integer(1))], { requestId: -1 });
    await first();
    const other = () => manager.set([["1.3.9", integer(1)]]);
    for (let sent = 1; sent < MAX_REMEMBERED_REQUESTS; sent++) await other();
    // A reader cannot push it out.
    expect(verdict(await manager.set([], { community: "public" }))).to.equal("noError");
    await first();
    expect(log).to.have.length(1);
    await other();
    await first();
    expect(log).to.have.length(2);
  });
});

describe("a request-id", () => {
  it("comes back as it was sent, up to the last unsigned one", async () => {
    const { agent, manager } = await serving(sampleMib, { aInteger: 0 });
    manager.send(requestBytes(PduType.Set, [], { requestId: 2 ** 32 }));
    for (const requestId of [-(2 ** 31), 2 ** 31, 2 ** 32 - 1]) {
      const response = await manager.set([put("aInteger", integer(1))], { requestId });
      expect(response).to.include({ requestId, status: "noError" });
    }
    expect(agent.counters.snmpInASNParseErrs).to.equal(1);
  });
});

describe("TestAndIncr", () => {
  it("goes up by one and wraps, kept or live", async () => {
    for (const aLock of [2 ** 31 - 2, logged([], "lock", 2 ** 31 - 2)]) {
      const { manager } = await serving(sampleMib, { aLock });
      for (const held of [2 ** 31 - 2, 2 ** 31 - 1, 0]) {
        expect(await manager.set([put("aLock", integer(held))])).to.deep.include({
          status: "noError",
          values: [held],
        });
      }
      expect((await manager.get([oidOf("aLock")])).values).to.deep.equal([1]);
    }
  });

  it("guards the writable objects of SNMPv2-MIB", async () => {
    const { manager } = await serving(sampleMib, {});
    const lock = "1.3.6.1.6.3.1.1.6.1.0";
    const [serial] = (await manager.get([lock])).values;
    const oids = [4, 5, 6].map((arc) => `1.3.6.1.2.1.1.${arc}.0`);
    const write = (value) =>
      manager.set([
        ...oids.map((oid) => [oid, text(value)]),
        ["1.3.6.1.2.1.11.30.0", integer(1)],
        [lock, integer(serial)],
      ]);
    expect(verdict(await write("first"))).to.equal("noError");
    expect(verdict(await write("second"))).to.equal("inconsistentValue@5");
    expect((await manager.get(oids)).values.map(String)).to.deep.equal(["first", "first", "first"]);
  });
});

describe("watch", () => {
  it("tells the old value, the new one and who wrote it, once the whole request has succeeded", async () => {
    const { manager, served } = await serving(sampleMib, { aColour: "red", aInteger: 0 });
    const seen = [];
    const stop = served.watch("aColour", (change) => seen.push([change, served.get("aInteger")]));
    await manager.set([put("aColour", integer(3)), put("aInteger", text("refused"))]);
    await manager.set([put("aColour", integer(3)), put("aInteger", integer(9))]);
    served.put("aColour", "red");
    stop();
    await manager.set([put("aColour", integer(3))]);
    const by = { securityName: "community-2", address: "127.0.0.1", context: "" };
    expect(seen).to.deep.equal([[{ value: "blue", previous: "red", by }, 9]]);
  });
});
