// Overrides, behaviours and faults that name one file of a folder.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { startLab } from "mibwright/simulator";
import { afterTest } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { tool, until } from "../../support/processes.js";
import { CONTACT, NAME, OCTETS, refusalOf, saved, started, STATUS, SWITCH } from "./devices.js";

function folder() {
  const path = scratchFolder();
  for (const name of ["10", "core", "edge"]) cpSync(SWITCH, join(path, `${name}.snmprec`));
  return path;
}

async function get(device, community, oid, timeout = 10) {
  const flags = ["-v2c", `-c${community}`, "-Oqve", `-t${timeout}`, "-r0"];
  const { stdout, stderr } = await tool("snmpget", [...flags, device.addresses[0], oid]);
  return (stdout || stderr).trim();
}

describe("a context", () => {
  needs("snmpget");

  it("limits an override to its file, where it wins over the general one", async () => {
    const lab = await startLab(
      saved(
        "lab.yaml",
        `listen: udp:127.0.0.1:0
devices:
  - source: ${JSON.stringify(folder())}
    overrides:
      ${NAME}: [{ context: edge, value: "edge-{n}" }, { context: 10, value: 007 }]
      sysName.0: other
      sysContact.0: { context: core, hex: 4142 }
      ifTable: { context: edge, value: null }
`,
      ),
    );
    afterTest(() => lab.close());
    const inEach = (oid) =>
      Promise.all(["10", "core", "edge"].map((name) => get(lab.devices[0], name, oid)));
    expect(await inEach(NAME)).to.eql(['"007"', '"other"', '"edge-1"']);
    expect((await inEach(CONTACT)).map((each) => each === '"AB"')).to.eql([false, true, false]);
    expect((await inEach(STATUS)).join()).to.match(/^1,1,No Such/);
  });

  it("limits a behaviour to its file", async () => {
    const { device } = await started({}, folder());
    const before = await get(device, "core", OCTETS);
    device.behave({ type: "counter", oid: "ifInOctets", rate: 1000, context: "edge" });
    await until(async () => (await get(device, "edge", OCTETS)) !== before);
    expect(await get(device, "core", OCTETS)).to.equal(before);
  });

  for (const [fault, outcome, timeout] of [
    [{ type: "flap", ifIndex: 2 }, /^2$/, 10],
    [{ type: "error", oid: "ifTable" }, /genError/, 10],
    [{ type: "silence" }, /Timeout/, 0.2],
    [{ type: "loss", rate: 1 }, /Timeout/, 0.2],
    [{ type: "delay", by: "1m" }, /Timeout/, 0.2],
  ]) {
    it(`limits the fault ${fault.type} to its file`, async () => {
      const { device } = await started({}, folder());
      const end = device.inject({ ...fault, context: "edge" });
      expect(await get(device, "edge", STATUS, timeout)).to.match(outcome);
      for (const name of ["10", "core"]) expect(await get(device, name, STATUS)).to.equal("1");
      end();
      expect(await get(device, "edge", STATUS)).to.equal("1");
    });
  }

  it("is refused if no file has its name, and for a reboot", async () => {
    const context = "egde";
    for (const options of [
      { overrides: { "sysName.0": { context, value: "x" } } },
      { behaviours: [{ type: "counter", oid: "ifInOctets", rate: 1, context }] },
      { faults: [{ type: "silence", context }] },
    ]) {
      expect(await refusalOf(started(options, folder()))).to.include('did you mean "edge"');
    }
    const reboot = { faults: [{ type: "reboot", context: "edge" }] };
    expect(await refusalOf(started(reboot, folder()))).to.include("context: unknown key");
  });
});
