import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { newAgent, serving } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { createRule, integer, named, oidOf, sampleMib, status, text, verdict } from "../sample.js";
import { RawV3Manager } from "../security/v3.js";

const cell = (column, name, value) => [oidOf(column, named(name)), value];
const rule = (ruleName, ruleLimit = 1) => ({ ruleName, ruleLimit, ruleStatus: "active" });
const limits = (served) =>
  served.list("ruleTable").map((row) => `${row.ruleName}=${row.ruleLimit}`);

describe("state", () => {
  let state, file, current;

  beforeEach(() => {
    state = join(scratchFolder(), "state");
    file = join(state, "state.journal");
    current = undefined;
  });

  async function restart(handlers, mib = sampleMib) {
    await current?.agent.close();
    return (current = await serving(mib, handlers, { state }));
  }

  const startError = () =>
    newAgent({ state })
      .agent.start()
      .then(
        () => "started",
        ({ message }) => message,
      );

  it("brings back what managers wrote, over the program's data, and only that", async () => {
    let { manager, served } = await restart({
      aInteger: 1,
      aRanged: 1,
      ruleTable: [rule("edit"), rule("gone"), rule("same")],
    });
    await manager.set([
      [oidOf("aInteger"), integer(2)],
      ["1.3.6.1.2.1.1.6.0", text("Lab")],
      cell("ruleNote", "edit", text("mine")),
      cell("ruleStatus", "gone", status("destroy")),
      ...createRule("new"),
    ]);
    served.put("aRanged", 2);
    ({ manager, served } = await restart({
      aInteger: 9,
      aRanged: 9,
      ruleTable: ["edit", "gone", "same"].map((name) => rule(name, 9)),
    }));
    expect([served.get("aInteger"), served.get("aRanged")]).to.deep.equal([2, 9]);
    expect(limits(served)).to.deep.equal(["new=50", "edit=9", "same=9"]);
    expect(served.get("ruleTable", { ruleName: "edit" }).ruleNote).to.equal("mine");
    expect(String((await manager.get(["1.3.6.1.2.1.1.6.0"])).values[0])).to.equal("Lab");
    expect(current.problems).to.deep.equal([]);
  });

  it("stores what it serves when the program's put crosses a manager's write", async () => {
    const putSoon = () =>
      void setImmediate(() => {
        current.served.put("aInteger", 3);
        current.served.put("ruleTable", { ...rule("a", 1), ruleNote: "the program's" });
      });
    const handlers = { aInteger: { value: 1, validate: putSoon }, ruleTable: [rule("a", 1)] };
    const values = ({ served }) => [served.get("aInteger"), ...limits(served)];
    const { manager } = await restart(handlers);
    await manager.set([[oidOf("aInteger"), integer(2)], cell("ruleLimit", "a", integer(7))]);
    const before = values(current);
    expect(values(await restart(handlers))).to.deep.equal(before);
  });

  it("keeps a row by its StorageType", async () => {
    const { manager } = await restart({ ruleTable: [] });
    const storage = (name, type) => cell("ruleStorage", name, integer(type));
    await manager.set([
      ...["a", "b", "c"].flatMap((name) => createRule(name)),
      storage("a", 2),
      storage("b", 2),
    ]);
    await manager.set([storage("b", 3), storage("c", 2)]);
    expect(limits((await restart({ ruleTable: [] })).served)).to.deep.equal(["b=50"]);
  });

  it("keeps one of the program's rows away, however often managers remake and destroy it", async () => {
    const handlers = { ruleTable: [rule("a")] };
    const destroy = [cell("ruleStatus", "a", status("destroy"))];
    for (const [varbinds, expected] of [
      [destroy, []],
      [createRule("a"), ["a=50"]],
      [destroy, []],
    ]) {
      await (await restart(handlers)).manager.set(varbinds);
      expect(limits((await restart(handlers)).served)).to.deep.equal(expected);
    }
  });

  it("follows the program's changes to what managers wrote", async () => {
    const { manager, served } = await restart({ aInteger: 1, ruleTable: [] });
    await manager.set([[oidOf("aInteger"), integer(2)], ...createRule("a"), ...createRule("b")]);
    served.put("aInteger", 3);
    served.delete("ruleTable", { ruleName: "a" });
    served.put("ruleTable", rule("b", 4));
    served.put("ruleTable", rule("own"));
    const after = (await restart({ aInteger: 1, ruleTable: [] })).served;
    expect([after.get("aInteger"), limits(after)]).to.deep.equal([3, ["b=4"]]);
  });

  it("stores the program's changes too, or nobody's, as persist says", async () => {
    const handlers = {
      aInteger: { value: 1, persist: "none" },
      ruleTable: { rows: [rule("first")], persist: "all" },
    };
    const { manager, served } = await restart(handlers);
    await manager.set([[oidOf("aInteger"), integer(2)]]);
    served.put("ruleTable", rule("own"));
    served.delete("ruleTable", { ruleName: "first" });
    const after = (await restart(handlers)).served;
    expect([after.get("aInteger"), limits(after)]).to.deep.equal([1, ["own=1"]]);
  });

  it("restores a module that is served, and a row that is supplied, after the start", async () => {
    await (
      await restart({ ruleTable: [rule("late")] })
    ).manager.set([cell("ruleLimit", "late", integer(7)), ...createRule("a")]);
    const served = (await restart({})).agent.serve(sampleMib, { ruleTable: [] });
    served.put("ruleTable", rule("late"));
    expect(limits(served)).to.deep.equal(["a=50", "late=7"]);
  });

  it("moves a TestAndIncr on at each restart", async () => {
    await (await restart({ aLock: 5 })).manager.set([[oidOf("aLock"), integer(5)]]);
    expect((await restart({ aLock: 5 })).served.get("aLock")).to.equal(7);
    expect((await restart({ aLock: 5 })).served.get("aLock")).to.equal(8);
  });

  it("reports and keeps what the MIB no longer fits", async () => {
    const handlers = { aRanged: 1, aInteger: 1, ruleTable: [] };
    const written = [
      [oidOf("aRanged"), integer(90)],
      [oidOf("aInteger"), integer(2)],
      ...createRule("a", 90),
      ...createRule("long"),
    ];
    await (await restart(handlers)).manager.set(written);

    const narrow = structuredClone(sampleMib);
    narrow.scalars.aRanged.range = narrow.tables.ruleTable.columns.ruleLimit.range = [[0, 60]];
    narrow.tables.ruleTable.columns.ruleName.size = [[1, 3]];
    const { served, manager, problems } = await restart({ aRanged: 1, ruleTable: [] }, narrow);
    expect([served.get("aRanged"), limits(served)]).to.deep.equal([1, ["a=undefined"]]);
    expect(problems.map(({ kind, object }) => `${kind} ${object}`)).to.have.members([
      "state aRanged",
      "state ruleTable",
      "state ruleTable",
      "state SAMPLE-MIB::aInteger",
    ]);
    await manager.set([cell("ruleNote", "a", text("touched"))]);

    const after = (await restart(handlers)).served;
    expect([after.get("aRanged"), after.get("aInteger"), limits(after)]).to.deep.equal([
      90,
      2,
      ["a=90", "long=50"],
    ]);
  });

  it("writes as much for one change in a large state as in a small one, and compacts", async () => {
    const { manager } = await restart({ aInteger: 0, presetTable: [] });
    const growth = async (value) => {
      const before = statSync(file).size;
      await manager.set([[oidOf("aInteger"), integer(value)]]);
      return statSync(file).size - before;
    };
    const setAll = (column, value) =>
      manager.set(Array.from({ length: 1000 }, (_, id) => [oidOf(column, id), value]));
    const small = await growth(1);
    await setAll("presetStatus", status("createAndGo"));
    expect(await growth(2)).to.equal(small);
    const full = statSync(file).size;
    for (let round = 1; round <= 6; round++) await setAll("presetInteger", integer(round));
    const { served } = await restart({ aInteger: 0, presetTable: [] });
    expect(statSync(file).size).to.be.below(3 * full);
    expect(served.list("presetTable").map((row) => row.presetInteger)).to.deep.equal(
      Array(1000).fill(6),
    );
  });

  it("fails a SET, and undoes its live part, if the file has gone", async () => {
    const log = [];
    const { manager, served, problems } = await restart({
      aInteger: 1,
      aRanged: { get: () => 1, set: (value) => log.push(value) },
    });
    rmSync(file);
    expect(
      verdict(
        await manager.set([
          [oidOf("aRanged"), integer(2)],
          [oidOf("aInteger"), integer(2)],
        ]),
      ),
    ).to.equal("commitFailed@2");
    expect([served.get("aInteger"), log]).to.deep.equal([1, [2, 1]]);
    expect(problems[0].message).to.contain(file);
  });

  describe("a file that is not as it was written", () => {
    beforeEach(async () => {
      const { agent, manager } = await restart({ aInteger: 0 });
      for (const value of [1, 2]) await manager.set([[oidOf("aInteger"), integer(value)]]);
      await agent.close();
    });

    const damages = [
      ["a changed value", (text) => text.replace("020101", "020109"), /is damaged at line \d/],
      ["a lost last line", (text) => text.replace(/[^\n]*\n$/, ""), /is cut short at line \d/],
      ["half a file", (text) => text.slice(0, text.length / 2), /is cut short/],
      [
        "a cut, and a header that claims less",
        (text) => text.replace(/\d{15}/, "0".repeat(15)).slice(0, -5),
        /is damaged at line 1/,
      ],
      ["a repeated line", (text) => text.replace(/(.*\n)(.*\n)$/, "$1$2$1"), /is damaged at line/],
      ["two lines swapped", (text) => text.replace(/(.*\n)(.*\n)$/, "$2$1"), /is damaged at line/],
      ["text at its end", (text) => `${text}hello\n`, /is damaged/],
      ["no content", () => "", /is damaged at line 1/],
      [
        "a newer format",
        (text) => text.replace("state 1", "state 2"),
        /format 2, from a newer mibwright/,
      ],
    ];
    for (const [label, damage, message] of damages) {
      it(`stops the start and is left untouched, given ${label}`, async () => {
        const damaged = damage(readFileSync(file, "latin1"));
        writeFileSync(file, damaged, "latin1");
        expect(await startError())
          .to.match(message)
          .and.contain(file);
        expect(readFileSync(file, "latin1")).to.equal(damaged);
        expect(readdirSync(state)).to.deep.equal(["state.journal"]);
      });
    }

    it("drops a write that a crash cut short", async () => {
      appendFileSync(file, `0123abcd [["SAMPLE-MIB::aInteger","0","${"0".repeat(200)}`);
      expect((await restart({ aInteger: 0 })).served.get("aInteger")).to.equal(2);
      await current.manager.set([[oidOf("aInteger"), integer(3)]]);
      expect((await restart({ aInteger: 0 })).served.get("aInteger")).to.equal(3);
    });
  });

  for (const [label, name] of [
    ["a folder", "state"],
    ["a folder with a long path", "s".repeat(150)],
  ]) {
    it(`refuses a second agent on ${label} until the first has closed`, async () => {
      state = join(scratchFolder(), name);
      const { agent } = await restart({});
      expect(await startError()).to.equal(`the state folder ${state} is in use by another agent`);
      await agent.close();
      expect(await startError()).to.equal("started");
    });
  }

  it("is private to its owner", async () => {
    await restart({});
    const paths = [state, ...readdirSync(state).map((name) => join(state, name))];
    expect(paths.map((path) => statSync(path).mode & 0o077)).to.deep.equal([0, 0, 0]);
  });

  it("opens the stored sample of format 1", async () => {
    cpSync(fileURLToPath(new URL("../fixtures/state-format-1", import.meta.url)), state, {
      recursive: true,
    });
    const { agent, served, problems } = await restart({
      aInteger: 0,
      ruleTable: [rule("edit"), rule("gone")],
    });
    const { engineId, boots } = await new RawV3Manager(agent.port).discover();
    expect([engineId.toString("hex"), boots]).to.eql(["80007ed9050102030405060708090a0b0c", 3]);
    expect(served.get("aInteger")).to.equal(-2);
    expect(served.list("ruleTable")).to.deep.equal([
      { ...rule("new", 50), ruleNote: "none", ruleStorage: "nonVolatile" },
      { ...rule("edit"), ruleNote: "né" },
    ]);
    expect(problems).to.deep.equal([]);
  });
});
