// The host beside snmpd: GETBULK of what monitors poll, then walks of 5,000 processes and 50,000
// sockets, and of a tenth of each. HOST_SCALE=0.1 makes the walks smaller, and 0 skips them.
// It needs `unshare`, `ip` and room for so many processes.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { launch, tool, until } from "../support/processes.js";
import { contest } from "./support/contest.js";
import { addInterfaces, isInside, runInNamespaces } from "./support/namespace.js";
import { startNodePeer, startSnmpd } from "./support/peers.js";
import { bulkWithin } from "./support/work.js";

const SCALE = Number(process.env.HOST_SCALE ?? 1);
const TABLES = [
  ["hrSWRunTable", "1.3.6.1.2.1.25.4.2", "processes", 7],
  ["tcpConnectionTable", "1.3.6.1.2.1.6.19", "sockets", 2],
];
/** One process may hold only so many files. */
const SOCKETS_PER_PROCESS = 10_000;

async function gather({ processes, sockets }) {
  const script = fileURLToPath(new URL("peers/crowd.js", import.meta.url));
  const count = Math.ceil(sockets / SOCKETS_PER_PROCESS);
  const share = [processes, sockets].map((all) => String(Math.ceil(all / count)));
  const crowd = Array.from({ length: count }, () => launch(process.execPath, [script, ...share]));
  await until(
    () => crowd.every(({ stdout }) => stdout),
    () => crowd[0].stderr,
    300_000,
  );
  return () => Promise.all(crowd.map(({ child, ended }) => child.stdin.end() && ended));
}

function cpuSeconds({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

async function longestPause({ child }) {
  child.send("report");
  return (await once(child, "message"))[0];
}

/** By an agent that has just started, so that its first reading counts. */
async function walk(start, root, least) {
  const peer = await start();
  if (peer.child.send) await longestPause(peer);
  const [startedAt, cpuBefore] = [performance.now(), cpuSeconds(peer)];
  const flags = ["-v2c", "-cpublic", "-Cr25", "-Oqv", "-t120", "-r0"];
  const { stdout, stderr } = await tool("snmpbulkwalk", [...flags, `127.0.0.1:${peer.port}`, root]);
  const seconds = (performance.now() - startedAt) / 1000;
  const cpu = cpuSeconds(peer) - cpuBefore;
  const pause = peer.child.send && (await longestPause(peer));
  await peer.stop();
  assert.ok(stdout.split("\n").length > least, `${peer.name} gave too little: ${stderr}`);
  return { seconds, cpu, pause };
}

const UCD = "1.3.6.1.4.1.2021";
const IF_ENTRY = "1.3.6.1.2.1.2.2.1";
const POLLS = {
  "GETBULK of 20 memory values": bulkWithin(`${UCD}.4`, [`${UCD}.4`], 20),
  "GETBULK of 15 values each of memory, laTable and systemStats": bulkWithin(
    UCD,
    [`${UCD}.4`, `${UCD}.10`, `${UCD}.11`],
    15,
  ),
  "GETBULK of 10 rows of ifDescr, ifOperStatus, ifInOctets and ifOutOctets": bulkWithin(
    IF_ENTRY,
    [2, 8, 10, 16].map((column) => `${IF_ENTRY}.${column}`),
    10,
  ),
};

async function measurePolls() {
  addInterfaces(24);
  const [ours, snmpd] = [await startNodePeer("host"), await startSnmpd()];
  for (const [title, work] of Object.entries(POLLS)) {
    await contest(title, { mibwright: [ours, work], snmpd: [snmpd, work] });
  }
  await Promise.all([ours.stop(), snmpd.stop()]);
}

async function measureWalks() {
  const smaller = {};
  for (const share of [SCALE / 10, SCALE]) {
    const sizes = { processes: Math.round(5000 * share), sockets: Math.round(50_000 * share) };
    const disperse = await gather(sizes);
    for (const [table, root, things, columns] of TABLES) {
      const least = sizes[things] * columns;
      const ours = await walk(() => startNodePeer("host", [], { ipc: true }), root, least);
      const theirs = await walk(startSnmpd, root, least);
      const growth =
        smaller[table] && `; ${(ours.cpu / smaller[table]).toFixed(1)} times the CPU of a tenth`;
      smaller[table] = ours.cpu;
      console.log(
        `${table} with ${sizes[things]} ${things}: ${ours.seconds.toFixed(2)} s, ` +
          `${(ours.seconds / theirs.seconds).toFixed(2)} times snmpd's ${theirs.seconds.toFixed(2)} s; ` +
          `CPU ${ours.cpu.toFixed(2)} s to its ${theirs.cpu.toFixed(2)} s; ` +
          `longest pause ${ours.pause.clock.toFixed(1)} ms, and ${ours.pause.work.toFixed(1)} ms by CPU time${growth ?? ""}`,
      );
    }
    await disperse();
  }
}

export const run = () => runInNamespaces(import.meta.url);

if (isInside) {
  await measurePolls();
  if (SCALE > 0) await measureWalks();
}
