import { expect } from "chai";
import { serveJtec } from "mibwright/jtec";
import { newAgent } from "../../support/agents.js";
import { until } from "../../support/processes.js";
import { card, cells, lab } from "./lab.js";

describe("Jtec sign-on", () => {
  it("fills all 23 status columns", async () => {
    const { nms, jtec, agent } = await lab();
    await nms.addProfile(2, "isdn", { History: "enabled", Notifications: "state-change" });
    await nms.addMapping(1, "0a02", { Type: "isdn-basic-rate-te", Name: "lobby", Profile: "isdn" });
    const before = await until(() => agent.uptime);
    const { module } = jtec.signOn({
      ...{ address: "0A:02", type: "isdn_basic_rate_te", subType: "other", version: 3 },
      ...{ hardwareVersion: 4, softwareVersion: 5, serialNumber: "Å100", description: "spare" },
    });
    expect(module.signOnTime).to.be.within(before, agent.uptime);
    expect(module.stateChangeTime).to.be.within(before, agent.uptime);
    const row = {
      ...{ Index: 1, Address: "0a02", Name: "lobby", Type: "isdn-basic-rate-te", SubType: "other" },
      ...{ Version: 3, Profile: "isdn", State: "active", StateChangeTime: module.stateChangeTime },
      ...{ StateChangeRsn: "signed on", StatePrevious: "other", EventDesc: "signed on" },
      ...{ Identifier: 1, HwSerNo: "Å100", HwVersion: 4, SwVersion: 5, Desc: "spare" },
      ...{ SignOnTime: module.signOnTime, SignedOn: 1, SignedOff: 0, Failed: 0 },
      ...{ History: "enabled", Notifications: "state-change" },
    };
    expect(Object.keys(row)).to.have.length(23);
    await nms.sees({ ...cells("ModGenSt", 1, row), ModGenStatusTableLength: 1 });
    expect(jtec.modules()).to.deep.equal([module]);
  });

  it("chooses an active mapping by address and type, and then by subtype", async () => {
    const { nms, jtec } = await lab();
    await nms.addMapping(1, "01", { Name: "resource", Type: "resource" });
    await nms.addMapping(2, "01", { Name: "suspended" });
    await nms.addMapping(3, "01", { Name: "other subtype", SubType: "other" });
    await nms.addMapping(4, "01", { Name: "exact" });
    await nms.set({ "ModGenMapCfgStatus.2": "notInService" });
    expect(jtec.signOn(card("01")).module.name).to.equal("exact");
    await nms.set({ "ModGenMapCfgStatus.4": "destroy" });
    expect(jtec.signOn(card("01")).module.name).to.equal("other subtype");
    expect(jtec.signOn(card("02")).module).to.include({ name: "combo-02", profile: "Default" });
  });

  const REASONS = {
    "manager-disabled": (nms) => nms.set({ MgrCfgState: "disabled" }),
    unconfigured: (nms) => nms.set({ MgrCfgIgnoreUncMods: "true" }),
    "no-such-profile": (nms) => nms.addMapping(1, "02", { Profile: "absent" }),
    async "profile-disabled"(nms) {
      await nms.addProfile(2, "off", { State: "disabled" });
      await nms.addMapping(1, "02", { Profile: "off" });
    },
    "version-too-low": (nms) => nms.set({ "ModGenCfgVersionMinimum.1": 4 }),
    "too-many-modules": (nms) => nms.set({ MgrCfgModsActvMax: 1 }),
  };
  for (const [reason, configure] of Object.entries(REASONS)) {
    it(`ignores a card for the reason ${reason}, and leaves the others`, async () => {
      const { nms, jtec } = await lab();
      const heard = new Promise((resolve) => jtec.on("ignored", resolve));
      jtec.signOn(card("01"));
      await configure(nms);
      expect(jtec.signOn(card("02"))).to.include({ accepted: false, reason });
      expect(await heard).to.nested.include({ reason, "card.address": "02" });
      await nms.sees({ ModGenStatusTableLength: 1, MgrStModulesActivated: 1 });
      await nms.sees({ "ModGenStState.1": "active" });
    });
  }

  it("goes by the profiles and mappings as they are at each sign-on", async () => {
    const { jtec, nms } = await lab();
    expect(jtec.signOn(card("01")).module).to.include({ name: "combo-01", profile: "Default" });
    await nms.addProfile(2, "fast");
    await nms.addMapping(1, "01", { Name: "lobby", Profile: "fast" });
    expect(jtec.signOn(card("01")).module).to.include({ name: "lobby", profile: "fast" });
    await nms.set({ "ModGenCfgStatus.2": "destroy" });
    expect(jtec.signOn(card("01")).reason).to.equal("no-such-profile");
  });

  it("accepts a card that just meets each condition", async () => {
    const { nms, jtec } = await lab();
    await nms.addMapping(1, "01");
    await nms.set({ MgrCfgIgnoreUncMods: "true", MgrCfgModsActvMax: 1 });
    await nms.set({ "ModGenCfgVersionMinimum.1": 3 });
    expect(jtec.signOn(card("01")).accepted).to.equal(true);
    expect(jtec.signOn(card("01")).module).to.include({ signOns: 2, identifier: 1 });
  });

  it("hides a disabled profile's modules at once, and shows them when it is enabled", async () => {
    const { nms, jtec, problems } = await lab();
    const states = () => jtec.modules().map(({ address, state }) => `${address} ${state}`);
    await nms.addProfile(2, "other");
    await nms.addMapping(1, "04", { Profile: "other" });
    for (const address of ["01", "02", "03", "04"]) jtec.signOn(card(address));
    jtec.fail("02", "fire");

    await nms.set({ "ModGenCfgState.1": "disabled" });
    expect(states()).to.deep.equal(["04 active"]);
    await nms.sees({ "ModGenStState.1": undefined, MgrStModulesActive: 1 });
    expect(jtec.signOff("03")).to.equal(false);
    expect(jtec.signOn(card("05"))).to.include({ reason: "profile-disabled" });
    await nms.set({ "ModGenCfgVersion.1": 9 });
    expect(jtec.history().map(({ card }) => card.address)).to.eql(["01", "02", "03", "05"]);

    await nms.set({ "ModGenCfgState.1": "enabled" });
    expect(states()).to.deep.equal(["01 active", "02 failed", "04 active", "05 active"]);
    await nms.sees({ "ModGenStStateChangeRsn.2": "fire", "ModGenStSignedOn.4": 1 });
    expect(problems).to.deep.equal([]);
  });

  it("leaves a present module alone when its next sign-on is ignored", async () => {
    const { nms, jtec } = await lab();
    jtec.signOn(card("01"));
    await nms.set({ MgrCfgState: "disabled" });
    jtec.signOn(card("01"));
    const EventDesc = "sign-on ignored: the manager is disabled";
    await nms.sees(cells("ModGenSt", 1, { State: "active", SignedOn: 1, EventDesc }));
  });

  it("removes a module's row at sign-off, and knows the card when it returns", async () => {
    const { nms, jtec } = await lab();
    jtec.signOn(card("01"));
    jtec.signOn(card("02"));
    jtec.fail("01", "cbus failure");
    expect([jtec.signOff("01"), jtec.signOff("01"), jtec.fail("01", "x")]).to.eql([
      true,
      false,
      false,
    ]);
    await nms.sees({ "ModGenStState.1": undefined, ModGenStatusTableLength: 1 });
    jtec.signOn(card("01"));
    await nms.sees(cells("ModGenSt", 1, { SignedOn: 2, SignedOff: 1, Failed: 1, Identifier: 3 }));
    await nms.sees(cells("ModGenSt", 1, { State: "active", StatePrevious: "inactive" }));
  });

  it("signs a module off when another card takes its slot", async () => {
    const { nms, jtec } = await lab();
    const left = new Promise((resolve) => jtec.on("signedOff", resolve));
    jtec.signOn(card("01", { serialNumber: "A" }));
    jtec.signOn(card("01", { serialNumber: "B" }));
    expect((await left).module).to.include({ serialNumber: "A", signOffs: 1 });
    await nms.sees(cells("ModGenSt", 1, { HwSerNo: "B", SignedOn: 1, SignedOff: 0 }));
    await nms.sees({ MgrStModulesActive: 1, MgrStModulesActivated: 2 });
  });

  it("remembers the cards of the last 10,000 empty slots", async () => {
    const { jtec } = await lab();
    for (let slot = 0; slot <= 10_000; slot++) {
      const address = slot.toString(16).padStart(4, "0");
      jtec.signOn(card(address));
      jtec.signOff(address);
    }
    expect(jtec.signOn(card("0000")).module.signOns).to.equal(1);
    expect(jtec.signOn(card("0001")).module.signOns).to.equal(2);
  });

  it("cuts a long text between two characters", async () => {
    const { nms, jtec } = await lab();
    jtec.signOn(card("01"));
    jtec.fail("01", "é".repeat(200));
    await nms.sees({ "ModGenStStateChangeRsn.1": "é".repeat(127) });
  });

  it("names what is wrong with a card", async () => {
    const { jtec } = await lab();
    expect(() => jtec.signOn(card("slot 1"))).to.throw("card.address: expected octets in hex");
    expect(() => jtec.signOn(card("00".repeat(33)))).to.throw("at most 32 octets");
    expect(() => jtec.signOn(card("01", { type: "modem" }))).to.throw(/card.type: .*combo/);
    expect(() => jtec.signOn(card("01", { version: -1 }))).to.throw("card.version: expected 0");
    expect(() => jtec.signOn(card("01", { serial: "A" }))).to.throw('"serial"');
    expect(() => jtec.signOff("123")).to.throw("address: expected octets in hex");
    expect(jtec.modules()).to.deep.equal([]);
  });

  it("takes cards only while the agent runs", async () => {
    const { agent } = newAgent();
    const jtec = serveJtec(agent);
    expect(() => jtec.signOn(card("01"))).to.throw("while the agent runs");
    await agent.start();
    expect(jtec.signOn(card("01")).accepted).to.equal(true);
    await agent.close();
    expect(() => jtec.signOn(card("02"))).to.throw("while the agent runs");
  });

  it("can be served by an agent that runs already", async () => {
    const { agent } = newAgent();
    await agent.start();
    expect(serveJtec(agent).signOn(card("01")).accepted).to.equal(true);
  });
});
