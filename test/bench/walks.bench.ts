// What 100 saved walks cost to read when they have names, beside the same walks with numbers.
import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { findTool, root, scratchFolder } from "../support/environment.js";
import { cliPath, netSnmpEnvironment } from "../support/processes.js";
import { median } from "./support/load.js";
import { HOST, startSimulator } from "./support/simulators.js";

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const WALKS = 100;
const MODULES = ["SNMPv2-MIB", "IF-MIB", "IP-MIB", "HOST-RESOURCES-MIB"];
const WITH_MIBS = ["-M", join(root, "mib-bindings", "mibs"), "-m", MODULES.join(":")];
const SPELLINGS = {
  numbers: ["-m", "", "-On"],
  names: WITH_MIBS,
  "names without modules": [...WITH_MIBS, "-Os"],
};
const LAYOUTS = { "one folder": (at) => `${at}.txt`, "a folder each": (at) => `${at}/walk.txt` };
const TELLS_CPU =
  'data:text/javascript,process.on("exit",()=>console.log(JSON.stringify(process.cpuUsage())))';

async function walkOf(port, flags) {
  const args = ["-v2c", "-cpublic", ...flags, `${HOST}:${port}`, ".1.3.6.1.2.1"];
  const options = { env: netSnmpEnvironment(), encoding: "buffer" };
  return (await promisify(execFile)(findTool("snmpbulkwalk"), args, options)).stdout;
}

function folderOf(walk, pathOf) {
  const folder = scratchFolder();
  for (let at = 0; at < WALKS; at++) {
    const file = join(folder, pathOf(at));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, walk);
  }
  return folder;
}

/** Of the whole command, from a cold start. */
function cpuMsToCheck(folder) {
  const args = ["--import", TELLS_CPU, cliPath, "simulate", folder, "--check"];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  assert.match(stdout + stderr, new RegExp(`checked ${WALKS} sources`));
  assert.doesNotMatch(stderr, /skipped/);
  const { user, system } = JSON.parse(stdout.trim().split("\n").at(-1));
  return (user + system) / 1000;
}

export async function run() {
  const device = await startSimulator([...MODULES, "--rows", "2"]);
  const walks = await Promise.all(
    Object.values(SPELLINGS).map((flags) => walkOf(device.port, flags)),
  );
  await device.stop();
  const values = walks[0].toString().match(/^\.1/gm).length;
  console.log(
    `${WALKS} walks of ${values} values; CPU time of simulate --check, medians of ${ROUNDS} rounds`,
  );
  for (const [layout, pathOf] of Object.entries(LAYOUTS)) {
    const folders = walks.map((walk) => folderOf(walk, pathOf));
    const rounds = Array.from({ length: ROUNDS }, () => folders.map(cpuMsToCheck));
    console.log(`  In ${layout}`);
    for (const [at, spelling] of Object.keys(SPELLINGS).entries()) {
      const milliseconds = median(rounds.map((round) => round[at])).toFixed(0);
      const ratio = median(rounds.map((round) => round[at] / round[0])).toFixed(1);
      console.log(`    With ${spelling}: ${milliseconds} ms, ${ratio} times that with numbers`);
    }
  }
}
