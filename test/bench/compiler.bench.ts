import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { compileWholly, HARD_INPUTS } from "../codegen/hard-inputs.js";
import { SHOP } from "../codegen/helpers.js";
import { findTool, scratchFolder, shared } from "../support/environment.js";
import { cliPath, netSnmpEnvironment } from "../support/processes.js";
import { median } from "./support/load.js";

const FILES = 12_000;
const ROUNDS = 15;

function secondsOf(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/** The least of some runs, in seconds. */
const fastest = (work, runs = 5) =>
  Math.min(...Array.from({ length: runs }, () => secondsOf(work)));

function execute(program, args) {
  const { stdout } = spawnSync(program, args, {
    env: { ...process.env, ...netSnmpEnvironment() },
    maxBuffer: 2 ** 28,
  });
  if (!stdout?.length) throw new Error(`${program} printed nothing`);
}

const dump = (...args) =>
  execute(process.execPath, [cliPath, "dump", "--format", "identifiers", ...args]);

function allVendors() {
  const vendors = shared("mibs", "vendor");
  if (!existsSync(vendors) || !findTool("snmptranslate"))
    return console.log("all vendor folders: skipped as snmptranslate or the MIBs are missing");
  const folders = readdirSync(vendors).map((name) => join(vendors, name));
  const translate = () =>
    execute("snmptranslate", ["-M", folders.join(delimiter), "-m", "ALL", "-Pu", "-Tz"]);
  // They take turns, so that the machine's moods fall on both alike.
  const rounds = Array.from({ length: ROUNDS }, () => ({
    theirs: secondsOf(translate),
    ours: secondsOf(() => dump(...folders)),
  }));
  const [ours, theirs] = ["ours", "theirs"].map((side) => median(rounds.map((each) => each[side])));
  const ratio = median(rounds.map((each) => each.ours / each.theirs));
  console.log(
    `all vendor folders: ${ours.toFixed(2)} s, ${ratio.toFixed(2)} times snmptranslate's ${theirs.toFixed(2)} s`,
  );
}

/** No file is named after its module, so the start of each has to be read. */
function oneOfMany() {
  const folder = scratchFolder();
  writeFileSync(join(folder, "0.mib"), SHOP.replaceAll("SHOP-MIB", "OTHER-MIB"));
  for (let number = 1; number < FILES - 1; number++)
    linkSync(join(folder, "0.mib"), join(folder, `${number}.mib`));
  writeFileSync(join(folder, "wanted.mib"), SHOP);
  console.log(
    `one module of ${FILES} files: ${fastest(() => dump("SHOP-MIB", "--mib-path", folder)).toFixed(2)} s`,
  );
}

/** Four times the input takes four times as long if the work is linear, and sixteen if quadratic. */
function growth() {
  const ratios = Object.entries(HARD_INPUTS).map(([kind, make]) => {
    const [small, large] = [make(10_000), make(40_000)].map((text) =>
      fastest(() => compileWholly(text), 2),
    );
    return { kind, large, ratio: large / small };
  });
  for (const { kind, large, ratio } of ratios.sort((a, b) => b.ratio - a.ratio).slice(0, 3)) {
    console.log(
      `4 times as much of ${kind}: ${ratio.toFixed(1)} times as long (${large.toFixed(2)} s)`,
    );
  }
}

/** An export may take twice as long as `lint`. */
function exportBesideLint() {
  const vendors = shared("mibs", "vendor");
  if (!existsSync(vendors)) return console.log("export: skipped as the MIBs are missing");
  const largest = [join(vendors, "apc", "powernet.mib"), "-M", join(vendors, "rfc")];
  const time = (...args) =>
    secondsOf(() => execute(process.execPath, [cliPath, ...args, ...largest]));
  for (const to of ["zabbix", "snmp-exporter", "snmptt"]) {
    const ratios = Array.from({ length: 7 }, () => time("export", "--to", to) / time("lint"));
    console.log(`export of PowerNet-MIB to ${to}: ${median(ratios).toFixed(2)} times lint's time`);
  }
}

export async function run() {
  exportBesideLint();
  allVendors();
  oneOfMany();
  growth();
}
