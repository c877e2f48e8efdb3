import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import fc from "fast-check";
import { rfc1213Mib } from "mibwright/mibs";
import { compareOids } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { SortedRows } from "../../../agent/handlers/tables/sorted-rows.js";
import { serving } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { gate, named, oidOf, ROOT, sampleMib, verdict } from "../sample.js";

const levels = (count) =>
  Array.from({ length: count }, (_, at) => ({ itemId: at + 1, itemLevel: at + 1 }));

async function indexesOf(manager, column) {
  return (await manager.walk(column)).map(([oid]) => oid.slice(column.length + 1));
}

describe("indexes (RFC 2578 section 7.7)", () => {
  it("order strings by length first, in a table and in one that augments it", async () => {
    const names = ["b", "aa", "é", "a"];
    const { manager } = await serving(sampleMib, {
      ruleTable: names.map((ruleName) => ({ ruleName, ruleLimit: 1 })),
      ruleExtraTable: names.map((ruleName) => ({ ruleName, ruleExtraWeight: 1 })),
    });
    for (const column of ["ruleLimit", "ruleExtraWeight"]) {
      expect(await indexesOf(manager, oidOf(column))).to.deep.equal([
        "1.97",
        "1.98",
        "2.97.97",
        "2.195.169",
      ]);
    }
  });

  it("join another table's column, a fixed string, an address, an OID, a label and IMPLIED", async () => {
    const row = {
      itemId: 7,
      mixedMac: "01:02:03:04:05:06",
      mixedIp: "192.0.2.1",
      mixedOid: "1.3.6",
      mixedColour: "blue",
      mixedValue: 1,
    };
    const { manager } = await serving(sampleMib, {
      mixedTable: ["b", "aa"].map((mixedName) => ({ ...row, mixedName })),
    });
    const head = "7.1.2.3.4.5.6.192.0.2.1.3.1.3.6.3";
    expect(await indexesOf(manager, oidOf("mixedValue"))).to.deep.equal([
      `${head}.97.97`,
      `${head}.98`,
    ]);
  });

  it("encode an InetAddress by its type", async () => {
    const peers = [
      ["dns", "a.io"],
      ["ipv6", "::1"],
      ["ipv4", "192.0.2.1"],
    ];
    const peerTable = peers.map(([peerAddressType, peerAddress]) => ({
      peerAddressType,
      peerAddress,
      peerStatus: "active",
    }));
    const { manager, served } = await serving(sampleMib, { peerTable });
    expect(await indexesOf(manager, oidOf("peerStatus"))).to.deep.equal([
      "1.4.192.0.2.1",
      `2.16.${"0.".repeat(15)}1`,
      `16.${named("a.io")}`,
    ]);
    expect(served.list("peerTable")).to.deep.equal(peerTable.toReversed());
    expect(() =>
      served.put("peerTable", { peerAddressType: "ipv6", peerAddress: "192.0.2.1" }),
    ).to.throw("type ipv6");
  });

  it("give SMIv1's NetworkAddress its extra arc", async () => {
    const { manager } = await serving(rfc1213Mib, {
      atTable: [{ atIfIndex: 2, atNetAddress: "192.0.2.1" }],
    });
    expect(await indexesOf(manager, "1.3.6.1.2.1.3.1.1.1")).to.deep.equal(["2.1.192.0.2.1"]);
  });

  it("cannot be longer than an OID", async () => {
    const { served } = await serving(sampleMib, { peerTable: [] });
    const row = { peerAddressType: "dns", peerAddress: "x".repeat(200) };
    expect(() => served.put("peerTable", row)).to.throw("an OID has room for");
  });
});

