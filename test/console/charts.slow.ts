import { expect } from "chai";
import { Manager, NAME, OCTETS } from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { until } from "../support/processes.js";
import { useBrowser } from "./browser.js";
import { openConsole, ownConsole, switches } from "./consoles.js";

describe("the page's charts", function () {
  this.timeout(180_000);
  const visit = useBrowser();
  let lab;
  before(async () => (lab = await openConsole(["simulate", switches(8), "--threads", "2"])));
  after(() => lab?.stop());

  it("sets a counter growing, and charts its rate", async () => {
    const { page, click } = await visit(lab, `/devices/5/values?oid=ifTable&pick=${OCTETS}`);
    const before = Number(await lab.snmpget(5, OCTETS));
    await click("Start");
    await until(async () => Number(await lab.snmpget(5, OCTETS)) > before);
    const rate = async () =>
      Number((await page.locator(".u-value").last().textContent()).replace(",", ""));
    await until(async () => Math.abs((await rate()) - 1000) < 200);
    await page.getByRole("link", { name: "Faults and traps" }).click();
    await click("End counter of ifInOctets.1");
    await page.getByText("The device is healthy").waitFor();
    expect(await lab.snmpget(5, OCTETS)).to.equal(await lab.snmpget(5, OCTETS));
  });

  /** The rate in the chart's legend, once a second. It is 0 where the chart has a gap. */
  async function ratesOn(page, count) {
    const rates = [];
    while (rates.length < count) {
      await page.waitForTimeout(1000);
      const text = await page.locator(".u-value").last().textContent();
      rates.push(Number(text.replaceAll(",", "")) || 0);
    }
    return rates;
  }

  it("draws a Counter32 that wraps every three seconds at its true rate", async () => {
    const rate = 1.4e9;
    await lab.call("POST", "/devices/1/behaviours", { type: "counter", oid: OCTETS, rate });
    const { page } = await visit(lab, `/devices/1/values?oid=ifTable&pick=${OCTETS}`);
    await until(async () => (await ratesOn(page, 1))[0] > 0);
    for (const each of await ratesOn(page, 7)) expect(each).to.be.closeTo(rate, rate / 2);
  });

  it("draws the cached counter of a real interface at a steady rate", async () => {
    const agent = await ownConsole(["serve", "--listen", "0"]);
    const manager = new Manager(Number((await agent.addressOf(1)).split(":")[2]));
    const load = setInterval(() => void manager.get([NAME]).catch(() => {}), 20);
    afterTest(() => clearInterval(load));
    const { page } = await visit(agent, `/devices/1/values?oid=ifTable&pick=${OCTETS}`);
    // Until the traffic of loading the page has left the average.
    await ratesOn(page, 14);
    const rates = await ratesOn(page, 6);
    clearInterval(load);
    expect(Math.min(...rates), rates.join()).to.be.above(Math.max(...rates) * 0.7);
  });
});
