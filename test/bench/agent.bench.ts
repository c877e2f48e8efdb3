// Replies a second, beside snmpd, node-net-snmp and a bare echo. `--chart` redraws the README's chart.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/environment.js";
import { barChart } from "./support/chart.js";
import { IN_FLIGHT, load, median } from "./support/load.js";
import { ask, startNodePeer, startSnmpd } from "./support/peers.js";
import { bulkFromRandomRows, bulkFromTop, echoed, getUptime, getUptimeV3 } from "./support/work.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 21);
const WARM_UP_ROUNDS = 4;
const ROUND_MS = 250;

/** Takes the contestants in turn, round after round, so that the machine's moods fall on all alike. */
async function contest(title, contestants) {
  const rounds = Object.fromEntries(Object.keys(contestants).map((name) => [name, []]));
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [name, [peer, work]] of Object.entries(contestants)) {
      const result = await load(peer, work, ROUND_MS);
      if (round >= 0) rounds[name].push(result);
    }
  }
  console.log(`${title}\n${"".padEnd(16)}replies/s  p50 µs  p99 µs  peer busy  generator busy`);
  const rates = {};
  for (const [name, results] of Object.entries(rounds)) {
    const of = (key) => median(results.map((result) => result[key]));
    const percent = (key) => `${Math.round(of(key) * 100)}%`;
    rates[name] = of("rate");
    const cells = [
      [Math.round(of("rate")), 9],
      [of("p50"), 8],
      [of("p99"), 8],
      [percent("peerBusy"), 11],
      [percent("generatorBusy"), 16],
    ];
    console.log(
      `  ${name.padEnd(14)}${cells.map(([cell, width]) => String(cell).padStart(width)).join("")}`,
    );
  }
  const [ours, ...others] = Object.keys(rounds);
  for (const other of others) {
    const ratios = rounds[ours].map(({ rate }, round) => rate / rounds[other][round].rate);
    const [least, middle, most] = [Math.min(...ratios), median(ratios), Math.max(...ratios)].map(
      (ratio) => ratio.toFixed(2),
    );
    console.log(`  ${ours} / ${other}: ${middle} (rounds from ${least} to ${most})`);
  }
  console.log();
  return rates;
}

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
