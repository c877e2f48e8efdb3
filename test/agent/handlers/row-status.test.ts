import { expect } from "chai";
import { SnmpError } from "mibwright";
import { rfc1213Mib, rmonMib } from "mibwright/mibs";
import { serving } from "../../support/agents.js";
import {
  createRule,
  hex,
  integer,
  named,
  objectId,
  oidOf,
  sampleMib,
  status,
  text,
  verdict,
} from "../sample.js";

const cell = (column, value, name = "a") => [oidOf(column, named(name)), value];

/** ruleTable as the program would keep it. */
function liveRules(rows, log = []) {
  const byName = new Map(rows.map((row) => [row.ruleName, row]));
  const note = (action, write) => (row) => (log.push(`${action} ${row.ruleName}`), write(row));
  const store = (row) => byName.set(row.ruleName, row);
  return {
    rows: async () => byName.values(),
    maxAge: 60_000,
    create: note("create", store),
    set: note("set", store),
    destroy: note("destroy", (row) => byName.delete(row.ruleName)),
  };
}

const FORMS = { kept: (rows) => ({ rows }), live: liveRules };

async function stateOf(manager) {
  const [value] = (await manager.get([oidOf("ruleStatus", named("a"))])).values;
  return { 1: "D", 2: "C", 3: "B" }[value] ?? "A";
}

