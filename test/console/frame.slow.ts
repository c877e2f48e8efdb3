import { expect } from "chai";
import { SWITCH } from "../simulator/device/devices.js";
import { until } from "../support/processes.js";
import { useBrowser } from "./browser.js";
import { openConsole, ownConsole, switches } from "./consoles.js";

describe("the console's page", function () {
  this.timeout(180_000);
  const visit = useBrowser();
  let lab;
  before(async () => (lab = await openConsole(["simulate", switches(8), "--threads", "2"])));
  after(() => lab?.stop());

  it("takes the token from the link or from a form, and keeps it out of the address", async () => {
    const { page, sees } = await visit(lab);
    await sees("sw-8");
    expect(page.url()).to.not.include(lab.token);

    const stranger = await visit({ ...lab, link: `${lab.origin}/#/devices/2` });
    for (const [token, outcome] of [
      ["wrong", "That token was refused"],
      [lab.token, "sysDescr.0"],
    ]) {
      await stranger.page.getByLabel("Token").fill(token);
      await stranger.click("Open the console");
      await stranger.sees(outcome);
    }
  });

  it("takes a link with a stray character at its end, and stores no wrong token", async () => {
    for (const stray of [").", "…", "\u200b"]) {
      const { sees } = await visit({ ...lab, link: lab.link + stray });
      await sees("sw-8");
    }
    const { page, sees } = await visit({ ...lab, link: `${lab.origin}/#token=wr…ng` });
    await sees("That token was refused");
    expect(await page.evaluate("localStorage.length")).to.equal(0);
    await page.goto(lab.link);
    await sees("sw-8");
    await page.goto(`${lab.link}x`);
    await page.waitForURL(`${lab.origin}/#/`);
    await page.reload();
    await sees("sw-8");
  });

  it("draws only a page of a large fleet, and says when the lab is gone", async () => {
    const fleet = await ownConsole(["simulate", SWITCH, "--devices", "500", "--listen", "0"]);
    const { page, sees } = await visit(fleet);
    await sees("100 of 500 devices");
    await page.getByRole("link", { name: "Next page" }).click();
    await page.getByRole("cell", { name: "200", exact: true }).waitFor();
    expect(await page.locator("tbody tr").count()).to.equal(100);
    await page.goto(`${fleet.origin}/#/devices/501`);
    await sees("There is no device 501");
    await fleet.stop();
    await sees("the page keeps trying");
  });

  it("is dark where the system is, and keeps a choice of the other", async () => {
    const { page, click } = await visit(lab, undefined, { colorScheme: "dark" });
    const isDark = async () =>
      /\((\d+)/.exec(await page.evaluate("getComputedStyle(document.body).backgroundColor"))[1] <
      128;
    expect(await isDark()).to.equal(true);
    await click("Switch between light and dark");
    await page.reload();
    await until(async () => !(await isDark()));
  });
});
