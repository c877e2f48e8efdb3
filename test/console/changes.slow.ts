import { readFileSync } from "node:fs";
import { expect } from "chai";
import { NAME, saved, STATUS } from "../simulator/device/devices.js";
import { reads, useBrowser } from "./browser.js";
import { ownConsole, switches } from "./consoles.js";

describe("the page's changes", function () {
  this.timeout(180_000);
  const visit = useBrowser();

  it("undoes two changes by Ctrl+Z twice, also after a reload", async () => {
    const lab = await ownConsole(["simulate", switches(1)]);
    const { page, click, sees, tab } = await visit(lab, "/devices/1/faults");
    await page.getByLabel("ifIndex", { exact: true }).fill("2");
    await click("Take it down");
    await tab("Values");
    await page.getByTitle("sysName.0").press("F2");
    await page.keyboard.type("core\n");
    await sees("sysName.0 is now core");
    expect(await lab.snmpget(1, STATUS, NAME)).to.equal('2\n"core"');
    await page.reload();
    await sees("sysDescr.0");
    await page.keyboard.press("Control+z");
    await page.keyboard.press("Control+z");
    await reads(lab, 1, STATUS, "1");
    expect(await lab.snmpget(1, NAME)).to.equal('"sw-1"');
  });

  it("adds and removes devices, undoes one change of the list, and saves the lab", async () => {
    const lab = await ownConsole(["simulate", switches(2)]);
    const { page, click, sees, tab } = await visit(lab);
    await click("Add devices");
    await page.getByLabel("Group name").fill("edge");
    await click("Add");
    await sees("Added 1 device");
    expect(await lab.snmpget(3, NAME)).to.equal('"edge-1"');
    for (const name of ["sw-1", "sw-2"]) {
      await tab(name);
      await click("Remove device");
      await sees(`${name} is removed`);
    }
    await tab("Changes");
    await page.getByRole("row", { name: "sw-2" }).getByRole("button").click();
    await sees("Undone: sw-2");
    expect(await lab.snmpget(2, NAME)).to.equal('"sw-2"');

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      click("Save as a lab file"),
    ]);
    const file = saved(download.suggestedFilename(), readFileSync(await download.path()));
    const copy = await ownConsole(["simulate", file]);
    const { devices } = await copy.get("/devices");
    expect(devices.map(({ name }) => name)).to.deep.equal(["sw-2", "edge-1"]);
  });
});
