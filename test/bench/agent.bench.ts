// Replies a second, beside snmpd, node-net-snmp and a bare echo. `--chart` redraws the docs' chart.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/environment.js";
import { barChart } from "./support/chart.js";
import { contest, ROUNDS } from "./support/contest.js";
import { IN_FLIGHT } from "./support/load.js";
import { addInterfaces, isInside, runInNamespaces } from "./support/namespace.js";
import { ask, startBaseline, startNodePeer, startSnmpd } from "./support/peers.js";
import { bulkFromRandomRows, echoed, getUptime, getUptimeV3 } from "./support/work.js";

const INTERFACES = 201;

export const run = () => runInNamespaces(import.meta.url);

async function measure() {
  addInterfaces(INTERFACES - 1);
  console.log(`${IN_FLIGHT} requests in flight; medians of ${ROUNDS} interleaved rounds\n`);
  const ours = await startNodePeer("mibwright", [INTERFACES]);
  const theirs = await startNodePeer("node-net-snmp", [INTERFACES]);
  const [snmpd, echo] = [await startSnmpd(), await startNodePeer("echo")];
  const batching = await startNodePeer("batching-echo");
  const baseline = await startBaseline([INTERFACES]);
  const chart = {};
  const charted = async (title, contestants, baselineWork = contestants.mibwright[1]) => {
    if (baseline) contestants.baseline = [baseline, baselineWork];
    const rates = await contest(title, contestants);
    delete rates.baseline;
    chart[`${title}: replies a second`] = rates;
  };

  const get = getUptime();
  await charted("v2c GET of sysUpTime", {
    mibwright: [ours, get],
    snmpd: [snmpd, get],
    "node-net-snmp": [theirs, get],
    echo: [echo, echoed(get)],
    "batching echo": [batching, echoed(get)],
  });

  const bulk = bulkFromRandomRows(INTERFACES);
  await charted(`GETBULK of 25 from an ifTable of ${INTERFACES} rows`, {
    mibwright: [ours, bulk],
    snmpd: [snmpd, bulk],
    "node-net-snmp": [theirs, bulk],
  });

  const v3 = async (peer) => [peer, await getUptimeV3((bytes) => ask(peer.port, bytes))];
  await charted(
    "v3 GET, SHA-256 with AES-128",
    {
      mibwright: await v3(ours),
      snmpd: await v3(snmpd),
      "node-net-snmp": await v3(theirs),
    },
    baseline && (await v3(baseline))[1],
  );
  await Promise.all([ours, theirs, snmpd, echo, batching, baseline].map((peer) => peer?.stop()));

  const [large, small] = [
    await startNodePeer("mibwright", [1_000_000]),
    await startNodePeer("mibwright", [100]),
  ];
  await contest("GETBULK of 25 by the size of the table", {
    "1,000,000 rows": [large, bulkFromRandomRows(1_000_000)],
    "100 rows": [small, bulkFromRandomRows(100)],
  });
  await Promise.all([large.stop(), small.stop()]);

  if (process.argv.includes("--chart"))
    writeFileSync(join(root, "docs", "benchmark.svg"), barChart(chart));
}

if (isInside) await measure();