describe("RowStatus (RFC 2579)", () => {
  const ROWS = {
    A: [],
    B: [{ ruleName: "a", ruleStatus: "notReady" }],
    C: [{ ruleName: "a", ruleLimit: 1, ruleStatus: "notInService" }],
    D: [{ ruleName: "a", ruleLimit: 1, ruleStatus: "active" }],
  };
  const NO = "inconsistentValue";
  // The status written, whether the required column comes with it, and the result from A, B, C and D.
  const TABLE = [
    ["createAndGo", false, NO, NO, NO, NO],
    ["createAndGo", true, "D", NO, NO, NO],
    ["createAndWait", false, "B", NO, NO, NO],
    ["createAndWait", true, "C", NO, NO, NO],
    ["active", false, NO, NO, "D", "D"],
    ["active", true, NO, "D", "D", "D"],
    ["notInService", false, NO, NO, "C", "C"],
    ["notInService", true, NO, "C", "C", "C"],
    ["destroy", false, "A", "A", "A", "A"],
    ["destroy", true, "A", "A", "A", "A"],
    ["notReady", true, "wrongValue", "wrongValue", "wrongValue", "wrongValue"],
    [undefined, false, "inconsistentName", "B", "C", "D"],
    [undefined, true, "inconsistentName", "C", "C", "D"],
  ];
  for (const [label, isComplete, ...results] of TABLE) {
    for (const [at, from] of Object.keys(ROWS).entries()) {
      const expected = results[at];
      it(`${from} + ${label ?? "another column"}${isComplete ? " with the required column" : ""} = ${expected}`, async () => {
        const other = isComplete ? cell("ruleLimit", integer(9)) : cell("ruleNote", text("x"));
        const blamed = label ? cell("ruleStatus", status(label)) : other;
        for (const form of Object.values(FORMS)) {
          for (const varbinds of label
            ? [
                [other, blamed],
                [blamed, other],
              ]
            : [[other]]) {
            const { manager } = await serving(sampleMib, { ruleTable: form(ROWS[from]) });
            const isRefused = expected.length > 1;
            expect(verdict(await manager.set(varbinds))).to.equal(
              isRefused ? `${expected}@${varbinds.indexOf(blamed) + 1}` : "noError",
            );
            expect(await stateOf(manager)).to.equal(isRefused ? from : expected);
          }
        }
      });
    }
  }

  it("blames the earliest varbind, when those of two rows are interleaved", async () => {
    const { manager } = await serving(sampleMib, { ruleTable: [] });
    const response = await manager.set([
      cell("ruleNote", text("x")),
      cell("ruleStatus", status("active"), "b"),
      cell("ruleStatus", status("createAndGo")),
    ]);
    expect(verdict(response)).to.equal("inconsistentValue@2");
  });

  it("applies a DEFVAL of every type", async () => {
    const { manager, served } = await serving(sampleMib, { presetTable: [] });
    await manager.set([[oidOf("presetStatus", 4294967295), status("createAndGo")]]);
    const [{ presetDate, ...row }] = served.list("presetTable");
    expect(row).to.deep.equal({
      presetId: 4294967295,
      presetInteger: -7,
      presetColour: "blue",
      presetTruth: false,
      presetBits: ["fast", "last"],
      presetOctets: Uint8Array.of(0, 255),
      presetMac: "02:00:00:aa:bb:cc",
      presetIp: "192.0.2.1",
      presetOid: "0.0",
      presetLock: 0,
      presetStatus: "active",
    });
    expect(presetDate.getTime()).to.deep.equal(NaN);
    expect((await manager.walk(oidOf("presetDate")))[0][1]).to.deep.equal(Buffer.alloc(8));
  });

  it("takes any TestAndIncr at creation, and only the held one later", async () => {
    const { manager } = await serving(sampleMib, { presetTable: [] });
    const lock = [oidOf("presetLock", 1), integer(40)];
    await manager.set([lock, [oidOf("presetStatus", 1), status("createAndGo")]]);
    expect([await manager.set([lock]), await manager.set([lock])].map(verdict)).to.deep.equal([
      "noError",
      "inconsistentValue@1",
    ]);
  });

  it("requires what the user says", async () => {
    const { manager } = await serving(sampleMib, { ruleTable: { rows: [], required: [] } });
    expect(verdict(await manager.set([cell("ruleStatus", status("createAndGo"))]))).to.equal(
      "noError",
    );
  });

  it("shows validate all of the request's changes to the row, and creates nothing if it refuses", async () => {
    const seen = [];
    const validate = (change) => {
      seen.push(change);
      if (change.row.ruleLimit > 90) throw new SnmpError("inconsistentValue");
    };
    const { manager, served } = await serving(sampleMib, { ruleTable: { rows: [], validate } });
    expect(verdict(await manager.set([...createRule("a", 1), ...createRule("b", 99)]))).to.equal(
      "inconsistentValue@4",
    );
    expect(served.list("ruleTable")).to.deep.equal([]);
    const changes = { ruleLimit: 1, ruleStatus: "active" };
    expect(seen[0]).to.deep.equal({
      action: "create",
      changes,
      row: { ruleName: "a", ...changes, ruleNote: "none", ruleStorage: "volatile" },
    });
  });

  it("notifies a watcher of each step in a row's life", async () => {
    const { manager, served } = await serving(sampleMib, { ruleTable: [] });
    const seen = [];
    served.watch("ruleTable", ({ action, previous, row, by }) =>
      seen.push([action, previous?.ruleLimit, row.ruleLimit, by.securityName].join()),
    );
    await manager.set(createRule("a", 1));
    await manager.set([cell("ruleLimit", integer(2))]);
    await manager.set([cell("ruleStatus", status("destroy"))]);
    expect(seen).to.deep.equal([
      "create,,1,community-2",
      "update,1,2,community-2",
      "destroy,2,2,community-2",
    ]);
  });

  it("makes and removes an augmenting row with its base row", async () => {
    const { manager, served } = await serving(sampleMib, { ruleExtraTable: [], ruleTable: [] });
    const weights = () => served.list("ruleExtraTable").map((row) => row.ruleExtraWeight);
    expect(verdict(await manager.set([cell("ruleExtraWeight", integer(1))]))).to.equal(
      "inconsistentName@1",
    );
    await manager.set([
      cell("ruleExtraWeight", integer(1)),
      ...createRule("a"),
      ...createRule("b"),
    ]);
    expect(weights()).to.deep.equal([1, 5]);
    await manager.set([cell("ruleStatus", status("destroy"))]);
    expect(weights()).to.deep.equal([5]);
  });

  it("holds an InetAddress to its type", async () => {
    const { manager, served } = await serving(sampleMib, { peerTable: [] });
    const at = (column, value) => [oidOf(column, `16.${named("a.io")}`), value];
    const create = (type) =>
      manager.set([
        at("peerVia", hex("c0000201")),
        at("peerViaType", integer(type)),
        at("peerStatus", status("createAndGo")),
      ]);
    expect(verdict(await create(2))).to.equal("inconsistentValue@1");
    expect(verdict(await create(1))).to.equal("noError");
    expect(verdict(await manager.set([at("peerViaType", integer(2))]))).to.equal(
      "inconsistentValue@1",
    );
    expect(served.list("peerTable")[0]).to.include({ peerAddress: "a.io", peerVia: "192.0.2.1" });
  });

  for (const [kind, form] of Object.entries(FORMS)) {
    it(`limits the rows that managers make in a ${kind} table, and not the program's`, async () => {
      const { manager } = await serving(sampleMib, {
        ruleTable: { ...form([{ ruleName: "own" }]), maxRows: 2 },
      });
      const all = ["a", "b", "c"].flatMap((name) => createRule(name));
      expect(verdict(await manager.set(all))).to.equal("resourceUnavailable@6");
      expect(verdict(await manager.set(all.slice(0, 4)))).to.equal("noError");
      expect(verdict(await manager.set(createRule("c")))).to.equal("resourceUnavailable@2");
      expect(
        verdict(await manager.set([...createRule("c"), cell("ruleStatus", status("destroy"))])),
      ).to.equal("noError");
    });
  }

  it("limits them to 10,000 by default", async () => {
    const { manager } = await serving(sampleMib, { presetTable: [] });
    const create = (id) => [oidOf("presetStatus", id), status("createAndGo")];
    for (let id = 0; id < 10_000; id += 1000) {
      expect(
        verdict(await manager.set(Array.from({ length: 1000 }, (_, at) => create(id + at)))),
      ).to.equal("noError");
    }
    expect(verdict(await manager.set([create(10_000)]))).to.equal("resourceUnavailable@1");
  });
});

