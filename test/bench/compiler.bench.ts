import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readdirSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { loadMibs } from "mibwright/codegen";
import { compileWholly, HARD_INPUTS } from "../codegen/hard-inputs.js";
import { SHOP } from "../codegen/helpers.js";
import { findTool, scratchFolder, shared } from "../support/environment.js";
import { cliPath, netSnmpEnvironment } from "../support/processes.js";
import { median } from "./support/load.js";

const FILES = 12_000;
const ROUNDS = 7;
const VENDORS = shared("mibs", "vendor");
/** Every vendor's modules import from these. */
const COMMON_FOLDERS = ["rfc", "net-snmp"].map((name) => join(VENDORS, name));
const POWERNET = join(VENDORS, "apc", "powernet.mib");

function secondsOf(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/** The least of some runs, in seconds. */
const fastest = (work, runs = 5) =>
  Math.min(...Array.from({ length: runs }, () => secondsOf(work)));

function execute(program, args, env = {}) {
  const { stdout } = spawnSync(program, args, {
    env: { ...process.env, ...netSnmpEnvironment(), ...env },
    maxBuffer: 2 ** 28,
  });
  if (!stdout?.length) throw new Error(`${program} printed nothing`);
}

const dump = (...args) =>
  execute(process.execPath, [cliPath, "dump", "--format", "identifiers", ...args]);

/** The two take turns, so that other load on the machine slows both alike. */
function compare(title, ours, peer, theirs, target) {
  const rounds = Array.from({ length: ROUNDS }, () => ({
    theirs: secondsOf(theirs),
    ours: secondsOf(ours),
  }));
  const seconds = (side) => median(rounds.map((each) => each[side])).toFixed(2);
  const ratio = median(rounds.map((each) => each.ours / each.theirs)).toFixed(2);
  console.log(
    `${title}: ${seconds("ours")} s, ${ratio} times ${peer}'s ${seconds("theirs")} s (target: ${target})`,
  );
}

function generateBesideSmidump() {
  if (!existsSync(VENDORS) || !findTool("smidump"))
    return console.log("generate: skipped for want of smidump or the MIBs");
  const path = COMMON_FOLDERS.join(delimiter);
  const generate = () =>
    execute(process.execPath, [cliPath, "generate", POWERNET, "-M", path, "-o", scratchFolder()]);
  const smidump = () => execute("smidump", ["-k", "-f", "python", POWERNET], { SMIPATH: path });
  compare("generate from PowerNet-MIB", generate, "smidump", smidump, 1);
}

function loadBesideSnmptranslate() {
  if (!existsSync(VENDORS) || !findTool("snmptranslate"))
    return console.log("vendor folders: skipped for want of snmptranslate or the MIBs");
  const load = (title, folders, searched, modules) => {
    const path = [...new Set([...folders, ...searched])].join(delimiter);
    const translate = () => execute("snmptranslate", ["-M", path, "-m", modules, "-Pu", "-Tz"]);
    compare(title, () => dump(...folders, "-M", path), "snmptranslate", translate, 1.5);
  };
  const folders = readdirSync(VENDORS).map((name) => join(VENDORS, name));
  for (const folder of folders) {
    // With ALL, snmptranslate would also load every module of the folders that are only searched.
    const { requested } = loadMibs(folder, { path: COMMON_FOLDERS, descriptions: false });
    const modules = requested.map(({ name }) => name).join(delimiter);
    load(`the folder ${basename(folder)}`, [folder], COMMON_FOLDERS, modules);
  }
  load("all vendor folders", folders, [], "ALL");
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
  if (!existsSync(VENDORS)) return console.log("export: skipped as the MIBs are missing");
  const largest = [POWERNET, "-M", join(VENDORS, "rfc")];
  const time = (...args) =>
    secondsOf(() => execute(process.execPath, [cliPath, ...args, ...largest]));
  for (const to of ["zabbix", "snmp-exporter", "snmptt"]) {
    const ratios = Array.from({ length: 7 }, () => time("export", "--to", to) / time("lint"));
    console.log(`export of PowerNet-MIB to ${to}: ${median(ratios).toFixed(2)} times lint's time`);
  }
}

export async function run() {
  generateBesideSmidump();
  loadBesideSnmptranslate();
  exportBesideLint();
  oneOfMany();
  growth();
}
