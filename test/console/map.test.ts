import { expect } from "chai";
import { saved, STATUS } from "../simulator/device/devices.js";
import { needs } from "../support/environment.js";
import { until } from "../support/processes.js";
import { linkedLab, ownConsole } from "./consoles.js";

const statesOf = async (lab) => (await lab.get("/links")).links.map(({ state }) => state).join();

describe("the console's links and map", function () {
  this.timeout(60_000);
  needs("snmpget");

  it("follows an edit, a removal and their undoing, across threads and into a saved lab", async () => {
    const lab = await ownConsole(["simulate", linkedLab(2), "--threads", "2"]);
    const { links } = await lab.get("/links");
    expect(links.map(({ from, to }) => `${from.name} ${to.name}`)).to.deep.equal([
      "access-1 core-1",
      "access-2 core-1",
    ]);
    expect(links[0].from.load).to.be.within(0.01, 1);
    const coreStatus = `${STATUS.slice(0, -1)}${links[0].to.ifIndex}`;
    await lab.call("PUT", `/devices/2/values/ifAdminStatus.${links[0].from.ifIndex}`, { value: 2 });
    await lab.call("DELETE", "/devices/3");
    await until(async () => (await statesOf(lab)) === "down,down");
    await until(async () => (await lab.snmpget(1, coreStatus)) === "2");

    const copy = await ownConsole([
      "simulate",
      saved("copy.json", JSON.stringify(await lab.get("/lab"))),
    ]);
    expect(await statesOf(copy)).to.equal("down,down");

    for (const { id } of (await lab.get("/changes")).changes)
      await lab.call("DELETE", `/changes/${id}`);
    await until(async () => (await statesOf(lab)) === "up,up");
    await until(async () => (await lab.snmpget(1, coreStatus)) === "1");
  });

  it("does not call a scenario finished while a step repeats", async () => {
    const scenario = [{ every: "1h", device: "core", set: { "sysName.0": "secret" } }];
    const lab = await ownConsole(["simulate", linkedLab(1, { scenario })]);
    const progress = await lab.get("/scenario");
    expect(progress).to.include({ loops: true, length: 3_600_000 });
    expect(progress.steps[0]).to.include({ device: "core", text: "sets sysName.0" });
  });

  it("shows a large lab by groups, then by blocks, then by devices", async () => {
    const lab = await ownConsole(["simulate", linkedLab(300), "--threads", "2"]);
    const labels = ({ nodes }) => nodes.map(({ label }) => label);
    const whole = await lab.get("/map");
    expect(labels(whole)).to.deep.equal(["core-1", "access"]);
    expect(whole.edges.map(({ count }) => count)).to.deep.equal([300]);
    expect(labels(await lab.get("/map?first=2&last=301"))).to.deep.equal([
      "core-1",
      ...["access-1 to 100", "access-101 to 200", "access-201 to 300"],
    ]);
    const block = await lab.get("/map?first=102&last=201");
    expect(block.nodes).to.have.length(101);
    expect(block.edges.filter(({ link }) => link)).to.have.length(100);
  });
});
