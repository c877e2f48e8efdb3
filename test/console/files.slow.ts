import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { NAME, OCTETS, saved, snmptrapd, STATUS, SWITCH } from "../simulator/device/devices.js";
import { scratchFolder } from "../support/environment.js";
import { until } from "../support/processes.js";
import { useBrowser } from "./browser.js";
import { openConsole, ownConsole, switches } from "./consoles.js";

describe("the page with a folder", function () {
  this.timeout(180_000);
  const visit = useBrowser();
  let lab;
  before(async () => (lab = await openConsole(["simulate", switches(8), "--threads", "2"])));
  after(() => lab?.stop());

  it("offers the files of snmpsim's folder, and edits the chosen one", async () => {
    const folder = scratchFolder();
    for (const name of ["core", "edge"]) cpSync(SWITCH, join(folder, `${name}.snmprec`));
    const own = await ownConsole([
      "snmpsim",
      `--data-dir=${folder}`,
      "--agent-udpv4-endpoint=127.0.0.1:0",
    ]);
    const { page, click, sees } = await visit(own, "/devices/1");
    await page.getByRole("link", { name: "core" }).click();
    await sees("sysName.0");
    await page.getByLabel("File", { exact: true }).fill("edge");
    await page.keyboard.press("Enter");
    await page.waitForURL(/context=edge/);
    await page.getByTitle("sysName.0").dblclick();
    await page.getByLabel("New value of sysName.0").fill("moved");
    await click("Set");
    await sees("sysName.0 is now moved");
    expect(await own.snmpget(1, "-cedge", NAME)).to.equal('"moved"');
    expect(await own.snmpget(1, "-ccore", NAME)).to.equal('"switch"');
  });

  it("keeps the chosen file on every tab, and changes no other", async () => {
    const receiver = await snmptrapd();
    const folder = scratchFolder();
    for (const name of ["public", "edge"]) cpSync(SWITCH, join(folder, `${name}.snmprec`));
    const own = await ownConsole([
      "simulate",
      saved(
        "lab.json",
        JSON.stringify({
          listen: "udp:127.0.0.1:0",
          targets: [{ address: receiver.address, community: "public" }],
          devices: [
            {
              source: folder,
              overrides: { "ifAdminStatus.1": { context: "edge", value: "testing" } },
            },
          ],
        }),
      ),
    ]);
    const inEdge = (oid) => own.snmpget(1, "-cedge", oid);
    const before = await own.snmpget(1, OCTETS, STATUS, NAME);
    const { page, click, sees, tab } = await visit(own, "/devices/1");
    await page.getByRole("heading", { name: "switch · public" }).waitFor();
    await page.goto(`${own.origin}/#/devices/1/values?context=edge&oid=ifTable&pick=${OCTETS}`);
    await click("Start");
    await sees("ifInOctets.1 will grow once its port is up");

    await tab("Faults and traps");
    await click("Send it");
    expect((await receiver.lines(2))[1]).to.match(/2\.2\.1\.7\.1 (3|testing)/);
    await own.call("PUT", "/devices/1/values/ifAdminStatus.1?context=edge", { value: "up" });
    await until(async () => (await inEdge(OCTETS)) !== "7200000");
    await page.getByLabel("ifIndex", { exact: true }).fill("2");
    await click("Take it down");
    await until(async () => (await inEdge(STATUS)) === "2");

    for (const name of ["Requests", "Missing OIDs", "Values"]) await tab(name);
    await page.getByTitle("sysName.0").dblclick();
    await page.getByLabel("New value of sysName.0").fill("moved");
    await click("Set");
    await page.getByRole("heading", { name: "moved · edge" }).waitFor();
    expect(await inEdge(NAME)).to.equal('"moved"');

    await tab("Faults and traps");
    await click("Go silent");
    await sees("silence in edge");
    expect(await own.answers(1, "edge")).to.equal(false);
    expect(await own.snmpget(1, OCTETS, STATUS, NAME)).to.equal(before);
    await page.getByLabel("affect all files").check();
    await click("Go silent");
    await until(async () => !(await own.answers(1)));
  });

  it("reads no other file to start a behaviour", async () => {
    const folder = scratchFolder();
    for (const name of ["public", "zone"]) cpSync(SWITCH, join(folder, `${name}.snmprec`));
    saved("unread.snmprec", "1.3.6.1.2.1.1.5.0|4|x\n1.3.6.1.2.1.1.6.0|2|many\n", folder);
    const own = await ownConsole(["simulate", folder, "--listen", "0"]);
    const { click } = await visit(own, `/devices/1/values?context=zone&oid=ifTable&pick=${OCTETS}`);
    await click("Start");
    await until(async () => (await own.snmpget(1, "-czone", OCTETS)) !== "7200000");
    // A file's bad line is reported when the file is read.
    expect(own.running.stderr).to.not.include("unread.snmprec");
    await own.snmpget(1, "-cunread", NAME);
    await own.running.printed(/unread\.snmprec/);
  });
});
