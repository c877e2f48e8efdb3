import { expect } from "chai";
import { saved } from "../simulator/device/devices.js";
import { PHONE, reads, slowDoubleClick, useBrowser } from "./browser.js";
import { ownConsole, switches } from "./consoles.js";

const IF_ENTRY = "1.3.6.1.2.1.2.2.1";
const PORTS = 30;

/** Its ifTable is wider and longer than the screen. */
function wideSwitch() {
  const lines = [2, 5, 10, 11, 12, 13, 14, 16, 17, 18, 19, 20].flatMap((column) =>
    Array.from({ length: PORTS }, (_, at) => {
      const value = { 2: `4|GigabitEthernet0/${at + 1}`, 5: "66|1000000000" }[column];
      return `${IF_ENTRY}.${column}.${at + 1}|${value ?? "65|4000000000"}`;
    }),
  );
  return ownConsole(["simulate", saved("wide.snmprec", lines.join("\n")), "--listen", "0"]);
}

describe("the page's layout", function () {
  this.timeout(180_000);
  const visit = useBrowser();

  /** Whether a click at the middle of an element would reach it. */
  const isOnTop = (locator) =>
    locator.evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    });

  it("keeps the edit icon off a number's digits, and a button's label visible under the pointer", async () => {
    const own = await wideSwitch();
    const { page, button, click } = await visit(own, "/devices/1/values?oid=ifTable");
    const value = page.getByTitle("ifSpeed.1", { exact: true });
    await value.hover();
    const [pencil, digits] = [
      await button("Edit ifSpeed.1").boundingBox(),
      await value.boundingBox(),
    ];
    expect(pencil.x + pencil.width).to.be.at.most(digits.x + 0.5);

    await click("Edit ifSpeed.1");
    const background = () =>
      button("Set").evaluate((each) => getComputedStyle(each).backgroundColor);
    await page.mouse.move(0, 0);
    const normal = await background();
    await button("Set").hover();
    expect(await background()).to.equal(normal);
  });

  for (const [screen, options] of Object.entries({ "a desktop": {}, "a phone": PHONE })) {
    it(`pins a table's name column on ${screen}`, async () => {
      const { page } = await visit(await wideSwitch(), "/devices/1/values?oid=ifTable", options);
      const last = page.getByTitle("ifOutErrors.1", { exact: true });
      await last.scrollIntoViewIfNeeded();
      expect(await isOnTop(last)).to.equal(true);
      expect(await isOnTop(page.getByTitle("ifDescr.1", { exact: true }))).to.equal(true);
    });

    it(`leaves any clicked cell in place for the second click on ${screen}`, async () => {
      const own = await wideSwitch();
      const { page, click } = await visit(own, "/devices/1/values?oid=ifTable", options);
      for (const row of [1, 5, 7, 10, PORTS]) {
        const cell = page.getByTitle(`ifDescr.${row}`, { exact: true });
        await cell.scrollIntoViewIfNeeded();
        await slowDoubleClick(page, cell, async () => {
          const heading = page.getByRole("heading", { name: `ifDescr.${row}` });
          await heading.waitFor();
          expect(await isOnTop(heading), `the details of row ${row}`).to.equal(true);
        });
        await page.getByLabel(`New value of ifDescr.${row}`).fill("uplink");
        await page.keyboard.press("Enter");
        await reads(own, 1, `${IF_ENTRY}.2.${row}`, "uplink");
        await click("Dismiss");
        await click("Close");
      }
    });
  }

  it("shows values beside a long index on a phone", async () => {
    const index = [60, ...Buffer.from("sourdough-".repeat(6))].join(".");
    const own = await ownConsole(["simulate", switches(1)]);
    await own.call("PUT", `/devices/1/values/ovenTrayLoaves.${index}`, { value: 4711 });
    for (const query of ["oid=ovenTrayTable", "search=4711"]) {
      const { button } = await visit(own, `/devices/1/values?${query}`, PHONE);
      await button("4711").waitFor();
      const { x, width } = await button("4711").boundingBox();
      expect(x + width, query).to.be.below(PHONE.viewport.width);
    }
  });
});
