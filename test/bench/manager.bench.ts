// The commands and the typed client, beside net-snmp's tools and node-net-snmp.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import snmp from "net-snmp";
import { connect } from "../../dist/manager/index.js";
import { ifMib } from "../../dist/mib-bindings/index.js";
import { findTool, root, scratchFolder, shared } from "../support/environment.js";
import { cliPath, netSnmpEnvironment } from "../support/processes.js";
import { median } from "./support/load.js";
import { startNodePeer } from "./support/peers.js";
import { HOST, startSimulator } from "./support/simulators.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const WARM_UP_ROUNDS = 4;
const PORTS = 4000;
const IF_ENTRY = "1.3.6.1.2.1.2.2.1";
const MIBS = join(root, "mib-bindings", "mibs");
/** Recordings of snmpsim-data, with how many values each has at least. */
const DEVICES = {
  "netapp-fas3270": 19_000,
  "juniper-mx960-12-3r6-6": 87_000,
  "huawei-s12704": 650_000,
};

/** The 22 columns of ifTable, as `TAG|VALUE`. */
const cellsOf = (port) => [
  ...[`2|${port}`, `4|GigabitEthernet0/${port}`, "2|6", "2|1500", "66|1000000000"],
  ...[`4x|0200${port.toString(16).padStart(8, "0")}`, "2|1", "2|1", `67|${port * 100}`],
  ...Array.from({ length: 11 }, (_, at) => `65|${port * at * 7919}`),
  ...["66|0", "6|0.0"],
];

function recording() {
  const rows = Array.from({ length: PORTS }, (_, at) => cellsOf(at + 1));
  const lines = rows[0].flatMap((_, column) =>
    rows.map((cells, at) => `${IF_ENTRY}.${column + 1}.${at + 1}|${cells[column]}\n`),
  );
  const file = join(scratchFolder(), "switch.snmprec");
  writeFileSync(file, ["1.3.6.1.2.1.1.5.0|4|core\n", ...lines].join(""));
  return file;
}

/** The elapsed and CPU time of a whole command, whose output goes to a file. */
function timed(out, command) {
  const script = 'TIMEFORMAT="%3R %3U %3S"; time "$@" > "$0" 2>&1';
  const env = { ...process.env, ...netSnmpEnvironment() };
  const { status, stderr } = spawnSync("bash", ["-c", script, out, ...command], { env });
  assert.equal(status, 0, readFileSync(out, "utf8").slice(-500));
  const [elapsed, user, system] = String(stderr).split(" ").map(Number);
  return { ms: elapsed * 1000, cpuMs: (user + system) * 1000 };
}

async function compare(title, rounds, measureOurs, peer, measurePeer) {
  const all = [];
  while (all.length < rounds) all.push([await measureOurs(), await measurePeer()]);
  const figures = (key) => {
    const [ours, theirs] = [0, 1].map((at) => median(all.map((round) => round[at][key])));
    return `${ours.toFixed(0)} ms against ${theirs.toFixed(0)} ms, ${(ours / theirs).toFixed(2)} times`;
  };
  console.log(`${title}, against ${peer}\n  Elapsed: ${figures("ms")}\n  CPU: ${figures("cpuMs")}`);
}

/** `flags` are for snmpbulkwalk. */
async function walks(title, least, source, subtree, flags) {
  const device = await startSimulator([source]);
  const [folder, host] = [scratchFolder(), `${HOST}:${device.port}`];
  const [out, copy] = [join(folder, "out.txt"), join(folder, "copy.snmprec")];
  const ours = (name, ...args) => [process.execPath, cliPath, name, host, "-cpublic", ...args];
  const walking = (command, file) => () => {
    const time = timed(out, command);
    // Lines that are counted here would leave garbage, whose collection takes a core from the next run.
    assert.ok(parseInt(String(spawnSync("wc", ["-l", file]).stdout)) >= least);
    return time;
  };
  const theirs = ["-v2c", "-cpublic", "-Cr25", "-M", MIBS, ...flags, host, subtree];
  const bulkWalk = walking([findTool("snmpbulkwalk"), ...theirs], out);
  const walk = walking(ours("walk", subtree), out);
  const record = walking(ours("record", subtree, "--out", copy), copy);
  await compare(
    `walk of ${title}, of ${least} values or more`,
    ROUNDS,
    walk,
    "snmpbulkwalk -Cr25",
    bulkWalk,
  );
  await compare("record of the same", ROUNDS, record, "snmpbulkwalk -Cr25", bulkWalk);
  await device.stop();
}

async function commands() {
  const source = recording();
  await walks("an ifTable", 22 * PORTS, source, "ifTable", ["-mSNMPv2-MIB:IF-MIB"]);
  for (const [name, least] of Object.entries(DEVICES)) {
    const file = shared("recordings", `${name}.snmprec.bz2`);
    if (existsSync(file)) await walks(name, least, file, ".1", ["-mALL"]);
  }

  const [device, out] = [await startSimulator([source]), join(scratchFolder(), "out.txt")];
  const get = () =>
    timed(out, [process.execPath, cliPath, "get", `${HOST}:${device.port}`, "-cpublic", "sysName"]);
  const bareNode = () => timed(out, [process.execPath, "-e", "0"]);
  await compare("get of sysName", 3 * ROUNDS, get, "node -e 0", bareNode);
  await device.stop();
}

async function tables() {
  const agent = await startNodePeer("listed-table");
  const client = connect(`${HOST}:${agent.port}`, { community: "public" });
  const session = snmp.createSession(HOST, "public", { port: agent.port, version: snmp.Version2c });
  const reading = (read) => async () => {
    const [startedAt, cpuAtStart] = [performance.now(), process.cpuUsage()];
    const rows = await read();
    const [ms, { user, system }] = [performance.now() - startedAt, process.cpuUsage(cpuAtStart)];
    assert.equal(Object.keys(rows).length, 10_000);
    return { ms, cpuMs: (user + system) / 1000 };
  };
  const list = reading(() => client.use(ifMib).list("ifTable"));
  const table = reading(() => promisify(session.table).call(session, "1.3.6.1.2.1.2.2", 20));
  // A poller reads a table again and again, so both are measured once Node has optimized them.
  for (let left = WARM_UP_ROUNDS; left > 0; left--) await Promise.all([list(), table()]);
  await compare("list of 10,000 rows", ROUNDS, list, "node-net-snmp's table", table);
  session.close();
  await agent.stop();
}

export async function run() {
  console.log(`Medians of ${ROUNDS} rounds`);
  await commands();
  await tables();
}