describe("a live table's writes", () => {
  it("are undone by their opposites, in reverse", async () => {
    const log = [];
    const rows = ["b", "c"].map((ruleName) => ({ ruleName, ruleLimit: 1, ruleStatus: "active" }));
    const aInteger = { get: () => 0, set: () => Promise.reject(new Error("boom")) };
    const { manager } = await serving(sampleMib, { ruleTable: liveRules(rows, log), aInteger });
    const before = await manager.walk(oidOf("ruleTable"));
    const response = await manager.set([
      ...createRule("a"),
      cell("ruleLimit", integer(2), "b"),
      cell("ruleStatus", status("destroy"), "c"),
      [oidOf("aInteger"), integer(1)],
    ]);
    expect(verdict(response)).to.equal("commitFailed@5");
    expect(log).to.deep.equal(["create a", "set b", "destroy c", "create c", "set b", "destroy a"]);
    expect(await manager.walk(oidOf("ruleTable"))).to.deep.equal(before);
  });

  it("are refused where the handler is missing", async () => {
    const rows = [{ ruleName: "a", ruleLimit: 1, ruleStatus: "active" }];
    const verdictWithout = async (handler, varbinds) => {
      const { manager } = await serving(sampleMib, {
        ruleTable: { ...liveRules(rows), [handler]: undefined },
      });
      return verdict(await manager.set(varbinds));
    };
    expect(await verdictWithout("create", createRule("b"))).to.equal("noCreation@1");
    expect(await verdictWithout("set", [cell("ruleLimit", integer(2))])).to.equal("notWritable@1");
    expect(await verdictWithout("destroy", [cell("ruleStatus", status("destroy"))])).to.equal(
      "inconsistentValue@1",
    );
  });
});

