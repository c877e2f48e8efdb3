import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { raw, SnmpError } from "mibwright";
import { rmonMib } from "mibwright/mibs";
import { serving } from "../../support/agents.js";
import { root } from "../../support/environment.js";
import { run } from "../../support/processes.js";
import { clientOf, collect, rejection, sample, sampleMib } from "./support.js";

const SAMPLE = "1.3.6.1.4.1.32473.99";
const WRITABLE = {
  aInteger: -5,
  aUnsigned: 4_000_000_000,
  aGauge: 7,
  aTicks: 100,
  aColour: "blue",
  aTruth: false,
  aBits: ["fast", "last"],
  aText: "héllo",
  aMac: "02:00:00:aa:bb:cc",
  aIp: "192.0.2.1",
  aOid: "1.3.6.1",
  aDate: new Date("2026-10-05T12:30:00Z"),
  aOctets: Uint8Array.of(0, 255),
  aInetType: "ipv6",
  aInetAddress: "2001:db8::1",
};
const empty = (names) => Object.fromEntries(names.map((name) => [name, { value: null }]));

for (const version of ["1", "2c"]) {
  describe(`a typed client of version ${version}`, () => {
    it("writes and reads every form of value, in one request each", async () => {
      const names = Object.keys(WRITABLE);
      const { agent, served, remote } = await sample(empty(names), { version });
      await remote.put(WRITABLE);
      expect(names.map((name) => served.get(name))).to.eql(Object.values(WRITABLE));
      expect(await remote.get(names)).to.eql(Object.values(WRITABLE));
      expect(agent.counters).to.include({ snmpInSetRequests: 1, snmpInGetRequests: 1 });
    });

    it("gives undefined for what the agent does not have", async () => {
      const { remote } = await sample(
        { aInteger: 1, itemTable: [{ itemId: 1, itemLevel: 2 }] },
        { version },
      );
      const items = [
        "aGauge",
        "aInteger",
        ["itemTable", { itemId: 2 }],
        ["itemTable", { itemId: 1 }],
      ];
      expect(await remote.get(items)).to.eql([
        undefined,
        1,
        undefined,
        { itemId: 1, itemLevel: 2 },
      ]);
      expect(await remote.get("aGauge")).to.equal(undefined);
      expect(await remote.list("ruleTable")).to.eql([]);
    });

    it("lists a sparse table, whole or by columns", async () => {
      const itemTable = Array.from({ length: 200 }, (_, at) => ({
        itemId: at + 1,
        ...(at % 3 !== 1 && { itemName: `item ${at}` }),
        ...(at % 3 !== 0 && { itemLevel: at }),
      }));
      const { agent, remote } = await sample({ itemTable }, { version });
      expect(await remote.list("itemTable")).to.eql(itemTable);
      expect(agent.counters.snmpInPkts).to.be.below(version === "1" ? 140 : 8);
      expect(await remote.list("itemTable", { columns: ["itemLevel"] })).to.eql(
        itemTable
          .filter((row) => "itemLevel" in row)
          .map(({ itemId, itemLevel }) => ({ itemId, itemLevel })),
      );
      expect(await remote.list("itemTable", { columns: ["itemId"] })).to.eql(
        itemTable.map(({ itemId }) => ({ itemId })),
      );
    });

    it("creates, changes and deletes a row by its RowStatus", async () => {
      const { served, remote } = await sample({ ruleTable: [] }, { version });
      const index = { ruleName: "a" };
      await remote.put("ruleTable", { ...index, ruleLimit: 5 });
      expect(served.get("ruleTable", index)).to.include({ ruleLimit: 5, ruleStatus: "active" });
      await remote.put("ruleTable", { ...index, ruleNote: "changed" });
      const row = await remote.get("ruleTable", index);
      expect(row).to.eql(served.get("ruleTable", index)).and.include({ ruleNote: "changed" });
      expect(await remote.delete("ruleTable", index)).to.equal(true);
      expect(await remote.delete("ruleTable", index)).to.equal(false);
      await remote.put("ruleTable", { ...row, ruleStatus: "notInService" });
      expect(served.list("ruleTable")).to.eql([{ ...row, ruleStatus: "notInService" }]);
    });
  });
}

