// Exported modules in Debian's snmp_exporter.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { serveMetrics } from "mibwright/metrics";
import { Counter, Gauge, Histogram, Registry, Summary } from "prom-client";
import { afterTest, newAgent } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch } from "../../support/processes.js";
import {
  exported,
  PLANT_MIB,
  PLANT_RECORDING,
  simulate,
  SIMULATED_MODULES,
  startShop,
} from "./support.js";

async function untilTestEnds(starting) {
  const running = await starting;
  afterTest(() => running.stop());
  return running;
}

/** Resolves to the lines of a scrape, without the exporter's own. It fails on a duplicate series. */
async function scrape(mib, port, path) {
  const text = exported(mib, { to: "snmp-exporter", legacy: true }, path);
  const file = join(scratchFolder(), "snmp.yml");
  writeFileSync(file, text);
  const address = `127.0.0.1:${await freePort()}`;
  const args = [`--config.file=${file}`, `--web.listen-address=${address}`];
  await (await untilTestEnds(launch("prometheus-snmp-exporter", args))).printed(/Listening on/);
  const module = /^\w+/.exec(text)[0];
  const response = await fetch(`http://${address}/snmp?module=${module}&target=127.0.0.1:${port}`);
  const body = await response.text();
  expect(response.status, body).to.equal(200);
  return body.split("\n").filter((line) => line && !/^# HELP|snmp_scrape/.test(line));
}

/** The value of each series, under a name that is the same for `a_b` and `shopAB`. */
function seriesIn(lines) {
  const samples = lines.flatMap((line) => [
    ...line.matchAll(/^(?:shop)?(\w+)(?:\{(.*)\})? (\S+)$/g),
  ]);
  return Object.fromEntries(
    samples.map(([, name, labels = "", value]) => [
      `${name.toLowerCase().replace(/_|quantile$/g, "")}{${labels.split(",").sort()}}`,
      Number(value),
    ]),
  );
}

describe("exported modules in snmp_exporter", () => {
  needs("shared", "prometheus-snmp-exporter");

  it("gives the very series that a registry has", async () => {
    const registry = new Registry();
    const about = (name, ...labelNames) => ({
      name,
      help: "A\nb $1",
      labelNames,
      registers: [registry],
    });
    new Gauge(about("load")).set(0.25);
    new Gauge(about("debt_bytes")).set(-5e12);
    new Counter(about("busy_seconds_total")).inc(1.25);
    const requests = new Counter(about("requests_total", "route", "method", "city"));
    requests.inc({ route: "/long".repeat(20), method: "GET", city: "Zürich" }, 7);
    requests.inc({ route: "/", method: "", city: "Bern" }, 2);
    new Histogram({ ...about("wait_seconds", "queue"), buckets: [0.1, 1] }).observe(
      { queue: "a" },
      0.5,
    );
    new Summary({ ...about("size"), percentiles: [0.5] }).observe(3.5);
    const { agent } = newAgent();
    const file = join(scratchFolder(), "SHOP-MIB.txt");
    await serveMetrics(agent, registry, { oid: "1.3.6.1.4.1.32473.7", file });
    await agent.start();

    const lines = await scrape(file, agent.port);
    const own = seriesIn((await registry.metrics()).split("\n"));
    expect(seriesIn(lines)).to.deep.equal({ ...own, "served{}": 6 });
    expect(lines).to.include.members([
      "# TYPE shopDebtBytes gauge",
      "# TYPE shopRequestsTotal counter",
    ]);
  });

  it("shows the example service with its alarm", async () => {
    const shop = await untilTestEnds(startShop(await freePort()));
    for (const path of ["/buy/tea", "/outage", "/buy/tea"]) await shop.visit(path);
    expect(await scrape(shop.mib, shop.port)).to.include.members([
      "shopBalance 19.5",
      'shopMode{shopMode="open"} 1',
      'shopProductsStock{name="tea"} 11',
      'shopHttpRequestsTotal{route="/buy/tea",status="502"} 1',
      'shopAlarmSeverity{alarm="paymentsDown",resource="",shopAlarmIndex="1",shopAlarmSeverity="critical"} 1',
    ]);
  });

  it("scales each type, decodes each index, and makes no series of text", async () => {
    const { port } = await untilTestEnds(simulate(PLANT_RECORDING));
    const lines = await scrape(PLANT_MIB, port);
    expect(lines).to.include.members([
      "plantHeat -12.5",
      "plantFrequency 50",
      "plantUptime 123.5",
      "# TYPE plantStored gauge",
      "plantRunning 0",
      "plantServiced 1.767319445e+09",
      'plantLamps{plantLamps="green"} 1',
      'plantLamps{plantLamps="amber"} 0',
      'pumpState{pumpIndex="3",pumpName="Süd",pumpState="off"} 1',
      'peerInOctets{peerAddress="192.0.2.7",peerRole="db",pumpIndex="1",pumpName="Süd"} 700',
    ]);
    expect(lines.join()).to.not.include("plantSite");
  });

  for (const { module, path } of SIMULATED_MODULES) {
    it(`scrapes a simulated ${module}`, async () => {
      const { port } = await untilTestEnds(simulate(module, path));
      expect(await scrape(module, port, path)).to.have.length.above(10);
    });
  }
});
