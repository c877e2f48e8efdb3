import { expect } from "chai";
import { saved } from "../simulator/device/devices.js";
import { tool } from "../support/processes.js";
import { reads, slowDoubleClick, useBrowser } from "./browser.js";
import { ownConsole } from "./consoles.js";

const REASON = "1.3.6.1.4.1.415.1.1.2.7.1.10.1";
const STATE = "1.3.6.1.4.1.415.1.1.2.7.1.8.1";
const MANAGER_STATE = "1.3.6.1.4.1.415.1.1.1.1.1.0";

const chassisOf = (module) =>
  ownConsole([
    ...["serve", "--listen", "0"],
    ...["--jtec", saved("chassis.json", JSON.stringify({ modules: [module] }))],
    ...[
      "--config",
      saved(
        "agent.json",
        JSON.stringify({ communities: [{ name: "public" }, { name: "private", write: "all" }] }),
      ),
    ],
  ]);

describe("the page's chassis", function () {
  this.timeout(180_000);
  const visit = useBrowser();

  it("pulls a card, puts it back and fails it", async () => {
    const agent = await chassisOf({ address: "01", type: "combo", version: 3 });
    const { page, click, sees } = await visit(agent);
    await page.getByRole("link", { name: "Chassis" }).click();
    for (const [button, state, wanted] of [
      ["Pull", "pulled", "No Such Instance"],
      ["Put back", "active", "signed on"],
      ["Fail", "failed", "failed from the console"],
      ["Undo", "active", "signed on"],
    ]) {
      await click(button);
      await page.locator(`.slot.${state}`).waitFor();
      await reads(agent, 1, REASON, wanted);
    }
    await page.goto(`${agent.origin}/#/devices/1`);
    await sees("sysDescr.0");
    expect(await page.getByRole("button", { name: /^Edit/ }).count()).to.equal(0);
  });

  it("brings an inactive card back as inactive", async () => {
    const agent = await chassisOf({ address: "01", type: "combo", version: 3 });
    const { page, click, sees } = await visit(agent, "/chassis");
    await tool("snmpset", ["-v2c", "-cprivate", await agent.addressOf(1), STATE, "i", "2"]);
    await page.locator(".slot.inactive").waitFor();
    const inactive = await agent.snmpget(1, STATE);
    await click("Pull");
    await sees("Card 01 is pulled");
    await click("Undo");
    await page.locator(".slot.inactive").waitFor();
    expect(await agent.snmpget(1, STATE)).to.equal(inactive);
  });

  it("pulls a card once for a double click", async () => {
    const agent = await chassisOf({ address: "01", type: "combo", version: 3 });
    const { page, button } = await visit(agent, "/chassis");
    await button("Pull").waitFor();
    await slowDoubleClick(page, button("Pull"), () => button("Put back").waitFor());
    await page.waitForTimeout(500);
    expect(await agent.snmpget(1, REASON)).to.include("No Such Instance");
  });

  it("says why a restart is refused, and cuts no text on a card", async () => {
    const failed = "the fan of the second power supply stopped during its self test, ".repeat(3);
    const agent = await chassisOf({
      address: "01",
      type: "combo",
      version: 3,
      serialNumber: "A1234567890123456789",
      failed,
    });
    const { page, click, sees } = await visit(agent, "/chassis");
    await sees("the fan of");
    const isCut = (parts) =>
      parts.some(
        (each) => each.scrollWidth > each.clientWidth || each.scrollHeight > each.clientHeight,
      );
    expect(await page.locator(".card, .card :is(h2, dd, p)").evaluateAll(isCut)).to.equal(false);

    const set = await tool("snmpset", [
      "-v2c",
      "-cprivate",
      await agent.addressOf(1),
      MANAGER_STATE,
      "i",
      "2",
    ]);
    expect(set.status, set.stderr).to.equal(0);
    await click("Restart");
    await page.locator(".toast.bad", { hasText: /disabled/ }).waitFor();
  });
});