describe("a typed client", () => {
  it("has types that refuse a misspelt name and a write to a read-only object", async function () {
    this.timeout(120_000);
    const project = fileURLToPath(new URL("types", import.meta.url));
    const { stdout } = await run(process.execPath, [
      `${root}/node_modules/typescript/bin/tsc`,
      "-p",
      project,
    ]);
    expect(stdout).to.equal("");
  });

  it("decodes every kind of index, and reads an augmenting table", async () => {
    const mixed = {
      itemId: 1,
      mixedMac: "02:00:00:00:00:01",
      mixedIp: "192.0.2.1",
      mixedOid: "1.3.6",
      mixedColour: "red",
      mixedName: "é",
      mixedValue: 3,
    };
    const peer = { peerAddressType: "ipv6", peerAddress: "2001:db8::1" };
    const { served, remote } = await sample({
      mixedTable: [mixed],
      peerTable: [],
      ruleExtraTable: [
        { ruleName: "bb", ruleExtraWeight: 2 },
        { ruleName: "c", ruleExtraWeight: 1 },
      ],
    });
    await remote.put("peerTable", { ...peer, peerViaType: "dns", peerVia: "gate" });
    for (const table of ["mixedTable", "peerTable", "ruleExtraTable"])
      expect(await remote.list(table))
        .to.eql(served.list(table))
        .and.not.eql([]);
    expect(await remote.list("peerTable", { columns: ["peerVia"] })).to.eql([
      { ...peer, peerVia: "gate" },
    ]);
  });

  it("loses no value that breaks the MIB", async () => {
    const { agent } = await serving(sampleMib, { aColour: raw(2), aRanged: raw(101) });
    agent.serveOids({
      [`${SAMPLE}.1.7.0`]: { type: "Gauge32", value: 5 },
      [`${SAMPLE}.1.11.0`]: { type: "Integer32", value: 6 },
      [`${SAMPLE}.2.1.1.4.0`]: { type: "Integer32", value: 7 },
      [`${SAMPLE}.2.1.1.4.1.1`]: { type: "Integer32", value: 8 },
    });
    const remote = clientOf(agent.port).use(sampleMib);
    expect(await remote.get(["aColour", "aRanged", "aCounter64", "aText"])).to.eql([
      raw(2),
      101,
      5n,
      raw(6),
    ]);
    expect(await remote.list("itemTable")).to.eql([{ itemId: 0, itemLevel: 7 }, { itemLevel: 8 }]);
  });

  it("splits a read whose response would be too big", async () => {
    const aOctets = new Uint8Array(40_000);
    const { remote } = await sample({ aOctets, aOpaque: aOctets });
    const values = await remote.get(["aOctets", "aOpaque"]);
    expect(values.map(({ length }) => length)).to.eql([40_000, 40_000]);
  });

  it("writes all of a put or none, and names the object that failed", async () => {
    const validate = () => {
      throw new SnmpError("inconsistentValue");
    };
    const { served, remote } = await sample({
      aInteger: 1,
      aGauge: { value: 1, validate },
      ruleTable: [],
    });
    const rows = ["a", "b"].map((ruleName) => ({ ruleName, ruleLimit: 1 }));
    const error = await rejection(remote.put({ aInteger: 2, aGauge: 2, ruleTable: rows }));
    expect(error)
      .to.be.instanceOf(SnmpError)
      .and.include({
        status: "inconsistentValue",
        object: "aGauge",
        message: `aGauge (${SAMPLE}.1.4.0): inconsistentValue`,
      });
    expect([served.get("aInteger"), served.list("ruleTable")]).to.eql([1, []]);
    await remote.put({ aInteger: 2, ruleTable: rows });
    expect([served.get("aInteger"), served.list("ruleTable").length]).to.eql([2, 2]);
  });

  it("sends nothing that the MIB forbids, unless it is raw", async () => {
    const { agent, remote } = await sample({ aRanged: 1 });
    for (const [name, value, status] of [
      ["aRanged", 101, "wrongValue"],
      ["aGauge", 2 ** 32, "wrongValue"],
      ["aGauge", 1.5, "wrongValue"],
      ["aTicks", 2 ** 32, "wrongValue"],
      ["aColour", "green", "wrongValue"],
      ["aText", "top secret", "wrongLength"],
      ["aCounter", 1, "notWritable"],
    ]) {
      const error = await rejection(remote.put(name, value));
      expect(error).to.include({ name: "SnmpError", status, object: name });
      expect(error.message).to.not.include("secret");
    }
    expect((await rejection(remote.get("aRangd"))).message).to.include("aRanged");
    expect(
      (await rejection(remote.put("ruleTable", { ruleName: "a", ruleLimt: 1 }))).message,
    ).to.include("ruleLimit");
    expect((await rejection(remote.delete("itemTable", { itemId: 1 }))).message).to.include(
      "no status column",
    );
    expect(agent.counters.snmpInPkts).to.equal(0);
    expect(await rejection(remote.put("aRanged", raw(101)))).to.include({ status: "wrongValue" });
    expect(agent.counters.snmpInPkts).to.equal(1);
  });

  it("creates a row in steps if the agent has no createAndGo, and leaves no half-made row", async () => {
    const stepwise = structuredClone(sampleMib);
    delete stepwise.tables.ruleTable.columns.ruleStatus.labels.createAndGo;
    const { agent, served } = await serving(stepwise, { ruleTable: [] });
    for (const mib of [sampleMib, stepwise]) {
      const remote = clientOf(agent.port).use(mib);
      expect(await rejection(remote.put("ruleTable", { ruleName: "a" }))).to.include({
        status: "inconsistentValue",
      });
      expect(served.list("ruleTable")).to.eql([]);
      await remote.put("ruleTable", { ruleName: "a", ruleLimit: 5 });
      expect(served.list("ruleTable")[0]).to.include({ ruleLimit: 5, ruleStatus: "active" });
      served.delete("ruleTable", { ruleName: "a" });
    }
  });

  it("follows RMON's EntryStatus", async () => {
    const { agent, served } = await serving(rmonMib, { eventTable: { rows: [], required: [] } });
    const rmon = clientOf(agent.port).use(rmonMib);
    await rmon.put("eventTable", { eventIndex: 1, eventType: "log" });
    expect(served.list("eventTable")[0]).to.include({ eventType: "log", eventStatus: "valid" });
    expect(await rmon.delete("eventTable", { eventIndex: 1 })).to.equal(true);
    expect(served.list("eventTable")).to.eql([]);
  });

  it("rejects a list or a walk in which a value fails", async () => {
    const { remote, device } = await sample({
      aInteger: 1,
      itemTable: () => Promise.reject(new Error("down")),
    });
    expect(await rejection(remote.list("itemTable"))).to.include({
      status: "genErr",
      object: "itemName",
    });
    expect(await rejection(collect(device.walk(SAMPLE)))).to.include({ status: "genErr" });
  });

  it("reads, writes and walks by OID", async () => {
    const { device } = await sample({ aCounter64: 2n ** 63n, aText: "old", aIp: "192.0.2.1" });
    await device.set({ [`${SAMPLE}.1.11.0`]: { type: "OctetString", value: "new" } });
    const all = [
      { oid: `${SAMPLE}.1.7.0`, type: "Counter64", value: 2n ** 63n },
      { oid: `${SAMPLE}.1.11.0`, type: "OctetString", value: Buffer.from("new") },
      { oid: `${SAMPLE}.1.13.0`, type: "IpAddress", value: "192.0.2.1" },
    ];
    expect(await collect(device.walk(SAMPLE))).to.eql(all);
    expect(await collect(device.walk(all[0].oid))).to.eql([all[0]]);
    expect(await collect(device.walk())).to.include.deep.members(all);
    const missing = { oid: `${SAMPLE}.1.1.0`, type: "noSuchObject", value: null };
    expect(await device.get([all[2].oid, missing.oid])).to.eql([all[2], missing]);
  });
});
