import { expect } from "chai";
import { NAME, OCTETS, STATUS } from "../simulator/device/devices.js";
import { until } from "../support/processes.js";
import { reads, useBrowser } from "./browser.js";
import { openConsole, switches } from "./consoles.js";

const MARKUP = '<img src=x onerror="alert(1)">';

describe("the page's values", function () {
  this.timeout(180_000);
  const visit = useBrowser();
  let lab;
  before(async () => (lab = await openConsole(["simulate", switches(8), "--threads", "2"])));
  after(() => lab?.stop());

  it("finds a device and edits a value by the keyboard alone, and undoes that", async () => {
    const { page, sees } = await visit(lab);
    const { keyboard } = page;
    const tabTo = (selector) =>
      until(async () => {
        await keyboard.press("Tab");
        return (await page.locator(`${selector}:focus`).count()) > 0;
      });
    await sees("sw-8");
    await keyboard.type("/sw-2");
    await sees("1 of 1 device");
    await tabTo(".row-link");
    await keyboard.press("Enter");
    await sees("sysDescr.0");
    await tabTo(".value");
    for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "F2"])
      await keyboard.press(key);
    await page.getByLabel("New value of sysName.0").waitFor();
    await keyboard.type("core\n");
    await reads(lab, 2, NAME, '"core"');
    await page.locator(".value:focus").waitFor();
    await keyboard.press("Control+z");
    await reads(lab, 2, NAME, '"sw-2"');
  });

  it("shows a table as one, edits a cell by its label, and says what is wrong with a typo", async () => {
    const { page, click, sees } = await visit(lab, "/devices/3");
    await click("Open interfaces");
    await page.getByRole("link", { name: "ifTable" }).click();
    await page.getByRole("columnheader", { name: "ifOperStatus" }).waitFor();
    await page.reload();
    await page.getByTitle("ifOperStatus.2").dblclick();
    const field = page.getByLabel("New value of ifOperStatus.2");
    await field.fill("dwon");
    await click("Set");
    await sees('did you mean "down"');
    await field.fill("down");
    await click("Set");
    await reads(lab, 3, STATUS, "2");
    await page.getByTitle("ifPhysAddress.1").dblclick();
    await page.getByLabel("New value of ifPhysAddress.1").fill("02:00:00:00:00:ff");
    await click("Set");
    await reads(lab, 3, "1.3.6.1.2.1.2.2.1.6.1", "02 00 00 00 00 FF");
  });

  it("searches, and shows units, a description and values as the text that they are", async () => {
    await lab.call("PUT", "/devices/4/values/sysName.0", { value: MARKUP });
    await lab.snmpget(4, NAME);
    const { page, sees } = await visit(lab, "/devices/4");
    await page.getByLabel("Search values").fill("HEAT");
    await page.getByRole("button", { name: /21.5 ?degrees/ }).click();
    await sees("How hot it is, by the <img src=x onerror=alert(1)> probe.");
    await page.getByLabel("Search values").fill("nowhere");
    await sees("No value matches");
    await page.getByRole("link", { name: "Requests" }).click();
    await page.getByRole("cell", { name: MARKUP }).waitFor();
    expect(await page.locator("main img").count()).to.equal(0);
  });

  it("edits text that ends in a zero as text, and the undo brings the zero back", async () => {
    const contact = "1.3.6.1.2.1.1.4.0";
    await lab.call("PUT", `/devices/8/values/${contact}`, { hex: "4bc3b66c6e00" });
    const { page, click } = await visit(lab, "/devices/8");
    await page.getByTitle("sysContact.0").dblclick();
    const field = page.getByLabel("New value of sysContact.0");
    expect(await field.inputValue()).to.equal("Köln");
    await field.fill("Bonn");
    await click("Set");
    await reads(lab, 8, contact, "Bonn");
    await click("Undo");
    await reads(lab, 8, contact, "4B C3 B6 6C 6E 00");
  });

  it("shows a counter's rate, replaces it and stops it", async () => {
    await lab.call("POST", "/devices/5/behaviours", {
      type: "counter",
      oid: "ifInOctets",
      rate: 7,
    });
    const { page, click, sees } = await visit(lab, `/devices/5/values?oid=ifTable&pick=${OCTETS}`);
    await sees("It grows by 7 a second.");
    for (const rate of ["1000000", "500"]) {
      await page.getByLabel("Grow each second by").fill(rate);
      await click("Change");
      await sees(`It grows by ${Number(rate).toLocaleString("en")} a second.`);
    }
    const read = async () => Number(await lab.snmpget(5, OCTETS));
    const [began, before] = [performance.now(), await read()];
    const gain = await until(async () => (await read()) - before);
    expect(gain).to.be.within(1, (performance.now() - began) / 2 + 1);
    await click("Stop");
    await sees("It stands still.");
    const stopped = await read();
    await page.waitForTimeout(500);
    expect(await read()).to.equal(stopped);
    await click("Undo");
    await sees("It grows by 500 a second.");
  });

  it("finds a value by its module, its table or a dotted OID, and keeps the results fresh", async () => {
    const { page, sees } = await visit(lab, "/devices/1");
    for (const [search, found] of [
      ["ifXTable", "ifHCInOctets.1"],
      [`.${STATUS}`, "ifOperStatus.2"],
      ["IF-MIB::ifSpeed.2", "ifSpeed.2"],
    ]) {
      await page.getByLabel("Search values").fill(search);
      await page.getByRole("rowheader", { name: found }).waitFor();
      expect(await page.locator("tbody tr").count()).to.equal(1);
    }
    await lab.call("PUT", "/devices/1/values/ifSpeed.2", { value: 4711 });
    await sees("4711");
  });
});
