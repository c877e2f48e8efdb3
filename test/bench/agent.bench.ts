// Replies a second, beside snmpd, node-net-snmp and a bare echo. `--chart` redraws the README's chart.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/environment.js";
import { barChart } from "./support/chart.js";
import { contest, ROUNDS } from "./support/contest.js";
import { IN_FLIGHT } from "./support/load.js";
import { ask, startNodePeer, startSnmpd } from "./support/peers.js";
import { bulkFromRandomRows, bulkFromTop, echoed, getUptime, getUptimeV3 } from "./support/work.js";

export async function run() {
  console.log(`${IN_FLIGHT} requests in flight; medians of ${ROUNDS} interleaved rounds\n`);
  const ours = await startNodePeer("mibwright", [10_000]);
  const theirs = await startNodePeer("node-net-snmp", [10_000]);
  const [snmpd, echo] = [await startSnmpd(), await startNodePeer("echo")];
  const batching = await startNodePeer("batching-echo");
  const chart = {};
  const charted = async (title, contestants) =>
    (chart[`${title}: replies a second`] = await contest(title, contestants));

  const get = getUptime();
  await charted("v2c GET of sysUpTime", {
    mibwright: [ours, get],
    snmpd: [snmpd, get],
    "node-net-snmp": [theirs, get],
    echo: [echo, echoed(get)],
    "batching echo": [batching, echoed(get)],
  });

  const bulk = bulkFromRandomRows(10_000);
  await charted("GETBULK of 25 from 10,000 rows (snmpd: its own ifTable)", {
    mibwright: [ours, bulk],
    snmpd: [snmpd, bulkFromTop()],
    "node-net-snmp": [theirs, bulk],
  });

  const v3 = async (peer) => [peer, await getUptimeV3((bytes) => ask(peer.port, bytes))];
  await charted("v3 GET, SHA-256 with AES-128", {
    mibwright: await v3(ours),
    snmpd: await v3(snmpd),
    "node-net-snmp": await v3(theirs),
  });
  await Promise.all([ours, theirs, snmpd, echo, batching].map((peer) => peer.stop()));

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
