import { expect } from "chai";
import { cells, lab } from "./lab.js";

describe("Jtec configuration", () => {
  it("starts at the MIB's defaults, with the profile Default", async () => {
    const { nms } = await lab();
    await nms.sees({
      ...cells("MgrCfg", 0, { State: "enabled", ModsActvMax: 0, ModsActvThr: 0, ModsFldThr: 0 }),
      ...cells("MgrCfg", 0, { RestartAction: "clean", IgnoreUncMods: "false" }),
      ...cells("MgrCfg", 0, { History: "enabled", Notifications: "none" }),
      ...cells("ModGenCfg", 1, { Index: 1, Name: "Default", State: "enabled", VersionMinimum: 0 }),
      ...cells("ModGenCfg", 1, { Version: 0, UploadFilename: "None", UploadType: "never" }),
      ...cells("ModGenCfg", 1, { History: "disabled", Notifications: "none" }),
      ...cells("ModGenCfg", 1, { Status: "active", Storage: "persistent" }),
    });
  });

  it("keeps the profiles' length and lowest free index", async () => {
    const { nms } = await lab();
    const seesTable = (Length, Index) => nms.sees(cells("ModGenConfigTable", 0, { Length, Index }));
    await seesTable(1, 2);
    await nms.addProfile(2, "two");
    await nms.addProfile(4, "four", { Index: 4 });
    await seesTable(3, 3);
    await nms.set({ "ModGenCfgStatus.2": "destroy", "ModGenCfgVersion.4": 9 });
    await seesTable(2, 2);
    await nms.sees({ "ModGenCfgName.2": undefined, "ModGenCfgVersion.4": 9 });
  });

  it("makes a mapping from an address and a type alone", async () => {
    const { nms } = await lab();
    const seesTable = (Length, Index) =>
      nms.sees(cells("ModGenMappingConfigTable", 0, { Length, Index }));
    await seesTable(0, 1);
    await nms.addMapping(1, "0a");
    await nms.sees(cells("ModGenMapCfg", 1, { Index: 1, SubType: "none", Name: "" }));
    await nms.sees(cells("ModGenMapCfg", 1, { Profile: "Default", Storage: "persistent" }));
    await seesTable(1, 2);
    expect(await nms.trySet({ "ModGenMapCfgStorage.1": "volatile" })).to.equal("notWritable");
    await nms.set({ "ModGenMapCfgStatus.1": "destroy" });
    await seesTable(0, 1);
  });

  it("makes a row in steps, and refuses to activate half of one", async () => {
    const { nms } = await lab();
    expect(await nms.trySet({ "ModGenCfgStatus.2": "createAndGo" })).to.equal("inconsistentValue");
    await nms.set({ "ModGenMapCfgStatus.1": "createAndWait", "ModGenMapCfgAddress.1": "01" });
    await nms.sees({ "ModGenMapCfgStatus.1": "notReady" });
    expect(await nms.trySet({ "ModGenMapCfgStatus.1": "active" })).to.equal("inconsistentValue");
    await nms.set({ "ModGenMapCfgType.1": "combo" });
    await nms.sees({ "ModGenMapCfgStatus.1": "notInService" });
    await nms.set({ "ModGenMapCfgStatus.1": "active" });
  });

  it("keeps Default, and keeps names apart", async () => {
    const { nms } = await lab();
    await nms.addProfile(2, "two");
    for (const values of [
      { "ModGenCfgStatus.1": "destroy" },
      { "ModGenCfgName.1": "Other" },
      { "ModGenCfgName.2": "Default" },
      { "ModGenCfgName.3": "two", "ModGenCfgStatus.3": "createAndGo" },
      { "ModGenCfgIndex.2": 3 },
    ]) {
      expect(await nms.trySet(values), JSON.stringify(values)).to.equal("inconsistentValue");
    }
    await nms.set({ "ModGenCfgName.1": "Default", "ModGenCfgName.2": "renamed" });
  });

  it("takes any sum of the notification bits, and nothing else", async () => {
    const { nms } = await lab();
    const { oid } = nms.objects.jmoMmMgrCfgNotifications;
    for (let sum = 0; sum <= 7; sum++) {
      await nms.set({ MgrCfgNotifications: sum });
      expect((await nms.raw.get([`${oid}.0`])).values).to.deep.equal([sum]);
    }
    expect(await nms.trySet({ MgrCfgNotifications: 8 })).to.equal("wrongValue");
    expect(await nms.trySet({ MgrCfgNotifications: -1 })).to.equal("wrongValue");
    expect(await nms.trySet({ "ModGenCfgNotifications.1": 2 })).to.equal("wrongValue");
  });
});
