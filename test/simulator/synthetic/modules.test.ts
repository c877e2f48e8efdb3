import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { zipSync } from "fflate";
import { RawManager } from "../../support/agents.js";
import { needs, root } from "../../support/environment.js";
import { ACME, contentOf, saved, started } from "../recording/support.js";
import { judged } from "./judge.js";

const FOLDER = join(root, "test", "simulator", "synthetic");
const SHELF = join(FOLDER, "ACME-SHELF-MIB.mib");
const FLAGS = ["-M", join(root, "mib-bindings", "mibs"), "-m", SHELF];
const [COUNT, NEXT_INDEX, NAME, STATUS] = ["1.0", "2.0", "3.1.2", "3.1.4"].map(
  (arcs) => `${ACME}.${arcs}`,
);
const integer = (data) => ({ tag: 2, data });

describe("a MIB module alone", () => {
  needs("snmpbulkwalk", "snmptranslate");

  it("has a value for each object, which net-snmp accepts", async () => {
    for (const seed of [1, 2, 3]) {
      const { port, warnings } = await started(SHELF, { seed });
      const seen = { values: 38, writes: 4, rowsCreated: 2 };
      expect(await judged(port, FLAGS)).to.deep.equal({ violations: [], seen });
      expect(warnings).to.deep.equal([]);
    }
  });

  it("may come in a vendor's zip file", async () => {
    const zip = zipSync({
      "mibs/shelf.txt": readFileSync(SHELF),
      "readme.txt": Buffer.from("Hello"),
    });
    const { port } = await started(saved(Buffer.from(zip), "Vendor.ZIP"));
    expect((await judged(port, FLAGS)).seen.values).to.equal(38);
  });

  it("is checked by a test that notices wrong values", async () => {
    const overrides = {
      "shelfName.1": "far too long",
      "shelfName.2": { type: "Gauge32", value: 1 },
      "slotLevel.1.10": 0,
      "slotState.1.10": { type: "Integer32", value: 2 },
      "slotState.2.11": null,
    };
    const { violations } = await judged((await started(SHELF, { overrides })).port, FLAGS);
    expect(violations.join("\n"))
      .to.include("Wrong Type")
      .and.include("shelfName: far too long is no")
      .and.include("slotLevel: 0 is no")
      .and.include("slotState: 2 is no")
      .and.include("slotState: its rows differ");
  });

  it("has the same values for the same seed, and others for another", async () => {
    const [first, again, other] = await Promise.all(
      [7, 7, 8].map(async (seed) => contentOf((await started(SHELF, { seed })).port)),
    );
    expect(again).to.deep.equal(first);
    expect(other).to.have.length(first.length).and.not.deep.equal(first);
  });

  it("has child rows only beneath rows that exist, and counts them", async () => {
    const manager = new RawManager((await started(SHELF, { rows: 5 })).port);
    const indexesOf = async (column) =>
      (await manager.walk(column)).map(([oid]) => oid.slice(column.length + 1));
    expect(await indexesOf(NAME)).to.deep.equal(["1", "2", "3", "4", "5"]);
    expect(await indexesOf(`${ACME}.4.1.2`)).to.deep.equal([
      "1.10",
      "2.11",
      "3.20",
      "4.10",
      "5.11",
    ]);
    expect((await manager.walk(`${ACME}.3.1.3`)).map(([, count]) => count)).to.deep.equal([
      1, 1, 1, 1, 1,
    ]);
    expect((await manager.get([COUNT, NEXT_INDEX])).values).to.deep.equal([5, 6]);
  });

  it("takes writes by the MIB's rules, and its count follows the rows", async () => {
    const manager = new RawManager((await started(SHELF)).port);
    const name = (text) => [`${NAME}.4`, { tag: 4, data: Buffer.from(text) }];
    const after = async (...varbinds) => [
      (await manager.set(varbinds)).status,
      (await manager.get([COUNT])).values[0],
    ];
    const create = [`${STATUS}.4`, integer(4)];
    expect(await after(create)).to.deep.equal(["inconsistentValue", 3]);
    expect(await after(create, name("far too long"))).to.deep.equal(["wrongLength", 3]);
    expect(await after(create, name("new"))).to.deep.equal(["noError", 4]);
    expect(await after([COUNT, integer(9)])).to.deep.equal(["notWritable", 4]);
    expect(await after([`${STATUS}.1`, integer(6)])).to.deep.equal(["noError", 3]);
  });
});