describe("rows", () => {
  it("are served in order, past missing cells and unreadable columns", async () => {
    const rows = [
      { itemId: 10, itemName: "c" },
      { itemId: 9, itemName: null, itemLevel: 9 },
      { itemId: 200, itemLevel: 1 },
    ];
    for (const itemTable of [rows, () => rows, { rows: async () => new Set(rows) }]) {
      const { manager } = await serving(sampleMib, { itemTable });
      expect(await indexesOf(manager, `${oidOf("itemTable")}.1`)).to.deep.equal([
        "2.10",
        "4.9",
        "4.200",
      ]);
    }
  });

  it("with one index are reported, and the first is served", async () => {
    const rows = [
      { itemId: 1, itemLevel: 1 },
      { itemId: 1, itemLevel: 2 },
    ];
    for (const itemTable of [rows, () => rows]) {
      const { manager, problems } = await serving(sampleMib, { itemTable });
      expect(await manager.walk(ROOT)).to.deep.equal([[oidOf("itemLevel", 1), 1]]);
      expect(problems).to.have.length(1);
      expect(problems[0]).to.include({ kind: "duplicate-row", object: "itemTable" });
    }
  });

  it("with a misspelt column are reported once, unlike those with other keys", async () => {
    const rows = () => [{ itemId: 1, itemLevle: 1, databaseId: 7 }];
    const cursor = (from) => (from.itemId > 1 ? [] : rows());
    for (const itemTable of [{ rows, maxAge: 0 }, { cursor }]) {
      const { manager, problems } = await serving(sampleMib, { itemTable });
      await manager.walk(ROOT);
      await manager.walk(ROOT);
      expect(problems.map(({ message }) => message)).to.deep.equal([
        'itemTable: there is no column "itemLevle"; did you mean "itemLevel"?',
      ]);
    }
  });

  it("stay in order through any changes", () => {
    const step = fc.tuple(fc.nat(3000), fc.nat(700), fc.constantFrom("put", "omit", "delete"));
    const property = fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      const [rows, model] = [new SortedRows(), new Map()];
      for (const [start, count, action] of steps) {
        for (let id = start; id < start + count; id++) {
          if (action === "delete") expect(rows.delete([id])).to.equal(model.delete(id));
          else
            rows.put({ index: [id], row: model.set(id, action === "put" ? { id } : {}).get(id) });
        }
        const walked = [];
        for (let at = rows.after([], 0, "id"); at; at = rows.after(at.oid, 0, "id"))
          walked.push(at.row.id);
        const expected = [...model.values()].flatMap(({ id }) => id ?? []).sort((a, b) => a - b);
        expect(walked.join()).to.equal(expected.join());
        expect(rows.size).to.equal(model.size);

        const run = [];
        rows.run([start], 0, "id", 300, (index, row) => run.push([[index].flat(), row.id]) > 0);
        const later = [...model.keys()].filter((id) => id > start).sort((a, b) => a - b);
        const missing = later.findIndex((id) => model.get(id).id === undefined);
        const due = later.slice(0, missing < 0 ? 300 : Math.min(missing, 300));
        expect(run).to.eql(due.map((id) => [[id], id]));
      }
    });
    fc.assert(property, { seed: 2578, numRuns: 40 });
  });

  it("give the run after any index, however evenly they are numbered", () => {
    const shape = fc.constantFrom(
      (at) => [at],
      (at) => [at * at],
      (at) => [7, at],
      (at) => [at >> 2, at % 4],
      (at) => [at + Math.floor(at / 200)],
      (at) => (at === 0 ? [] : at === 1 ? [0, 0] : [at - 1]),
      (at) => [at < 900 ? at : 2 ** 32 - 2000 + at],
    );
    const property = fc.property(shape, fc.array(fc.nat(1100)), (indexAt, starts) => {
      const rows = new SortedRows();
      const indexes = Array.from({ length: 1000 }, (_, at) => indexAt(at));
      for (const index of indexes) rows.put({ index, row: { value: 1 } });
      for (const start of starts.flatMap((at) => [indexAt(at), [at], [...indexAt(at), 0]])) {
        const run = [];
        rows.run(start, 0, "value", 70, (index) => run.push([index].flat()) > 0);
        const later = indexes.filter((index) => compareOids(index, start) > 0);
        expect(run).to.eql(later.slice(0, 70));
      }
    });
    fc.assert(property, { seed: 2578, numRuns: 40 });
  });
});

