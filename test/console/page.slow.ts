// The page in Chromium. Each action is checked by what snmpget, or snmptrapd, then shows.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { chromium } from "playwright-core";
import {
  NAME,
  OCTETS,
  saved,
  snmptrapd,
  STATUS,
  SWITCH,
  UPTIME,
} from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { findTool, needs, scratchFolder } from "../support/environment.js";
import { until } from "../support/processes.js";
import { openConsole, OVEN, ownConsole, switches } from "./consoles.js";

const MARKUP = '<img src=x onerror="alert(1)">';

describe("the console's page", function () {
  this.timeout(180_000);
  needs("chromium", "snmpget", "snmptrapd");
  let browser, lab;
  before(async () => {
    browser = await chromium.launch({ executablePath: findTool("chromium") });
    lab = await openConsole(["simulate", switches(8), "--threads", "2"]);
  });
  after(() => Promise.all([browser?.close(), lab?.stop()]));

  /** The test fails if the page throws, breaks its policy, opens a dialog, or calls another origin. */
  async function visit({ link, origin }, view?, options = {}) {
    const context = await browser.newContext(options);
    const page = await context.newPage();
    const slips = [];
    page.on("pageerror", (error) => slips.push(error.message));
    page.on("dialog", (dialog) => slips.push(dialog.message()));
    page.on(
      "console",
      (message) => /Security Policy/.test(message.text()) && slips.push(message.text()),
    );
    page.on(
      "request",
      (request) => request.url().startsWith(`${origin}/`) || slips.push(request.url()),
    );
    afterTest(async () => {
      await context.close();
      expect(slips).to.deep.equal([]);
    });
    await page.goto(link);
    if (view) await page.goto(`${origin}/#${view}`);
    const click = (name, within = page) =>
      within.getByRole("button", { name, exact: true }).last().click();
    const sees = (text) => page.getByText(text).first().waitFor();
    return { page, click, sees };
  }

  const reads = (device, oid, wanted, from = lab) =>
    until(
      async () => (await from.snmpget(device, oid)).includes(wanted),
      () => `${oid} to be ${wanted}`,
    );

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
    await reads(2, NAME, '"core"');
    await page.locator(".value:focus").waitFor();
    await keyboard.press("Control+z");
    await reads(2, NAME, '"sw-2"');
  });

  it("shows a table as one, edits a cell by its label, and says what is wrong with a slip", async () => {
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
    await reads(3, STATUS, "2");
    await page.getByTitle("ifPhysAddress.1").dblclick();
    await page.getByLabel("New value of ifPhysAddress.1").fill("02:00:00:00:00:ff");
    await click("Set");
    await reads(3, "1.3.6.1.2.1.2.2.1.6.1", "02 00 00 00 00 FF");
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
    await lab.call("PUT", `/devices/8/values/${contact}`, { hex: "4bf66c6e00" });
    const { page, click } = await visit(lab, "/devices/8");
    await page.getByTitle("sysContact.0").dblclick();
    const field = page.getByLabel("New value of sysContact.0");
    expect(await field.inputValue()).to.equal("Köln");
    await field.fill("Bonn");
    await click("Set");
    await reads(8, contact, "Bonn");
    await click("Undo");
    await reads(8, contact, "4B F6 6C 6E 00");
  });

  it("sets a counter growing, and charts its rate", async () => {
    const { page, click } = await visit(lab, `/devices/5/values?oid=ifTable&pick=${OCTETS}`);
    const before = Number(await lab.snmpget(5, OCTETS));
    await click("Start");
    await until(async () => Number(await lab.snmpget(5, OCTETS)) > before);
    const rate = async () =>
      Number((await page.locator(".u-value").last().textContent()).replace(",", ""));
    await until(async () => Math.abs((await rate()) - 1000) < 200);
    await page.getByRole("link", { name: "Faults and traps" }).click();
    await click(`End counter of ${OCTETS}`);
    await page.getByText("The device is well").waitFor();
    expect(await lab.snmpget(5, OCTETS)).to.equal(await lab.snmpget(5, OCTETS));
  });

  it("begins each fault by a click, and undoes it", async () => {
    const { page, click, sees } = await visit(lab, "/devices/6/faults");
    const isSilent = async () => expect(await lab.answers(6)).to.equal(false);
    await page.getByLabel("Per cent").fill("100");
    await page.getByLabel("ifIndex").fill("2");
    for (const [button, badge, check] of [
      ["Go silent", "silence", isSilent],
      ["Delay answers", "delay 500 ms", isSilent],
      ["Lose requests", "loss 100%", isSilent],
      ["Take it down", "link 2 down", () => reads(6, STATUS, "2")],
      ["Fail it", "genErr at ifTable", () => reads(6, STATUS, "genError")],
    ]) {
      await click(button);
      await page.getByRole("button", { name: `End ${badge}` }).waitFor();
      await check();
      await click("Undo");
      await sees("The device is well");
      expect(await lab.snmpget(6, STATUS), button).to.equal("1");
    }
    const uptime = Number(await lab.snmpget(6, UPTIME));
    await click("Reboot");
    await until(async () => Number(await lab.snmpget(6, UPTIME)) < uptime);
  });

  it("sends a trap, its opposite as the undo, and none that is called off", async () => {
    const receiver = await snmptrapd();
    const targets = [{ address: receiver.address, community: "public" }];
    const { page, click, sees } = await visit(
      await ownConsole(["simulate", switches(1, { targets })]),
      "/devices/1/faults",
    );
    await page.getByLabel("Row").fill("2");
    await click("Send it");
    await sees("linkDown: sent");
    await click("Undo");
    await sees("linkUp: sent");

    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
    await page.getByLabel("Notification").selectOption({ label: "warmStart" });
    await click("Send it");
    await click("Undo");
    await page.clock.resume();
    await page.getByLabel("Notification").selectOption({ label: "ovenTooHot" });
    await click("Send it");
    const traps = (await receiver.lines(4)).map(
      (line) => /6\.3\.1\.1\.4\.1\.0 \.(\S+)/.exec(line)[1],
    );
    expect(traps).to.deep.equal([
      ...[1, 3, 4].map((last) => `1.3.6.1.6.3.1.1.5.${last}`),
      `${OVEN}.0.1`,
    ]);
  });

  it("logs requests as they come, and gives the device what it lacked", async () => {
    const { page, click, sees } = await visit(lab, "/devices/7/log");
    const location = "1.3.6.1.2.1.1.6.0";
    await sees("Nobody has asked yet");
    await lab.snmpget(7, NAME);
    await lab.answers(7, "Guess-2");
    await lab.snmpget(7, location);
    for (const text of ["unknown community", "noSuchInstance", "3 lines"]) await sees(text);
    await page.getByLabel("Only failures").check();
    await sees("2 lines");
    expect(await page.content()).to.not.include("Guess-2");

    await page.getByRole("link", { name: "Missing OIDs" }).click();
    await click("Give sysLocation.0 a value");
    await page.getByRole("textbox", { name: "Value" }).fill("attic");
    await click("Add");
    await sees("Nothing is missing");
    await reads(7, location, "attic");
  });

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
    await page.getByLabel("File").fill("edge");
    await page.keyboard.press("Enter");
    await page.waitForURL(/context=edge/);
    await page.getByTitle("sysName.0").dblclick();
    await page.getByLabel("New value of sysName.0").fill("moved");
    await click("Set");
    await sees("sysName.0 is now moved");
    expect(await own.snmpget(1, "-cedge", NAME)).to.equal('"moved"');
    expect(await own.snmpget(1, "-ccore", NAME)).to.equal('"switch"');
  });

  it("pulls a card, puts it back and fails it", async () => {
    const chassis = saved(
      "chassis.json",
      JSON.stringify({ modules: [{ address: "01", type: "combo", version: 3 }] }),
    );
    const agent = await ownConsole(["serve", "--listen", "0", "--jtec", chassis]);
    const { page, click, sees } = await visit(agent);
    const reason = "1.3.6.1.4.1.415.1.1.2.7.1.10.1";
    await page.getByRole("link", { name: "Chassis" }).click();
    for (const [button, state, wanted] of [
      ["Pull", "pulled", "No Such Instance"],
      ["Put back", "active", "signed on"],
      ["Fail", "failed", "failed from the console"],
      ["Undo", "active", "signed on"],
    ]) {
      await click(button);
      await page.locator(`.slot.${state}`).waitFor();
      await reads(1, reason, wanted, agent);
    }
    await page.goto(`${agent.origin}/#/devices/1`);
    await sees("sysDescr.0");
    expect(await page.getByRole("button", { name: /^Edit/ }).count()).to.equal(0);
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
