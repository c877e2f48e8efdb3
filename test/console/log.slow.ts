import { expect } from "chai";
import { asked, CONTACT, Manager, NAME, saved, STATUS } from "../simulator/device/devices.js";
import { flagsOf, ops } from "../agent/security/v3.js";
import { tool, until } from "../support/processes.js";
import { reads, useBrowser } from "./browser.js";
import { openConsole, ownConsole, switches } from "./consoles.js";

describe("the page's log", function () {
  this.timeout(180_000);
  const visit = useBrowser();
  let lab;
  before(async () => (lab = await openConsole(["simulate", switches(8), "--threads", "2"])));
  after(() => lab?.stop());

  it("logs requests as they come, and gives the device a missing OID", async () => {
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
    await reads(lab, 7, location, "attic");
  });

  it("works in a seventh tab while six show the log", async () => {
    const { page } = await visit(lab, "/devices/1/log");
    await page.getByText("Nobody has asked yet").waitFor();
    const tabs = [page];
    while (tabs.length < 7) {
      tabs.push(await page.context().newPage());
      await tabs.at(-1).goto(page.url());
      await tabs.at(-1).getByText("Nobody has asked yet").waitFor();
    }
    await lab.snmpget(1, NAME);
    for (const each of tabs) await each.getByRole("cell", { name: "sysName.0" }).waitFor();
  });

  it("keeps a failed poll during a walk, and the requests of a device that is not walked", async () => {
    const { page, sees } = await visit(lab, "/devices/2/log");
    await lab.snmpget(4, CONTACT);
    await lab.answers(2, "Guess-2");
    await sees("unknown community");
    const manager = new Manager(Number((await lab.addressOf(2)).split(":")[2]));
    await until(async () => {
      for (let count = 0; count < 100; count++) await manager.get([NAME]);
      return page.getByText("301 lines").isVisible();
    });
    await sees("unknown community");
    await page.goto(`${lab.origin}/#/devices/4/log`);
    await page.getByRole("cell", { name: "sysContact.0" }).waitFor();
  });

  it("shows the newest request first after the clock is set back", async () => {
    const clock = saved(
      "clock.cjs",
      `const now = Date.now;
       let offset = 0;
       Date.now = () => now() - offset;
       process.on("SIGUSR2", () => console.log("set back by", (offset = 3_600_000)));`,
    );
    const own = await ownConsole(["simulate", switches(1)], {
      env: { NODE_OPTIONS: `--require "${clock}"` },
    });
    const { page, sees } = await visit(own, "/log");
    await own.snmpget(1, NAME);
    await sees("1 line");
    own.running.child.kill("SIGUSR2");
    await own.running.printed(/set back/);
    await own.snmpget(1, CONTACT);
    await sees("2 lines");
    expect(await page.locator("tbody tr").first().textContent()).to.include("sysContact.0");
  });

  it("shows an undelivered trap as such, and searches by its own words and any form of name", async () => {
    const own = await ownConsole([
      "simulate",
      switches(1, { users: [ops], communities: [{ name: "public" }] }),
    ]);
    const wrong = { ...ops, auth: { ...ops.auth, password: "not-the-one" } };
    await tool("snmpget", [...flagsOf(wrong), await own.addressOf(1), NAME]);
    await own.snmpget(1, STATUS);
    await own.call("POST", "/devices/1/notifications", { name: "warmStart" });
    const { page } = await visit(own, "/log");
    for (const [search, found] of [
      ["password", "wrong authentication password"],
      ["IF-MIB::ifOperStatus.2", "ifOperStatus.2"],
      ["trap", "dropped there are no targets"],
      ["ifTable", "ifOperStatus.2"],
      ["warmStart", "dropped"],
      [`.${STATUS}`, "ifOperStatus.2"],
    ]) {
      await page.getByLabel("Search the log").fill(search);
      await until(
        async () => {
          const rows = await page.locator("tbody tr").allTextContents();
          return rows.length === 1 && rows[0].includes(found);
        },
        () => `only ${found} for ${search}`,
      );
    }
  });

  it("adds a value beneath the OID of a walk, where GETNEXT finds it", async () => {
    const [address, table] = [await lab.addressOf(5), "1.3.6.1.2.1.25.2.3"];
    await asked("snmpwalk", address, table);
    const { page, click, sees } = await visit(lab, "/devices/5/missing");
    await click("Give hrStorageTable a value");
    await page.getByRole("textbox", { name: "Value" }).fill("1");
    await click("Add");
    await sees("Nothing is missing");
    expect(await asked("snmpgetnext", address, table)).to.deep.equal([`.${table}.1.1.1 1`]);

    await asked("snmpwalk", address, "1.3.6.1.4.1.99999");
    await click("Give enterprises.99999 a value");
    await page.getByRole("textbox", { name: "Value" }).fill("in no MIB");
    await click("Add");
    await sees("Nothing is missing");
    expect((await asked("snmpgetnext", address, "1.3.6.1.4.1.99999"))[0]).to.include("in no MIB");
  });
});