describe("a listed table", () => {
  it("is fetched once for a whole walk, even a long one", async () => {
    let fetches = 0;
    const rows = () => (fetches++, levels(20_000).reverse());
    const { manager } = await serving(sampleMib, { itemTable: { rows, maxAge: 60_000 } });
    const walked = await manager.walk(ROOT);
    expect(walked.map(([, level]) => level)).to.deep.equal(
      levels(20_000).map((row) => row.itemLevel),
    );
    expect(fetches).to.equal(1);
  });

  it("is searched for a rare column in slices, between which the event loop turns", async () => {
    let [turns, isAsking] = [0, true];
    const turnsSeen = new Set();
    const rows = levels(20_000).map((row) => ({
      ...row,
      get itemBytes() {
        turnsSeen.add(turns);
        return row.itemId === 19_999 ? 7 : undefined;
      },
    }));
    const { manager } = await serving(sampleMib, { itemTable: () => rows });
    const count = () => isAsking && (turns++, setImmediate(count));
    count();
    const walked = await manager.walk(oidOf("itemBytes")).finally(() => (isAsking = false));
    expect(walked).to.deep.equal([[oidOf("itemBytes", 19_999), 7n]]);
    expect(turnsSeen.size).to.be.above(4);
  });

  it("is fetched again after maxAge or invalidate, and once within a request", async () => {
    for (const maxAge of [0, 5, 60_000]) {
      let fetches = 0;
      const rows = () => (fetches++, levels(5));
      const { manager, served } = await serving(sampleMib, { itemTable: { rows, maxAge } });
      await manager.bulk([oidOf("itemLevel")], { maxRepetitions: 5 });
      expect(fetches).to.equal(1);
      if (maxAge > 5) served.invalidate("itemTable");
      else await sleep(10);
      await manager.get([oidOf("itemLevel", 1)]);
      expect(fetches).to.equal(2);
    }
  });

  it("shares one fetch among requests that arrive together", async () => {
    const fetch = gate();
    let fetches = 0;
    const { agent, manager } = await serving(sampleMib, {
      itemTable: { rows: () => (fetches++, fetch.promise), maxAge: 0 },
    });
    const responses = [1, 2, 3].map((id) => manager.get([oidOf("itemLevel", id)]));
    await until(() => agent.counters.snmpInGetRequests === 3);
    fetch.resolve(levels(3));
    expect((await Promise.all(responses)).flatMap(({ values }) => values)).to.deep.equal([1, 2, 3]);
    expect(fetches).to.equal(1);
  });

  it("is tried again after a failure, a hang or a result that is not a list", async () => {
    const results = [
      () => Promise.reject(new Error("down")),
      () => gate().promise,
      () => 5,
      () => levels(1),
    ];
    const { manager, problems } = await serving(
      sampleMib,
      { itemTable: () => results.shift()() },
      { handlerTimeout: 50 },
    );
    const verdicts = [];
    while (results.length > 0) verdicts.push(verdict(await manager.get([oidOf("itemLevel", 1)])));
    expect(verdicts).to.deep.equal(["genErr@1", "genErr@1", "genErr@1", "noError"]);
    expect(problems.map(({ object }) => object)).to.deep.equal([
      "itemTable",
      "itemTable",
      "itemTable",
    ]);
  });

  it("gives genErr for a column whose getter throws", async () => {
    const row = {
      itemId: 1,
      get itemLevel() {
        throw new Error("gone");
      },
    };
    for (const itemTable of [() => [row], async () => [row]]) {
      const { manager, problems } = await serving(sampleMib, {
        itemTable: { rows: itemTable, maxAge: 0 },
      });
      expect(verdict(await manager.get([oidOf("itemLevel", 1)]))).to.equal("genErr@1");
      expect(verdict(await manager.next([ROOT]))).to.equal("genErr@1");
      expect(problems.map(({ message }) => message)).to.deep.equal([
        "itemLevel: gone",
        "itemLevel: gone",
      ]);
    }
  });

  it("leaves out and reports a row without a usable index", async () => {
    const { manager, problems } = await serving(sampleMib, {
      itemTable: () => [{ itemLevel: 5 }, null, ...levels(1)],
    });
    expect(await manager.walk(ROOT)).to.have.length(1);
    expect(problems.map(({ message }) => message)).to.deep.equal([
      "itemTable: a row is left out: the index column itemId is missing",
    ]);
  });
});

