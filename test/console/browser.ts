// The page in Chromium. Each test checks an action by what snmpget, or snmptrapd, then shows.
import { expect } from "chai";
import { chromium } from "playwright-core";
import { afterTest } from "../support/agents.js";
import { findTool, needs } from "../support/environment.js";
import { until } from "../support/processes.js";

export const PHONE = { viewport: { width: 390, height: 800 } };

/** Starts a browser for the tests of a `describe`, and returns the function that opens a page. */
export function useBrowser() {
  needs("chromium", "snmpget", "snmptrapd");
  let browser;
  before(async () => (browser = await chromium.launch({ executablePath: findTool("chromium") })));
  after(() => browser?.close());

  /** The test fails if the page throws, breaks its policy, opens a dialog, or calls another origin. */
  return async function visit({ link, origin }, view?, options = {}) {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(20_000);
    const page = await context.newPage();
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("dialog", (dialog) => problems.push(dialog.message()));
    page.on(
      "console",
      (message) => /Security Policy/.test(message.text()) && problems.push(message.text()),
    );
    page.on(
      "request",
      (request) => request.url().startsWith(`${origin}/`) || problems.push(request.url()),
    );
    afterTest(async () => {
      await context.close();
      expect(problems).to.deep.equal([]);
    });
    await page.goto(link);
    if (view) await page.goto(`${origin}/#${view}`);
    const button = (name) => page.getByRole("button", { name, exact: true }).last();
    const click = (name) => button(name).click();
    const sees = (text) => page.getByText(text).first().waitFor();
    const tab = (name) => page.getByRole("link", { name, exact: true }).click();
    return { page, button, click, sees, tab };
  };
}

/** Two clicks at one point, at a human pace: the page has reacted to the first before the second. */
export async function slowDoubleClick(page, locator, reacted) {
  const { x, y, width, height } = await locator.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  for (const clickCount of [1, 2]) {
    await page.mouse.down({ clickCount });
    await page.mouse.up({ clickCount });
    if (clickCount === 1) await reacted();
  }
}

/** Waits until snmpget prints the wanted text. */
export const reads = (lab, device, oid, wanted) =>
  until(
    async () => (await lab.snmpget(device, oid)).includes(wanted),
    () => `${oid} to be ${wanted}`,
  );
