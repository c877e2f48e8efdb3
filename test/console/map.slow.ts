import { expect } from "chai";
import { NAME } from "../simulator/device/devices.js";
import { until } from "../support/processes.js";
import { reads, useBrowser } from "./browser.js";
import { linkedLab, ownConsole } from "./consoles.js";

/** The map is a canvas, so its library says where a node or an edge is. */
async function clickOn(page, selector) {
  const graph = page.locator(".graph");
  const position = await until(() =>
    graph.evaluate((container, selector) => {
      const [element] = container._cyreg?.cy.$(selector) ?? [];
      return element?.isNode() ? element.renderedPosition() : element?.renderedMidpoint();
    }, selector),
  );
  await graph.click({ position });
}

describe("the page's map", function () {
  this.timeout(180_000);
  const visit = useBrowser();

  it("loads its library late, takes a link down and up, opens a device and follows the scenario", async () => {
    const scenario = [
      { at: 0, device: "core-1", set: { "sysLocation.0": "hall" } },
      { at: "1h", device: "access", notify: "warmStart" },
    ];
    const lab = await ownConsole(["simulate", linkedLab(2, { scenario }), "--threads", "2"]);
    const { page, sees, tab } = await visit(lab);
    const hasLibrary = () =>
      page.evaluate(() => performance.getEntries().some(({ name }) => /graph/.test(name)));
    await sees("access-2");
    expect(await hasLibrary()).to.equal(false);
    await tab("Map");
    await page
      .getByRole("listitem")
      .filter({ hasText: /sets sysLocation.0.*done/ })
      .waitFor();
    await page
      .getByRole("listitem")
      .filter({ hasText: /sends warmStart.*waiting/ })
      .waitFor();

    const [{ id, to }] = (await lab.get("/links")).links;
    const status = `1.3.6.1.2.1.2.2.1.8.${to.ifIndex}`;
    await clickOn(page, `#link-${id}`);
    expect(await hasLibrary()).to.equal(true);
    await reads(lab, 1, status, "2");
    await page.getByRole("button", { name: /^Bring up access-1/ }).click();
    await reads(lab, 1, status, "1");
    await clickOn(page, "#3");
    await page.getByRole("heading", { name: "access-2" }).waitFor();
    expect(await lab.snmpget(3, NAME)).to.equal('"access-2"');
  });

  it("opens a group, and then a block of it", async () => {
    const { page } = await visit(await ownConsole(["simulate", linkedLab(300)]), "/map");
    await clickOn(page, "#2");
    await clickOn(page, "#102");
    await page.getByRole("img", { name: "A map with 101 nodes and 100 edges" }).waitFor();
  });
});
