import { expect } from "chai";
import { card, labWithTraps } from "./lab.js";

describe("Jtec traps", () => {
  const numbers = (traps) => traps.map(({ trap }) => trap);

  for (let bits = 0; bits <= 7; bits++) {
    it(`go by the bits of the setting ${bits}`, async () => {
      const { nms, jtec, traps } = await labWithTraps();
      await nms.set({ MgrCfgNotifications: bits, MgrCfgModsActvThr: 1, MgrCfgModsFldThr: 1 });
      for (const address of ["01", "02"]) jtec.signOn(card(address));
      for (const address of ["01", "02"]) jtec.fail(address, "fire");
      await nms.set({ MgrCfgState: "disabled" });
      await nms.set({ "ModGenStNotifications.1": "state-change", "ModGenStState.1": "inactive" });
      const expected = [bits & 2 && 1001, bits & 4 && 1002, bits & 1 && 1000, 1003].filter(Boolean);
      expect(numbers(await traps(expected.length))).to.deep.equal(expected);
    });
  }

  it("are sent once for each crossing of the modules present", async () => {
    const { nms, jtec, traps } = await labWithTraps();
    await nms.set({ MgrCfgNotifications: 3 });
    for (const address of ["01", "02"]) jtec.signOn(card(address));
    await nms.set({ MgrCfgModsActvThr: 2 });
    for (const address of ["03", "04"]) jtec.signOn(card(address));
    for (const address of ["03", "04"]) jtec.signOff(address);
    for (const address of ["03", "04"]) jtec.signOn(card(address));
    await nms.set({ MgrCfgModsActvThr: 0 });
    await nms.set({ MgrCfgModsActvThr: 1 });
    await nms.set({ MgrCfgState: "disabled" });
    const crossing = (count, threshold) => ({
      trap: 1001,
      MgrStModulesActive: count,
      MgrCfgModsActvThr: threshold,
    });
    expect(await traps(4)).to.deep.equal([
      ...[crossing(3, 2), crossing(3, 2), crossing(4, 1)],
      {
        ...{ trap: 1000, MgrStState: "disabled", MgrStStatePrev: "enabled" },
        MgrStStateChngTime: await nms.get("MgrStStateChngTime"),
        MgrStStateChngRsn: "manager initiated",
      },
    ]);
  });

  it("report the failures once, and again after a reset", async () => {
    const { nms, jtec, traps } = await labWithTraps();
    await nms.set({ MgrCfgNotifications: 5, MgrCfgModsFldThr: 2 });
    for (let round = 0; round < 2; round++) {
      for (let failure = 0; failure < 5; failure++) {
        jtec.signOn(card("01"));
        jtec.fail("01", "fire");
      }
      await nms.set({ MgrStModulesFailed: 0 });
    }
    await nms.set({ MgrCfgState: "disabled" });
    const crossing = { trap: 1002, MgrStModulesFailed: 3, MgrCfgModsFldThr: 2 };
    const [first, second, last] = await traps(3);
    expect([first, second, last.trap]).to.deep.equal([crossing, crossing, 1000]);
  });

  it("report each change of a module whose profile asked for it at sign-on", async () => {
    const { nms, jtec, traps } = await labWithTraps();
    jtec.signOn(card("01"));
    await nms.set({ "ModGenCfgNotifications.1": "state-change" });
    jtec.fail("01", "unheard");
    jtec.signOn(card("02"));
    jtec.fail("02", "fire");
    const { stateChangeTime } = jtec.modules()[1];
    jtec.fail("02", "still on fire");
    jtec.signOff("02");
    const sent = await traps(3);
    expect(sent.map((trap) => trap.ModGenStState)).to.deep.equal(["active", "failed", "inactive"]);
    expect(sent[1]).to.deep.equal({
      ...{ trap: 1003, ModGenStState: "failed", ModGenStStatePrevious: "active" },
      ...{ ModGenStStateChangeTime: stateChangeTime, ModGenStStateChangeRsn: "fire" },
      ...{ ModGenStType: "combo", ModGenStSubType: "none", ModGenStAddress: "02" },
    });
  });
});
