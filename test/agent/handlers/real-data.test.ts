import { expect } from "chai";
import { raw } from "mibwright";
import { ifMib } from "mibwright/mibs";
import { Tag } from "../../../agent/ber/tag.js";
import { serving } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { createRule, hex, moveClock, named, oidOf, ROOT, sampleMib, verdict } from "../sample.js";
import { ODD, oddMib, printed } from "./net-snmp.js";

const IF_ENTRY = "1.3.6.1.2.1.2.2.1";
const LOCATION = "1.3.6.1.2.1.1.6.0";
const messagesOf = (problems) => problems.map(({ message }) => message);

describe("a cell that does not fit", () => {
  const rows = [
    { ifIndex: 1, ifDescr: "a", ifMtu: NaN, ifSpeed: 1 },
    { ifIndex: 2n, ifDescr: "x".repeat(400), ifMtu: "1500", ifSpeed: null },
    { ifIndex: null, ifDescr: "nowhere" },
    { ifIndex: "3", ifDescr: "c", ifMtu: "12abc", ifSpeed: 3n },
  ];
  const cursor = ({ ifIndex = 0 }) => rows.filter((row) => (row.ifIndex ?? 3) >= ifIndex);
  const sources = { listed: () => rows, awaited: async () => rows, paged: { cursor } };

  describe("as net-snmp sees it", () => {
    needs("snmpwalk", "snmpbulkwalk");

    for (const [kind, ifTable] of Object.entries(sources)) {
      it(`is skipped in ${kind} rows, and is reported once`, async () => {
        const { agent, manager, problems } = await serving(ifMib, { ifTable });
        for (const walk of ["snmpwalk", "snmpbulkwalk"]) {
          expect((await printed(walk, agent, IF_ENTRY)).slice(3)).to.deep.equal([
            '2.1 = STRING: "a"',
            '2.3 = STRING: "c"',
            "4.2 = INTEGER: 1500",
            "5.1 = Gauge32: 1",
            "5.3 = Gauge32: 3",
          ]);
        }
        expect((await manager.get([`${IF_ENTRY}.4.1`])).tags).to.deep.equal([Tag.NoSuchInstance]);
        expect(problems.map(({ object }) => object).join()).to.equal("ifTable,ifDescr,ifMtu,ifMtu");
        expect(problems[2].message).to.equal(
          "ifMtu.1 (ifIndex: 1): NaN does not fit: expected a finite number",
        );
      });
    }
  });

  it("is skipped as a scalar too", async () => {
    const handlers = {
      aInteger: async () => NaN,
      aRanged: () => 101,
      aGauge: () => 5,
      aText: null,
    };
    const { manager, problems } = await serving(sampleMib, handlers);
    expect(await manager.walk(ROOT)).to.deep.equal([[oidOf("aGauge"), 5]]);
    expect(problems).to.have.length(2);
  });

  it("is reported a few times a minute, however many there are", async () => {
    const many = Array.from({ length: 2000 }, (_, at) => ({ ifIndex: at + 1, ifMtu: NaN }));
    const ifTable = () => [...many, { ifIndex: 5000, ifMtu: 9000 }];
    const { manager, problems } = await serving(ifMib, { ifTable });
    const next = async () => (await manager.next([`${IF_ENTRY}.4`])).values;
    expect([await next(), await next()]).to.deep.equal([[9000], [9000]]);
    expect(problems).to.have.length(5);
    expect(problems[4].message).to.include("no more of these are reported");
    moveClock(performance, 61_000);
    await next();
    expect(problems).to.have.length(10);
  });

  it("is not looked past for ever in a cursor that never ends", async () => {
    function* cursor({ ifIndex = 1 }) {
      for (; ; ifIndex++) yield { ifIndex, ifMtu: NaN };
    }
    const { manager } = await serving(ifMib, { ifTable: { cursor } }, { handlerTimeout: 50 });
    expect(verdict(await manager.next([`${IF_ENTRY}.4`]))).to.equal("genErr@1");
  });
});

describe("raw", () => {
  it("stays raw in kept data, through a row's round trip and a restart", async () => {
    const state = scratchFolder();
    const handlers = {
      aColour: { value: "red", persist: "all" },
      ruleTable: { rows: [], persist: "all" },
    };
    const first = await serving(sampleMib, handlers, { state });
    first.served.put("aColour", raw(12));
    first.served.put("ruleTable", { ruleName: "a", ruleLimit: raw(500) });
    first.served.put("ruleTable", first.served.list("ruleTable")[0]);
    await first.agent.close();

    const { manager, served, problems } = await serving(sampleMib, handlers, { state });
    const { values } = await manager.get([oidOf("aColour"), oidOf("ruleLimit", named("a"))]);
    expect([values, served.get("aColour").raw, problems]).to.deep.equal([[12, 500], 12, []]);
  });

  it("is handed back in the MIB's form where there is one", async () => {
    const { served } = await serving(sampleMib, { aColour: raw(3) });
    expect(served.get("aColour")).to.equal("blue");
  });

  it("may come from another copy of the library", async () => {
    const other = await import("../../../agent/handlers/values/raw.js?copy");
    const { manager } = await serving(sampleMib, { aColour: other.raw(12) });
    expect(other.raw).not.to.equal(raw);
    expect((await manager.get([oidOf("aColour")])).values).to.deep.equal([12]);
  });
});

