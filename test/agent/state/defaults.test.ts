import { expect } from "chai";
import { simulate } from "mibwright/simulator";
import { afterTest, RawManager, serving } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import {
  createRule,
  integer,
  named,
  oidOf,
  sampleFile,
  sampleMib,
  text,
  verdict,
} from "../sample.js";

describe("a row's StorageType", () => {
  const STORAGE = oidOf("ruleStorage", named("a"));
  const [VOLATILE, NON_VOLATILE] = [2, 3];
  const nonVolatile = [STORAGE, integer(NON_VOLATILE)];

  for (const [name, ruleTable, hasState] of [
    ["without state", [], false],
    ['with persist "none"', { rows: [], persist: "none" }, true],
  ]) {
    it(`cannot be nonVolatile ${name}`, async () => {
      const options = hasState ? { state: scratchFolder() } : {};
      const { manager } = await serving(sampleMib, { ruleTable }, options);
      const refused = await manager.set([...createRule("a"), nonVolatile]);
      expect(verdict(refused)).to.equal("inconsistentValue@3");
      expect(verdict(await manager.set(createRule("a")))).to.equal("noError");
      expect(verdict(await manager.set([nonVolatile]))).to.equal("inconsistentValue@1");
      expect((await manager.get([STORAGE])).values).to.deep.equal([VOLATILE]);
    });
  }

  it("may be nonVolatile in a simulated device without state", async () => {
    const communities = [{ name: "private", write: "all" }];
    const device = await simulate(sampleFile, { communities });
    afterTest(() => device.close());
    const answer = await new RawManager(device.port).set([...createRule("a"), nonVolatile]);
    expect(verdict(answer)).to.equal("noError");
  });

  it("may be nonVolatile in a live table, which the program stores", async () => {
    const rows = [];
    const ruleTable = { rows: () => rows, create: (row) => rows.push(row) };
    const { manager } = await serving(sampleMib, { ruleTable });
    await manager.set(createRule("a"));
    expect((await manager.get([STORAGE])).values).to.deep.equal([NON_VOLATILE]);
  });
});

describe("a configured value that a manager has overwritten", () => {
  const [CONTACT, NAME, LOCATION] = [4, 5, 6].map((arc) => `1.3.6.1.2.1.1.${arc}.0`);
  const AUTHEN_TRAPS = "1.3.6.1.2.1.11.30.0";

  async function run(options, writes = []) {
    const { agent, manager } = await serving(sampleMib, {}, options);
    expect(verdict(await manager.set(writes))).to.equal("noError");
    const { values } = await manager.get([CONTACT, NAME, LOCATION, AUTHEN_TRAPS]);
    await agent.close();
    return values.map(String);
  }

  it("wins again once it is changed, and only then", async () => {
    const state = scratchFolder();
    const writes = [CONTACT, NAME, LOCATION].map((oid) => [oid, text("set")]);
    const first = { state, system: { location: "cellar" } };
    await run(first, writes);
    expect(await run(first)).to.deep.equal(["set", "set", "set", "2"]);
    const edited = { state, system: { location: "attic", name: "new" } };
    expect(await run(edited)).to.deep.equal(["set", "new", "attic", "2"]);
    expect((await run(first))[2]).to.equal("cellar");
    await run(edited, writes);
    expect(await run(edited)).to.deep.equal(["set", "set", "set", "2"]);
  });

  it("includes authenticationTraps", async () => {
    const state = scratchFolder();
    await run({ state }, [[AUTHEN_TRAPS, integer(2)]]);
    expect((await run({ state, authenticationTraps: true }))[3]).to.equal("1");
  });
});
