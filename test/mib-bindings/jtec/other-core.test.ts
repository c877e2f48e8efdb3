import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { serveJtec } from "mibwright/jtec";
import { ifMib } from "mibwright/mibs";
import { newAgent } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { newProject } from "../../support/pages.js";
import { cli } from "../../support/processes.js";
import { card, cells, lab, labWithTraps } from "./lab.js";

describe("the Jtec manager on another JTEC-CORE-MIB", () => {
  let mib;
  before(async () => {
    const fixtures = fileURLToPath(new URL("fixtures", import.meta.url));
    const out = join(newProject(), "gen");
    const args = ["JTEC-MODULEMANAGEMENT-MIB", "--mib-path", fixtures, "--out", out, "--js"];
    const { status, stderr } = await cli(["generate", ...args]);
    expect(status, stderr).to.equal(0);
    mib = (await import(join(out, "jtec-modulemanagement-mib.js"))).jtecModulemanagementMib;
  });

  it("serves its arc and its numbers", async () => {
    const { nms, jtec } = await lab({ mib });
    const [config, defaultProfile] = ["1.3.6.1.4.1.415.7.3.1.1.1", "1.3.6.1.4.1.415.7.3.1.2.1.1"];
    const oids = [
      `${config}.1.0`,
      `${config}.7.0`,
      `${defaultProfile}.10.1`,
      `${defaultProfile}.11.1`,
    ];
    expect((await nms.raw.get(oids)).values).to.deep.equal([3, 2, 16, 1]);
    expect(await nms.raw.walk("1.3.6.1.4.1.415.1")).to.deep.equal([]);
    await nms.set({ MgrCfgState: 2 });
    expect(jtec.signOn(card("01")).reason).to.equal("manager-disabled");
    await nms.set({ MgrCfgState: 3, MgrCfgIgnoreUncMods: 1 });
    expect(jtec.signOn(card("01")).reason).to.equal("unconfigured");
  });

  it("maps, uploads, fails, notifies and stores by its labels", async () => {
    const state = scratchFolder();
    const { nms, jtec, agent, traps, problems } = await labWithTraps(
      { mib, upload() {} },
      { state },
    );
    const Status = "create-and-go";
    const profile = {
      Name: "lab",
      UploadType: "always",
      UploadFilename: "a.img",
      Version: 9,
      Notifications: 1,
      History: 2,
    };
    await nms.set(cells("ModGenCfg", 2, { ...profile, Status }));
    await nms.set(cells("ModGenCfg", 3, { Name: "brief", Storage: 7, Status }));
    await nms.set(
      cells("ModGenMapCfg", 1, { Address: "0a02", Type: "combo", Profile: "lab", Status }),
    );
    await nms.set({ MgrCfgNotifications: 7, MgrCfgRestartAction: "reinstate-failed-modules" });
    jtec.signOn(card("0a02"));
    await nms.sees(cells("ModGenSt", 1, { State: "active", Profile: "lab", SwVersion: 9 }));
    jtec.fail("0a02", "a reason that is too long");
    await nms.set({ MgrCfgState: "disabled" });
    const reasons = (await traps(4)).map(
      (trap) => trap.ModGenStStateChangeRsn ?? trap.MgrStStateChngRsn,
    );
    expect(reasons).to.deep.equal(["signed on", "uploaded ver", "a reason tha", "manager init"]);
    expect(jtec.history().map(({ type }) => type)).to.include("signedOn");
    await agent.close();

    const next = await lab({ mib }, { state });
    await next.nms.sees({ "ModGenCfgName.2": "lab", "ModGenCfgName.3": undefined });
    await next.nms.sees({ "ModGenStAddress.1": "0a02", "ModGenStState.1": "failed" });
    expect([...problems, ...next.problems]).to.deep.equal([]);
  });

  it("says what unsuitable bindings lack", () => {
    const { agent } = newAgent();
    expect(() => serveJtec(agent, { mib: ifMib })).to.throw("lack jmoMmModGenConfigTable");
    const odd = structuredClone(mib);
    odd.scalars.jmoMmMgrCfgState.labels = { enabled: 1, off: 2 };
    expect(() => serveJtec(agent, { mib: odd })).to.throw('"disabled" of jmoMmMgrCfgState');
  });
});