describe("a cursor table", () => {
  const LAST = 2 ** 31 - 1;
  function* everyId({ itemId = 1 }) {
    for (; itemId <= LAST; itemId++) yield { itemId, itemLevel: itemId };
  }

  it("serves two billion rows from anywhere, a page a request", async () => {
    let calls = 0;
    const cursor = (from) => (calls++, everyId(from));
    const { manager } = await serving(sampleMib, { itemTable: { cursor, columns: ["itemLevel"] } });
    const bulk = await manager.bulk([oidOf("itemLevel", 1e9)], { maxRepetitions: 25 });
    expect([bulk.values[0], bulk.values[24], calls]).to.deep.equal([1e9 + 1, 1e9 + 25, 1]);
    expect((await manager.next([ROOT, oidOf("itemLevel", "7.7")])).values).to.deep.equal([1, 8]);
    expect((await manager.next([oidOf("itemLevel", 4294967295)])).oids[0]).to.not.contain(ROOT);
    const got = await manager.get([oidOf("itemLevel", LAST), oidOf("itemLevel", 0)]);
    expect(got.tags).to.deep.equal([Tag.Integer, Tag.NoSuchInstance]);
  });

  it("gives up on a column that no row has, and says what to do", async () => {
    const { manager, problems } = await serving(
      sampleMib,
      { itemTable: { cursor: everyId } },
      { handlerTimeout: 30 },
    );
    expect(verdict(await manager.next([ROOT]))).to.equal("genErr@1");
    expect(problems[0].message).to.match(/itemName.*`columns`/);
  });

  it("answers as a listed table does, whatever is asked and however short its pages", async () => {
    const arcsOf = (name) => [Buffer.byteLength(name), ...Buffer.from(name)];
    const rows = ["a", "b", "ab", "a\0", "é", "éa", "zzz", "zzzzzzzz"]
      .sort((a, b) => compareOids(arcsOf(a), arcsOf(b)))
      .map((ruleName, at) => ({ ruleName, ...(at % 3 > 0 && { ruleLimit: at }) }));
    const cursor = async ({ ruleName = "" }) =>
      rows.filter((row) => compareOids(arcsOf(row.ruleName), arcsOf(ruleName)) >= 0).slice(0, 2);
    const paged = (await serving(sampleMib, { ruleTable: { cursor } })).manager;
    const listed = (await serving(sampleMib, { ruleTable: rows })).manager;
    const arcs = fc.array(fc.constantFrom(0, 1, 2, 3, 9, 97, 98, 169, 195, 300), { maxLength: 4 });
    const property = fc.asyncProperty(arcs, fc.constantFrom("get", "next"), async (tail, ask) => {
      const oid = [oidOf("ruleLimit"), ...tail].join(".");
      const [ours, theirs] = [await paged[ask]([oid]), await listed[ask]([oid])];
      expect([ours.status, ours.oids, ours.tags]).to.deep.equal([
        theirs.status,
        theirs.oids,
        theirs.tags,
      ]);
    });
    await fc.assert(property, { seed: 77, numRuns: 400 });
  });

  it("is refused if its rows are out of order", async () => {
    const { manager, problems } = await serving(sampleMib, {
      itemTable: { cursor: () => levels(2).reverse() },
    });
    expect(verdict(await manager.next([ROOT]))).to.equal("genErr@1");
    expect(problems[0].message).to.equal("itemTable: the cursor gave index 1 after 2");
  });
});

describe("the program's side of kept data", () => {
  it("gets, puts, lists and deletes rows, which it holds only as copies", async () => {
    const given = { itemId: 2, itemBytes: 5 };
    const { manager, served } = await serving(sampleMib, { itemTable: [given] });
    given.itemBytes = 6;
    served.get("itemTable", { itemId: 2 }).itemBytes = 7n;
    served.put("itemTable", { itemId: 1, itemLevel: 1 });
    expect(served.list("itemTable")).to.deep.equal([
      { itemId: 1, itemLevel: 1 },
      { itemId: 2, itemBytes: 5n },
    ]);
    expect([1, 1].map((itemId) => served.delete("itemTable", { itemId }))).to.deep.equal([
      true,
      false,
    ]);
    expect(served.get("itemTable", { itemId: 1 })).to.equal(undefined);
    expect(await manager.walk(ROOT)).to.deep.equal([[oidOf("itemBytes", 2), 5n]]);
    served.put("itemTable", { itemId: 2, itemLevel: 3 });
    expect(await manager.walk(ROOT)).to.deep.equal([[oidOf("itemLevel", 2), 3]]);
  });

  it("gets, puts and deletes scalars, but not live ones", async () => {
    const { manager, served } = await serving(sampleMib, { aColour: "red", aInteger: () => 1 });
    served.put("aColour", "blue");
    expect(() => served.put("aColour", "green")).to.throw("does not fit");
    expect(served.get("aColour")).to.equal("blue");
    expect(served.delete("aColour")).to.equal(true);
    expect((await manager.get([oidOf("aColour")])).tags).to.deep.equal([Tag.NoSuchInstance]);
    expect(() => served.get("aInteger")).to.throw("does not keep aInteger");
  });
});
