// Exported templates in a real Zabbix. All hosts start together, so that their waiting overlaps.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { createAgent } from "mibwright";
import { serveValues } from "mibwright/metrics";
import { needs, scratchFolder } from "../../support/environment.js";
import {
  exported,
  PLANT,
  PLANT_MIB,
  PLANT_RECORDING,
  sendPlantTrap,
  simulate,
  SIMULATED_MODULES,
  startShop,
  startZabbixReceiver,
} from "./support.js";
import { eventually, Zabbix, ZABBIX_PROGRAMS } from "./zabbix-server.js";

const QUICKLY = { "{$POLL.INTERVAL}": "4s", "{$DISCOVERY.INTERVAL}": "8s" };
const PRIORITIES = ["Not classified", "Information", "Warning", "Average", "High", "Disaster"];
const SNMP_AGENT = "20";

describe("exported templates in Zabbix", () => {
  needs("shared", "snmptrap", ...ZABBIX_PROGRAMS);
  const running = [];
  const hosts = {};
  let zabbix, receiver, shop, store, storeAgent, storeMib;

  async function keep(starting) {
    running.push(await starting);
    return running.at(-1);
  }

  async function watch(module, template, port) {
    await zabbix.import(template);
    hosts[module] = await zabbix.addHost(module, `${module} by SNMP`, port, QUICKLY);
  }

  const itemsOf = (module) =>
    zabbix.call("item.get", {
      hostids: hosts[module],
      output: ["itemid", "name", "type", "units", "error", "lastclock", "lastvalue", "description"],
    });

  /** Waits until each rule has found rows and each polled item has a value. Nothing may fail. */
  async function polledItems(module, { emptyRules = [] } = {}) {
    let waitingFor;
    return eventually(
      async () => {
        const rules = await zabbix.call("discoveryrule.get", {
          hostids: hosts[module],
          output: ["name", "error"],
        });
        const items = await zabbix.call("item.get", {
          hostids: hosts[module],
          output: ["name", "type", "units", "error", "lastclock", "lastvalue", "description"],
          selectDiscoveryRule: ["name"],
        });
        const failed = [...rules, ...items].filter(({ error }) => error);
        expect(failed.map(({ name, error }) => `${name}: ${error}`)).to.deep.equal([]);
        const found = new Set([...emptyRules, ...items.map((item) => item.discoveryRule.name)]);
        waitingFor = [
          ...rules.filter(({ name }) => !found.has(name)),
          ...items.filter(({ type, lastclock }) => type === SNMP_AGENT && lastclock === "0"),
        ];
        return (
          waitingFor.length === 0 && Object.fromEntries(items.map((item) => [item.name, item]))
        );
      },
      () => waitingFor.map(({ name }) => name).join(", "),
    );
  }

  async function expectProblems(module, expected) {
    let found;
    await eventually(
      async () => {
        const problems = await zabbix.call("problem.get", { hostids: hosts[module] });
        found = problems.map(({ severity, name }) => `${PRIORITIES[severity]}: ${name}`).sort();
        return found.join("\n") === expected.toSorted().join("\n");
      },
      () => `the problems ${JSON.stringify(expected)}, and not ${JSON.stringify(found)}`,
      45_000,
    );
  }

  async function expectValue(module, name, expected) {
    let found;
    const read = async () => (await itemsOf(module)).find((item) => item.name === name).lastvalue;
    await eventually(
      async () => (found = await read()).startsWith(expected),
      () => `${expected}, and not ${found}`,
      30_000,
    );
  }

  async function startStore() {
    storeMib = join(scratchFolder(), "STORE-MIB.txt");
    storeAgent = createAgent({
      listen: "udp:127.0.0.1:0",
      communities: [{ name: "public" }],
      targets: [{ address: `udp:127.0.0.1:${receiver.port}`, community: "public" }],
    });
    store = await serveValues(
      storeAgent,
      { load: { get: () => 0.25, decimals: 2 }, debt: () => -5e12, unknown: () => NaN },
      {
        oid: "1.3.6.1.4.1.32473.8",
        file: storeMib,
        alarms: { diskFull: { severity: "critical" } },
        heartbeat: 2000,
      },
    );
    await storeAgent.start();
    return { stop: () => storeAgent.close() };
  }

  before(async () => {
    running.push((zabbix = new Zabbix()));
    await zabbix.start();
    receiver = await keep(startZabbixReceiver(zabbix.trapFile));
    await keep(startStore());
    await watch("STORE-MIB", exported(storeMib, { to: "zabbix" }), storeAgent.port);
    shop = await keep(startShop(receiver.port));
    await shop.visit("/buy/coffee");
    await watch("SHOP-MIB", exported(shop.mib, { to: "zabbix" }), shop.port);
    const plant = await keep(simulate(PLANT_RECORDING));
    await watch("PLANT-MIB", exported(PLANT_MIB, { to: "zabbix" }), plant.port);
  });

  after(async () => {
    for (const each of running.reverse()) await each.stop();
  });

  it("reads a service's numbers exactly, and drops NaN", async () => {
    await expectValue("STORE-MIB", "storeLoad", "0.25");
    await expectValue("STORE-MIB", "storeDebt", "-5000000000000");
    const items = await itemsOf("STORE-MIB");
    expect(items.filter(({ error }) => error)).to.deep.equal([]);
    expect(items.find(({ name }) => name === "storeUnknown").lastclock).to.equal("0");
    expect(items.filter(({ name }) => /(HC|Text)$/.test(name))).to.deep.equal([]);
  });

  it("keeps a problem for each resource, whatever the alarm's text", async () => {
    const odd = 'Zürich "a|b" {HOST.NAME}';
    const oddProblem = 'storeDiskFull Zürich "a\\x7cb" {HOST.NAME}: $1\\x0aZBXTRAP 127.0.0.1';
    store.raise("diskFull", { resource: "/var", text: "98% used" });
    store.raise("diskFull", { resource: "/var", text: "99% used" });
    store.raise("diskFull", { resource: odd, text: "$1\nZBXTRAP 127.0.0.1" });
    await expectProblems("STORE-MIB", [
      "Disaster: storeDiskFull /var: 98% used",
      `Disaster: ${oddProblem}`,
    ]);
    store.raise("diskFull", { resource: "/var", text: "80% used", severity: "minor" });
    await expectProblems("STORE-MIB", [
      "Average: storeDiskFull /var: 80% used",
      `Disaster: ${oddProblem}`,
    ]);
    store.clear("diskFull", { resource: odd });
    await expectProblems("STORE-MIB", ["Average: storeDiskFull /var: 80% used"]);
    store.clear("diskFull", { resource: "/var" });
    await expectProblems("STORE-MIB", []);
    await expectValue("STORE-MIB", "storeHeartbeat", "storeHeartbeat: storeAlarm");
    // The last test looks for the missing heartbeat.
    await storeAgent.close();
  });

  it("polls all of the example service, and draws a graph", async () => {
    const items = await polledItems("SHOP-MIB", { emptyRules: ["shopAlarmTable discovery"] });
    expect(items.shopBalance).to.include({ lastvalue: "19.5", units: "!euros" });
    expect(items["shopProductsStock [coffee]"].lastvalue).to.equal("39");
    expect(items["shopProductsSold [tea]"]).to.include({ lastvalue: "0", units: "!items/s" });
    expect(items).to.include.keys(
      "shopHttpRequestsTotal [/buy/coffee, 200]",
      "shopHttpRequestSecondsBucket [+Inf]",
    );
    const filter = { name: "shopProductsStock [coffee]" };
    const [{ graphid }] = await zabbix.call("graph.get", { hostids: hosts["SHOP-MIB"], filter });
    // Zabbix also draws an error as a picture, but one that is only a line high.
    const height = (await zabbix.drawGraph(graphid, 60)).readUInt32BE(20);
    expect(height).to.be.within(200, 500);
  });

  it("opens and closes the problems of the example service", async () => {
    for (const path of ["/buy/tea", "/buy/tea", "/buy/tea", "/outage", "/buy/tea"])
      await shop.visit(path);
    const lowStock = "Average: shopLowStock tea: products.stock is 9, below 10";
    await expectProblems("SHOP-MIB", ["Disaster: shopPaymentsDown: connection refused", lowStock]);
    for (const path of ["/outage", "/buy/coffee"]) await shop.visit(path);
    await expectProblems("SHOP-MIB", [lowStock]);
    await shop.visit("/restock/tea");
    await expectProblems("SHOP-MIB", []);
    const event = "shopRestocked: shopRestockedProduct=tea, shopRestockedItems=100";
    await expectValue("SHOP-MIB", "shopRestocked", event);
  });

  it("keeps items and their history through a second import", async () => {
    const balance = async () =>
      (await itemsOf("SHOP-MIB")).find(({ name }) => name === "shopBalance");
    const { itemid } = await balance();
    const history = () =>
      zabbix.call("history.get", { itemids: itemid, history: 0, sortfield: "clock", limit: 1 });
    const oldest = await history();
    await zabbix.import(exported(shop.mib, { to: "zabbix" }).replaceAll("Sales so", "Sums so"));
    expect(await balance()).to.include({ itemid, description: "Sums so far." });
    expect(await history())
      .to.deep.equal(oldest)
      .and.have.length(1);
  });

  it("scales and decodes each type, and names each row", async () => {
    const items = await polledItems("PLANT-MIB");
    const polled = Object.values(items).filter(({ type }) => type === SNMP_AGENT);
    const shown = polled.map(({ name, lastvalue, units }) =>
      `${name} ${lastvalue} ${units}`.trim(),
    );
    expect(shown).to.include.members([
      "plantHeat -12.5 !degrees { #ROW}",
      "plantFrequency 50 Hz",
      "plantUptime 123.5 s",
      "plantStored 5000000000 B",
      "plantRunning 2",
      `plantServiced ${Date.parse("2026-01-02T03:04:05+01:00") / 1000} unixtime`,
      "plantSite Zürich",
      "plantLamps red, green",
      "plantMac 02:00:00:00:01:0a",
      "pumpState [Süd] 1",
      "pumpState [{ $POLL.INTERVAL}] 2",
      "pumpState [Süd (3)] 2",
      "pumpName [01] 01",
      "pumpState [/users/{id}] 1",
      "peerInOctets [Süd, ipv4, 192.0.2.7, db] 0 Bps",
    ]);
  });

  it("pairs another module's notifications by their row", async () => {
    const send = (number, instance, index, ...more) =>
      sendPlantTrap(receiver.port, number, [`20.1.1.${instance}`, "i", index], ...more);
    await send(1, 1, 1, ["20.1.3.1", "i", 2], ["20.1.4.1", "i", 2]);
    // Some agents send a column with the instance 0.
    await send(1, 0, 2, ["20.1.3.0", "i", 2], ["20.1.4.0", "i", 1]);
    const second = "Warning: pumpDown 2: pumpIndex=2, pumpState=off, pumpSeverity=nonCritical";
    await expectProblems("PLANT-MIB", [
      "Disaster: pumpDown 1: pumpIndex=1, pumpState=off, pumpSeverity=critical",
      second,
    ]);
    await send(2, 1, 1, ["20.1.3.1", "i", 1]);
    await expectProblems("PLANT-MIB", [second]);
    await sendPlantTrap(receiver.port, 10, ["1.0", "i", 905], ["7.0", "s", "Zürich"]);
    await expectValue(
      "PLANT-MIB",
      "plantMajorHeat",
      "plantMajorHeat: plantHeat=90.5, plantSite=Zürich",
    );
  });

  it("also reads a trap in the form that Zabbix's Perl receiver writes", async () => {
    const line = (oid, value) => `  iso.${oid.slice(2).padEnd(28)} type=2  value=${value}\n`;
    appendFileSync(
      zabbix.trapFile,
      "03:04:05 2026/01/02 ZBXTRAP 127.0.0.1\nVARBINDS:\n" +
        line("1.3.6.1.6.3.1.1.4.1.0", `OID: iso.${PLANT.slice(2)}.0.2`) +
        line(`${PLANT}.20.1.1.2`, "INTEGER: 2"),
    );
    await expectProblems("PLANT-MIB", []);
  });

  describe("for a simulated module", () => {
    before(async () => {
      const disable = (module) => zabbix.call("host.update", { hostid: hosts[module], status: 1 });
      for (const module of ["SHOP-MIB", "PLANT-MIB"]) await disable(module);
      for (const { module, path } of SIMULATED_MODULES) {
        const { port } = await keep(simulate(module, path));
        await watch(module, exported(module, { to: "zabbix" }, path), port);
      }
    });

    for (const { module } of SIMULATED_MODULES) {
      it(`gets every value of ${module}`, async () => {
        // A simulated device is healthy, so it has no alarms.
        const emptyRules = ["upsAlarmTable discovery", "upsmgEnvironExtAlarmTable discovery"];
        expect(Object.keys(await polledItems(module, { emptyRules }))).to.have.length.above(10);
        await zabbix.call("host.update", { hostid: hosts[module], status: 1 });
      });
    }
  });

  describe("when a service has stopped", () => {
    it("opens a problem for the missing heartbeat", () =>
      expectProblems("STORE-MIB", ["High: storeHeartbeat is missing"]));
  });
});
