// Exported events in snmptt, behind a real snmptrapd.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { findTool, needs, scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { folderWith } from "../helpers.js";
import { exported, PLANT_MIB, sendPlantTrap, startShop, startTrapd } from "./support.js";

describe("exported events in snmptt", () => {
  needs("snmptt", "snmptrapd", "snmptrap");
  let folder, trapd, shop;

  before(async () => {
    folder = scratchFolder();
    const ini = join(folder, "snmptt.ini");
    const settings = [
      "[General]\nmode = standalone\nmultiple_event = 1",
      `[Logging]\nlog_enable = 1\nlog_file = ${folder}/log\nsyslog_enable = 0\nsyslog_system_enable = 0`,
      "[Exec]\nexec_enable = 1",
      `[TrapFiles]\nsnmptt_conf_files = ${folder}/events.conf\n`,
    ];
    folderWith({ "snmptt.ini": settings.join("\n"), "events.conf": "", log: "" }, folder);
    const handler = `cd ${folder} && exec ${findTool("snmptt")} --ini=${ini}`;
    folderWith({ "handler.sh": handler }, folder);
    trapd = await startTrapd(
      `authCommunity execute public\noutputOption n\ntraphandle default /bin/sh ${folder}/handler.sh\n`,
    );
    shop = await startShop(trapd.port);
    const events = [shop.mib, PLANT_MIB].map((mib) => exported(mib, { to: "snmptt" }));
    folderWith({ "events.conf": events.join("\n") }, folder);
  });

  after(() => Promise.all([shop?.stop(), trapd?.stop()]));

  async function expectLogged(module, expected) {
    const log = () => readFileSync(join(folder, "log"), "utf8");
    const lines = () =>
      [...log().matchAll(new RegExp(`(\\w+) "${module}" \\S+ - (.*)`, "g"))].map(
        ([, severity, text]) => `${severity}: ${text}`,
      );
    await until(() => lines().length >= expected.length, log);
    expect(lines()).to.have.members(expected);
  }

  it("logs the example service's alarm and event once each, with their severities", async () => {
    for (const path of ["/outage", "/buy/tea", "/outage", "/buy/tea", "/restock/tea"])
      await shop.visit(path);
    await expectLogged("SHOP-MIB", [
      "Critical: shopPaymentsDown raised: connection refused",
      "Normal: shopPaymentsDown cleared: connection refused",
      "Normal: shopRestocked: A delivery arrived. shopRestockedProduct=tea, shopRestockedItems=100",
    ]);
  });

  it("takes the severity from a varbind, and keeps a description as text", async () => {
    for (const severity of [2, 3])
      await sendPlantTrap(
        trapd.port,
        1,
        ["20.1.1.1", "i", 1],
        ["20.1.3.1", "i", 2],
        ["20.1.4.1", "i", severity],
      );
    await sendPlantTrap(trapd.port, 10, ["1.0", "i", 905], ["7.0", "s", "Bern"]);
    await expectLogged("PLANT-MIB", [
      "Critical: pumpDown: A pump stopped. pumpIndex=1, pumpState=off, pumpSeverity=critical",
      "Warning: pumpDown: A pump stopped. pumpIndex=1, pumpState=off, pumpSeverity=other",
      "Major: plantMajorHeat: EXEC costs $1 and $Fn. plantHeat=905 x 1e-1 degrees {#ROW}, plantSite=Bern",
    ]);
    expect(existsSync(join(folder, "executed"))).to.equal(false);
  });
});