describe("StorageType (RFC 2579)", () => {
  const cases = [
    ["nonVolatile", cell("ruleStorage", integer(2)), "noError"],
    ["nonVolatile", cell("ruleStorage", integer(4)), "wrongValue@1"],
    ["volatile", cell("ruleStorage", integer(5)), "wrongValue@1"],
    ["permanent", cell("ruleLimit", integer(2)), "noError"],
    ["permanent", cell("ruleStorage", integer(3)), "wrongValue@1"],
    ["permanent", cell("ruleStatus", status("destroy")), "inconsistentValue@1"],
    ["readOnly", cell("ruleLimit", integer(2)), "notWritable@1"],
    ["readOnly", cell("ruleStorage", integer(3)), "wrongValue@1"],
    ["readOnly", cell("ruleStatus", status("destroy")), "notWritable@1"],
  ];
  for (const [ruleStorage, varbind, expected] of cases) {
    it(`a ${ruleStorage} row gives ${expected} for column ${varbind[0].split(".").at(-3)}`, async () => {
      const { manager } = await serving(sampleMib, {
        ruleTable: [{ ruleName: "a", ruleLimit: 1, ruleStorage, ruleStatus: "active" }],
      });
      expect(verdict(await manager.set([varbind]))).to.equal(expected);
    });
  }
});

describe("other ways to make rows", () => {
  async function verdicts(manager, ...requests) {
    const results = [];
    for (const varbinds of requests) results.push(verdict(await manager.set(varbinds)));
    return results;
  }

  it("RMON's EntryStatus", async () => {
    const { manager, served } = await serving(rmonMib, { etherStatsTable: [] });
    const at = (column, value) => [oidOf(column, 3, rmonMib), value];
    const [valid, createRequest, underCreation, invalid] = [1, 2, 3, 4].map((n) => [
      at("etherStatsStatus", integer(n)),
    ]);
    const columns = [
      at("etherStatsDataSource", objectId("1.3.6")),
      at("etherStatsOwner", text("ops")),
    ];
    const NO = "inconsistentValue@1";
    expect(await verdicts(manager, valid, underCreation, invalid, columns)).to.deep.equal([
      NO,
      NO,
      "noError",
      "inconsistentName@1",
    ]);
    expect(await verdicts(manager, createRequest, createRequest, valid)).to.deep.equal([
      "noError",
      NO,
      NO,
    ]);
    expect(served.list("etherStatsTable")).to.deep.equal([
      { etherStatsIndex: 3, etherStatsStatus: "underCreation" },
    ]);
    expect(
      await verdicts(manager, columns, valid, createRequest, underCreation, invalid),
    ).to.deep.equal(["noError", "noError", NO, "noError", "noError"]);
    expect(served.list("etherStatsTable")).to.deep.equal([]);
  });

  it("an SMIv1 table's own status column, with its writable index", async () => {
    const { manager, served } = await serving(rfc1213Mib, {
      ipNetToMediaTable: { rows: [], statusColumn: "ipNetToMediaType" },
    });
    const at = (column, value) => [
      oidOf(`ipNetToMedia${column}`, "1.192.0.2.1", rfc1213Mib),
      value,
    ];
    const row = [at("Type", integer(4)), at("PhysAddress", hex("020000aabbcc"))];
    const wrongIndex = [...row, at("IfIndex", integer(2))];
    expect(await verdicts(manager, [row[0]], wrongIndex, row)).to.deep.equal([
      "inconsistentValue@1",
      "inconsistentValue@3",
      "noError",
    ]);
    expect(served.list("ipNetToMediaTable")[0]).to.include({
      ipNetToMediaIfIndex: 1,
      ipNetToMediaType: "static",
    });
    await manager.set([at("Type", integer(2))]);
    expect(served.list("ipNetToMediaTable")).to.deep.equal([]);
  });

  it("read-create columns with no status, all written at once", async () => {
    const { manager } = await serving(sampleMib, { noteTable: [] });
    const row = [
      [oidOf("noteText", 1), text("x")],
      [oidOf("noteRank", 1), integer(1)],
    ];
    expect(await verdicts(manager, [row[0]], row)).to.deep.equal(["inconsistentName@1", "noError"]);
  });
});
