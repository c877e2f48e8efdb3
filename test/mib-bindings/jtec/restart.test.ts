import { expect } from "chai";
import { scratchFolder } from "../../support/environment.js";
import { card, cells, lab, labWithTraps } from "./lab.js";

describe("a restart of the Jtec manager", () => {
  /** Runs a first life, and resolves to the options for the next. */
  async function after(life, state = scratchFolder()) {
    const first = await lab({}, { state });
    await life(first);
    await first.agent.close();
    expect(first.problems).to.deep.equal([]);
    return { state };
  }

  it("keeps the configuration and the persistent rows, and starts the counts anew", async () => {
    const options = await after(async ({ nms, jtec }) => {
      jtec.signOn(card("01"));
      await nms.addProfile(2, "kept", { Version: 7 });
      await nms.addProfile(3, "lost", { Storage: "volatile" });
      await nms.addMapping(1, "01", { Name: "one", Profile: "kept" });
      await nms.set({ MgrCfgState: "disabled", MgrCfgNotifications: 6, MgrStModulesActiveMax: 0 });
      await nms.set({ "ModGenCfgVersionMinimum.1": 2 });
    });
    const { nms, problems } = await lab({}, options);
    await nms.sees({ "ModGenCfgVersion.2": 7, "ModGenCfgName.3": undefined });
    await nms.sees({ "ModGenCfgVersionMinimum.1": 2, "ModGenMapCfgName.1": "one" });
    await nms.sees({ MgrStState: "disabled", MgrCfgNotifications: 6, MgrStModulesActiveMax: 0 });
    await nms.sees({ ModGenStatusTableLength: 0, "ModGenStState.1": undefined });
    expect(problems).to.deep.equal([]);
  });

  it("keeps the history, within its limit, and gives no identifier in it again", async () => {
    let recorded;
    const options = await after(async ({ nms, jtec }) => {
      await nms.set({ "ModGenCfgHistory.1": "enabled" });
      jtec.signOn(card("01"));
      jtec.fail("01", "fire");
      recorded = jtec.history();
    });
    expect(recorded).to.have.length(3);
    await after(({ jtec }) => {
      expect(jtec.history()).to.deep.equal(recorded);
      expect(jtec.signOn(card("02")).module.identifier).to.equal(2);
      recorded = jtec.history();
    }, options.state);
    const { jtec } = await lab({ maxHistory: 3 }, options);
    expect(recorded).to.have.length(5);
    expect(jtec.history()).to.deep.equal(recorded.slice(2));
  });

  it("keeps all of a Default that was volatile for a while", async () => {
    const options = await after(async ({ nms }) => {
      await nms.set({ "ModGenCfgStorage.1": "volatile", "ModGenCfgVersion.1": 7 });
      await nms.set({ "ModGenCfgStorage.1": "persistent" });
    });
    await (await lab({}, options)).nms.sees({ "ModGenCfgVersion.1": 7 });
  });

  it("forgets the modules for good when it is clean", async () => {
    const options = await after(({ jtec }) => jtec.signOn(card("01")));
    const reinstate = ({ nms }) => nms.set({ MgrCfgRestartAction: "reinstate-failed-modules" });
    const { jtec } = await lab({}, await after(reinstate, options.state));
    expect(jtec.modules()).to.deep.equal([]);
  });

  it("reinstates the modules that were present as failed, until they sign on", async () => {
    const options = await after(async ({ nms, jtec }) => {
      for (const address of ["01", "02", "03"]) jtec.signOn(card(address, { serialNumber: "A" }));
      jtec.signOff("01");
      jtec.fail("03", "fire");
      await nms.set({ "ModGenStNotifications.2": "state-change" });
      await nms.set({ MgrCfgRestartAction: "reinstate-failed-modules" });
    });
    const { nms, jtec, traps, problems } = await labWithTraps({}, options);
    expect(jtec.modules().map(({ address }) => address)).to.deep.equal(["02", "03"]);
    await nms.sees(
      cells("ModGenSt", 2, { State: "failed", StatePrevious: "active", HwSerNo: "A" }),
    );
    await nms.sees(cells("MgrStModules", 0, { Active: 2, Failed: 2, FailedMax: 2 }));
    expect((await traps(1))[0]).to.include({ ModGenStAddress: "02", ModGenStState: "failed" });

    const back = jtec.signOn(card("02", { serialNumber: "A" })).module;
    expect(back).to.include({ index: 2, state: "active", signOns: 2, failures: 1 });
    expect(jtec.signOn(card("04")).module).to.include({ index: 4, identifier: 4 });
    expect(problems).to.deep.equal([]);
  });
});
