import { setImmediate as nextTurn } from "node:timers/promises";
import { expect } from "chai";
import fc from "fast-check";
import { serveJtec } from "mibwright/jtec";
import { newAgent } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { card, cells, lab } from "./lab.js";

describe("Jtec counts", () => {
  const steps = fc.array(
    fc.tuple(
      fc.constantFrom("signOn", "signOn", "signOff", "fail"),
      fc.constantFrom("01", "02", "03"),
    ),
    { minLength: 25, maxLength: 40 },
  );
  it("stay true through any order of events", () =>
    fc.assert(
      fc.asyncProperty(steps, async (steps) => {
        const { nms, jtec } = await lab();
        const states = new Map();
        const counts = { Active: 0, ActiveMax: 0, Activated: 0, Failed: 0, FailedMax: 0 };
        for (const [step, address] of steps) {
          jtec[step](step === "signOn" ? card(address) : address, "fire");
          if (step === "signOff") states.delete(address);
          if (step === "signOn" && !states.has(address)) counts.Activated++;
          if (step === "signOn") states.set(address, "active");
          if (step === "fail" && states.get(address) === "active") counts.Failed++;
          if (step === "fail" && states.has(address)) states.set(address, "failed");
          const failed = [...states.values()].filter((state) => state === "failed");
          counts.Active = states.size;
          counts.ActiveMax = Math.max(counts.ActiveMax, states.size);
          counts.FailedMax = Math.max(counts.FailedMax, failed.length);
        }
        await nms.sees({
          ...cells("MgrStModules", 0, counts),
          ModGenStatusTableLength: states.size,
        });
        expect(new Map(jtec.modules().map((each) => [each.address, each.state]))).to.eql(states);
      }),
      { seed: 6, numRuns: 25 },
    ));

  it("are reset by 0 and by no other value, a high-water mark to the present level", async () => {
    const { nms, jtec } = await lab();
    for (const address of ["01", "02"]) jtec.signOn(card(address));
    for (const address of ["01", "02"]) jtec.fail(address, "fire");
    for (const address of ["01", "02"]) jtec.signOff(address);
    jtec.signOn(card("01"));
    const BEFORE_AND_AFTER = {
      MgrStModulesActiveMax: [2, 1],
      MgrStModulesActivated: [3, 0],
      MgrStModulesFailed: [2, 0],
      MgrStModulesFailedMax: [2, 0],
      "ModGenStSignedOff.1": [1, 0],
      "ModGenStFailed.1": [1, 0],
    };
    for (const [instance, [before, after]] of Object.entries(BEFORE_AND_AFTER)) {
      expect(await nms.trySet({ [instance]: before }), instance).to.equal("wrongValue");
      await nms.sees({ [instance]: before });
      await nms.set({ [instance]: 0 });
      await nms.sees({ [instance]: after });
    }
    jtec.fail("01", "fire");
    await nms.sees({ "ModGenStFailed.1": 1, MgrStModulesFailed: 1, MgrStModulesFailedMax: 1 });
    expect(await nms.trySet({ MgrStModulesActive: 0 })).to.equal("notWritable");
    expect(await nms.trySet({ "ModGenStSignedOn.1": 0 })).to.equal("notWritable");
  });

  it("note when and why the manager's state changed", async () => {
    const { nms, agent } = await lab();
    const before = await until(() => agent.uptime);
    await nms.set({ MgrCfgState: "disabled" });
    const StateChngTime = await nms.get("MgrStStateChngTime");
    expect(StateChngTime).to.be.within(before, agent.uptime);
    await until(() => agent.uptime > StateChngTime);
    await nms.set({ MgrCfgState: "disabled" });
    await nms.sees(cells("MgrSt", 0, { State: "disabled", StatePrev: "enabled", StateChngTime }));
    await nms.sees({ MgrStStateChngRsn: "manager initiated" });
  });
});

describe("Jtec history and events", () => {
  const types = (jtec) => jtec.history().map(({ type }) => type);

  it("records a module's events while its own setting says so", async () => {
    const { nms, jtec } = await lab();
    jtec.signOn(card("01"));
    await nms.set({ "ModGenCfgHistory.1": "enabled" });
    jtec.signOff("01");
    expect(types(jtec)).to.deep.equal([]);
    jtec.signOn(card("01"));
    jtec.signOff("01");
    jtec.signOn(card("01"));
    await nms.set({ "ModGenStHistory.1": "disabled" });
    jtec.fail("01", "fire");
    const recorded = jtec
      .history()
      .map(({ type, module }) => `${module.identifier} ${type} ${module.state}`);
    expect(recorded).to.deep.equal([
      ...["2 signedOn active", "2 stateChanged active"],
      ...["2 stateChanged inactive", "2 signedOff inactive"],
      ...["3 signedOn active", "3 stateChanged active"],
    ]);
  });

  it("records the manager's events while its setting says so", async () => {
    const { nms, jtec } = await lab();
    await nms.set({ MgrCfgState: "disabled" });
    jtec.signOn(card("01"));
    await nms.set({ MgrCfgHistory: "disabled", MgrCfgState: "enabled" });
    expect(types(jtec)).to.deep.equal(["managerStateChanged", "ignored"]);
  });

  for (const [maxHistory, kept] of [
    [undefined, 1000],
    [3, 3],
  ]) {
    it(`keeps the last ${kept} events`, async () => {
      const { nms, jtec } = await lab({ maxHistory });
      await nms.set({ MgrCfgState: "disabled" });
      for (let version = 1; version <= 1200; version++) jtec.signOn(card("01", { version }));
      const versions = jtec.history().map((event) => event.card.version);
      expect([versions.length, versions[0]]).to.deep.equal([kept, 1201 - kept]);
    });
  }

  it("refuses a history without a bound", () => {
    expect(() => serveJtec(newAgent().agent, { maxHistory: Infinity })).to.throw("maxHistory");
  });

  it("reports a listener that throws, lets one call back, and forgets one", async () => {
    const { jtec, problems } = await lab();
    const throwing = () => {
      throw new Error("oops");
    };
    jtec.on("signedOn", throwing).on("signedOn", ({ module }) => jtec.fail(module.address, "fire"));
    jtec.signOn(card("01"));
    jtec.off("signedOn", throwing).signOn(card("02"));
    await nextTurn();
    expect(jtec.modules().map(({ state }) => state)).to.deep.equal(["failed", "failed"]);
    expect(problems.map(({ message }) => message)).to.eql(["a listener for signedOn failed: oops"]);
  });
});
