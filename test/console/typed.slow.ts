import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { asked, saved, STATUS, SWITCH } from "../simulator/device/devices.js";
import { reads, useBrowser } from "./browser.js";
import { openConsole } from "./consoles.js";

const FORMS = "1.3.6.1.4.1.32473.31";

describe("what is typed in the page", function () {
  this.timeout(180_000);
  const visit = useBrowser();
  let lab;
  before(async () => {
    const overrides = {
      "formsDate.0": "2020-01-01T00:00:00Z",
      "formsBits.0": { hex: "80" },
      "formsIp.0": "192.0.2.1",
      "formsInet.0": { hex: "c0000201" },
      "formsOctets.0": "",
      "formsHeat.0": 215,
      "formsText.0": "one\r\ntwo",
    };
    const mibs = fileURLToPath(new URL("fixtures/ACME-FORMS-MIB.mib", import.meta.url));
    const devices = [{ source: SWITCH, count: 3, overrides }];
    const file = saved("lab.json", JSON.stringify({ listen: "udp:127.0.0.1:0", mibs, devices }));
    lab = await openConsole(["simulate", file]);
  });
  after(() => lab?.stop());

  async function editorOf(device) {
    const visited = await visit(lab, `/devices/${device}/values?oid=${FORMS}`);
    const open = async (name) => {
      await visited.page.getByTitle(`${name}.0`).press("F2");
      return visited.page.getByLabel(`New value of ${name}.0`);
    };
    const served = async (arc) =>
      (await asked("snmpget", await lab.addressOf(device), "-Ovx", `${FORMS}.${arc}.0`))
        .join("")
        .replace(/[" ]/g, "");
    return { ...visited, open, served };
  }

  it("is what is served, in the form that the page shows", async () => {
    const { open, click, served } = await editorOf(1);
    for (const [arc, name, shown, typed, wanted] of [
      [1, "formsDate", /^2020-1-1,/, "2026-10-05 12:30:00", "07EA0A050C1E0000"],
      [2, "formsBits", /^fan/, "grill light", "60"],
      [3, "formsIp", /^192.0.2.1$/, "10.0.0.2", "10.0.0.2"],
      [4, "formsInet", /^192.0.2.1$/, "10.0.0.1", "0A000001"],
      [5, "formsOctets", /^$/, "ff 00", "FF00"],
      [6, "formsHeat", /^21.5$/, "22", "220"],
      [7, "formsText", /^one\ntwo$/, "one\ntwo", "6F6E650D0A74776F"],
      [7, "formsText", /^one\ntwo$/, "a\nb\nc", "610D0A620D0A63"],
    ]) {
      const field = await open(name);
      expect(await field.inputValue()).to.match(shown);
      await field.fill(typed);
      await click("Set");
      await field.waitFor({ state: "detached" });
      expect(await served(arc), typed).to.equal(wanted);
    }
    expect((await lab.get("/changes")).changes).to.have.length(7);
  });

  it("is refused if it is not a valid value, and set only at the second try if the MIB forbids it", async () => {
    const { open, click, sees, served } = await editorOf(2);
    await (await open("formsIp")).fill("1234");
    await click("Set");
    await sees("is not an IPv4 address");
    await click("Cancel");
    expect(await served(3)).to.equal("192.0.2.1");

    await (await open("formsHeat")).fill("100.1");
    await click("Set");
    await sees("By its MIB, formsHeat is 0 to 1000");
    expect(await served(6)).to.equal("215");
    await click("Set anyway");
    await reads(lab, 2, `${FORMS}.6.0`, "1001");
  });

  it("means the standard's node by a form's own name, though a module hides that name", async () => {
    const { click } = await visit(lab, "/devices/3/faults");
    await click("Fail it");
    await reads(lab, 3, STATUS, "genError");
  });
});
