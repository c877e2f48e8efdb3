// The devices, services and trap receiver that exports are tried with.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { exportModules, loadMibs } from "mibwright/codegen";
import { root, scratchFolder, shared } from "../../support/environment.js";
import { newProject } from "../../support/pages.js";
import { freePort } from "../../support/ports.js";
import { launch, launchCli, netSnmpEnvironment, tool } from "../../support/processes.js";

const here = (name) => join(root, "test", "codegen", "export", name);

export const PLANT_MIB = here("PLANT-MIB.mib");
export const PLANT_RECORDING = here("plant.snmprec");
export const PLANT = "1.3.6.1.4.1.32473.9";

/** A module's name and its folder in `vendor/`, for a standard MIB and for each vendor. */
const VENDOR_MODULES = Object.entries({
  "UPS-MIB": "rfc",
  "A3COM-HUAWEI-CONFIG-MAN-MIB": "3com",
  "MG-SNMP-UPS-MIB": "apc",
  "CISCO-CDP-MIB": "cisco-cdp",
  "DELLEMC-OS10-CHASSIS-MIB": "dell",
  "EXTREME-MLAG-MIB": "extreme",
  "FORTINET-FORTIMAIL-MIB": "fortinet",
  "JUNIPER-MIB": "juniper",
  "MIKROTIK-MIB": "mikrotik",
  "UCD-SNMP-MIB": "net-snmp",
  "VMWARE-ENV-MIB": "vmware",
}).map(([module, vendor]) => ({
  module,
  path: [vendor, "rfc", "net-snmp"].map((folder) => shared("mibs", "vendor", folder)),
}));

export const SIMULATED_MODULES = [
  { module: "IF-MIB", path: [] },
  { module: "JTEC-MODULEMANAGEMENT-MIB", path: [] },
  ...VENDOR_MODULES,
];

export const exported = (source, options, path = []) =>
  exportModules(loadMibs([source], { path }), options).text;

export async function simulate(source, path = []) {
  const port = await freePort();
  const folders = path.flatMap((folder) => ["-M", folder]);
  const device = launchCli(["simulate", source, "--listen", `udp:127.0.0.1:${port}`, ...folders]);
  await device.printed(new RegExp(`:${port}`));
  return { port, stop: () => device.stop() };
}

/** Runs examples/http-service, with its notifications going to a port as v2c traps. */
export async function startShop(trapPort) {
  const folder = join(newProject(), "examples", "http-service");
  const [port, httpPort] = [await freePort(), await freePort()];
  const config = {
    listen: `udp:127.0.0.1:${port}`,
    communities: [{ name: "public" }],
    targets: [{ address: `udp:127.0.0.1:${trapPort}`, community: "public" }],
  };
  writeFileSync(join(folder, "snmp.yaml"), JSON.stringify(config));
  const args = ["--import", "tsx", join(folder, "server.ts"), httpPort];
  const service = launch(process.execPath, args, { cwd: root });
  await service.printed(/listening/);
  return {
    port,
    mib: join(folder, "SHOP-MIB.txt"),
    visit: async (path) => (await fetch(`http://127.0.0.1:${httpPort}${path}`)).text(),
    stop: () => service.stop("SIGKILL"),
  };
}

export async function startTrapd(configuration) {
  const file = join(scratchFolder(), "snmptrapd.conf");
  writeFileSync(file, configuration);
  const port = await freePort();
  const args = ["-f", "-Lo", "-n", "-C", "-c", file, `udp:127.0.0.1:${port}`];
  const trapd = launch("snmptrapd", args, { env: netSnmpEnvironment() });
  await trapd.printed(/NET-SNMP version/);
  return { port, stop: () => trapd.stop() };
}

/** Starts snmptrapd with the two files that the guide gives for Zabbix. */
export function startZabbixReceiver(trapFile) {
  const guide = readFileSync(join(root, "docs", "monitoring.md"), "utf8");
  const fileNamed = (name) => new RegExp(`^# ${name}\\n[^]*?(?=^\`\`\`)`, "m").exec(guide)[0];
  const script = join(scratchFolder(), "zabbix-trap.sh");
  writeFileSync(script, fileNamed("zabbix-trap.sh"));
  return startTrapd(
    fileNamed("snmptrapd.conf")
      .replace("/etc/snmp/zabbix-trap.sh", script)
      .replace("/var/log/snmptrap.log", trapFile),
  );
}

/** Sends one of PLANT-MIB's notifications. A varbind is `[arcs, type, value]`. */
export function sendPlantTrap(port, number, ...varbinds) {
  const values = varbinds.flatMap(([arcs, type, value]) => [`${PLANT}.${arcs}`, type, value]);
  const target = ["-v2c", "-c", "public", `127.0.0.1:${port}`, "0"];
  return tool("snmptrap", [...target, `${PLANT}.0.${number}`, ...values]);
}
