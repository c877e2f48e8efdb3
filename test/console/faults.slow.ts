import { expect } from "chai";
import { NAME, snmptrapd, STATUS, UPTIME } from "../simulator/device/devices.js";
import { until } from "../support/processes.js";
import { reads, slowDoubleClick, useBrowser } from "./browser.js";
import { openConsole, OVEN, ownConsole, switches } from "./consoles.js";

describe("the page's faults and traps", function () {
  this.timeout(180_000);
  const visit = useBrowser();
  let lab;
  before(async () => (lab = await openConsole(["simulate", switches(8), "--threads", "2"])));
  after(() => lab?.stop());

  it("begins each fault by a click, and undoes it", async () => {
    const { page, click, sees } = await visit(lab, "/devices/6/faults");
    const isSilent = async () => expect(await lab.answers(6)).to.equal(false);
    await page.getByLabel("Per cent").fill("100");
    await page.getByLabel("ifIndex", { exact: true }).fill("2");
    for (const [button, badge, check] of [
      ["Go silent", "silence", isSilent],
      ["Delay answers", "delay 500 ms", isSilent],
      ["Lose requests", "loss 100%", isSilent],
      ["Take it down", "link 2 down", () => reads(lab, 6, STATUS, "2")],
      ["Fail it", "genErr at ifTable", () => reads(lab, 6, STATUS, "genError")],
    ]) {
      await click(button);
      await page.getByRole("button", { name: `End ${badge}` }).waitFor();
      await check();
      await click("Undo");
      await sees("The device is healthy");
      expect(await lab.snmpget(6, STATUS), button).to.equal("1");
    }
    const uptime = Number(await lab.snmpget(6, UPTIME));
    await click("Reboot");
    await until(async () => Number(await lab.snmpget(6, UPTIME)) < uptime);
  });

  it("begins one fault for a double click, and ends one", async () => {
    const { page, button, click, sees } = await visit(lab, "/devices/1/faults");
    const types = async () =>
      (await lab.get("/devices/1/faults")).faults.map(({ fault }) => fault.type);
    await slowDoubleClick(page, button("Go silent"), () => button("End silence").waitFor());
    await click("Delay answers");
    await sees("delay 500 ms");
    expect(await types()).to.deep.equal(["silence", "delay"]);
    const end = button("End silence");
    await slowDoubleClick(page, end, () => end.waitFor({ state: "detached" }));
    await reads(lab, 1, NAME, "sw-1");
    expect(await types()).to.deep.equal(["delay"]);
  });

  it("names a wrong field by its label", async () => {
    const { page, click, sees } = await visit(lab, "/devices/2/faults");
    await page.getByLabel("By", { exact: true }).fill("soon");
    await click("Delay answers");
    await sees(/^Delay, “By”: expected milliseconds/);
    expect((await lab.get("/devices/2/faults")).faults).to.deep.equal([]);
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

  it("finds a trap, and sends what is typed in the field of its object", async () => {
    const receiver = await snmptrapd();
    const targets = [{ address: receiver.address, community: "public" }];
    const own = await ownConsole(["simulate", switches(1, { targets })]);
    const { page, click, sees } = await visit(own, "/devices/1/faults");
    await page.getByLabel("Search traps").fill("toohot");
    const field = page.getByLabel("ovenHeat.0");
    expect(await field.inputValue()).to.equal("21.5");
    await field.fill("hot");
    await click("Send it");
    await sees(/^Trap, “ovenHeat.0”: "hot" is not a number/);
    await field.fill("300.5");
    await click("Send it");
    expect((await receiver.lines(2))[1]).to.match(new RegExp(`${OVEN}.0.1\t.${OVEN}.1.0 3005$`));
  });

  it("sends a waiting trap although the page is reloaded", async () => {
    const receiver = await snmptrapd();
    const targets = [{ address: receiver.address, community: "public" }];
    const own = await ownConsole(["simulate", switches(1, { targets })]);
    const { page, click, sees } = await visit(own, "/devices/1/faults");
    await page.getByLabel("Notification").selectOption({ label: "ovenTooHot" });
    await click("Send it");
    await sees("will be sent");
    await page.reload();
    expect((await receiver.lines(2))[1]).to.include(`${OVEN}.0.1`);
  });
});