describe("text that is not UTF-8", () => {
  const latin1 = hex("4bf66c6e");

  it("is read back byte for byte, also after a restart", async () => {
    const state = scratchFolder();
    const note = oidOf("ruleNote", named("a"));
    const first = await serving(sampleMib, { ruleTable: [] }, { state });
    await first.manager.set([[LOCATION, latin1], ...createRule("a"), [note, latin1]]);
    await first.agent.close();
    const { manager } = await serving(sampleMib, { ruleTable: [] }, { state });
    expect((await manager.get([LOCATION, note])).values).to.deep.equal([latin1.data, latin1.data]);
  });

  it("passes through the program's own variable", async () => {
    let text = "";
    const { manager } = await serving(sampleMib, {
      aText: { get: () => text, set: (value) => (text = value) },
    });
    await manager.set([[oidOf("aText"), latin1]]);
    expect((await manager.get([oidOf("aText")])).values).to.deep.equal([latin1.data]);
  });
});

describe("values of net-snmp's and of vendors'", () => {
  needs("snmpwalk", "snmpset");

  it("are floats and doubles in an Opaque, both ways", async () => {
    const { agent, served } = await serving(oddMib, { oddFloat: 1.5, oddDouble: "-2.25" });
    expect(await printed("snmpwalk", agent, ODD)).to.deep.equal([
      "1.0 = Opaque: Float: 1.500000",
      "2.0 = Opaque: Float: -2.250000",
    ]);
    await printed("snmpset", agent, ODD, [`${ODD}.1.0`, "F", "21.3", `${ODD}.2.0`, "D", "1e100"]);
    expect([served.get("oddFloat"), served.get("oddDouble")]).to.deep.equal([21.3, 1e100]);
    expect(() => served.put("oddFloat", 1e100)).to.throw("does not fit");
  });

  it("are addresses, where an InetAddress has no type beside it", async () => {
    const { manager, served } = await serving(oddMib, { oddHost: "" });
    for (const [given, digits] of [
      ["192.0.2.1", "c0000201"],
      ["2001:db8::1", "20010db8000000000000000000000001"],
      ["a.example", Buffer.from("a.example").toString("hex")],
      [Uint8Array.of(1, 2), "0102"],
    ]) {
      served.put("oddHost", given);
      expect((await manager.get([`${ODD}.3.0`])).values).to.deep.equal([hex(digits).data]);
    }
  });
});

describe("a fraction under a hint such as d-2", () => {
  it("is absent with a problem, from a function, as data and in a row", async () => {
    const rows = [{ index: 7, valueOf: 21.5 }];
    for (const handlers of [
      { oddHeat: () => 21.5, oddTable: () => rows },
      { oddHeat: 21.5, oddTable: rows },
    ]) {
      const { manager, problems } = await serving(oddMib, handlers);
      expect(await manager.walk(ODD)).to.deep.equal([]);
      const said =
        "21.5 does not fit: its hint is d-2, so give a whole number, the value times 100";
      expect(messagesOf(problems)).to.deep.equal([
        `oddHeat: ${said}`,
        `valueOf.7 (index: 7): ${said}`,
      ]);
    }
  });

  it("is none if only arithmetic left it", async () => {
    const { manager, problems } = await serving(oddMib, { oddHeat: () => 0.07 * 100 });
    expect([await manager.walk(ODD), problems]).to.deep.equal([[[`${ODD}.4.0`, 7]], []]);
  });
});

describe("a column that a later MIB adds", () => {
  const older = structuredClone(sampleMib);
  delete older.tables.ruleTable.columns.ruleNote;

  it("gets its DEFVAL in rows that were stored before", async () => {
    const state = scratchFolder();
    const first = await serving(older, { ruleTable: [] }, { state });
    await first.manager.set(createRule("a"));
    await first.agent.close();
    const { served } = await serving(sampleMib, { ruleTable: [] }, { state });
    expect(served.list("ruleTable")[0]).to.include({ ruleNote: "none", ruleLimit: 50 });
  });

  it("differs from a missing cell that the program left", async () => {
    const state = scratchFolder();
    const handlers = { ruleTable: { rows: [], persist: "all" } };
    const first = await serving(sampleMib, handlers, { state });
    first.served.put("ruleTable", { ruleName: "a", ruleLimit: 1, ruleNote: null });
    await first.agent.close();
    const { served } = await serving(sampleMib, handlers, { state });
    expect(served.list("ruleTable")).to.deep.equal([{ ruleName: "a", ruleLimit: 1 }]);
  });
});
