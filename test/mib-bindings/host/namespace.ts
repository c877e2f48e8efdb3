// A host of our own making: its interfaces and mounts change only when a test changes them.
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { afterTest } from "../../support/agents.js";
import { findTool, needs, root, scratchFolder } from "../../support/environment.js";
import { launch, netSnmpEnvironment, run } from "../../support/processes.js";

const UNSHARE = ["--user", "--map-root-user", "--net", "--mount"];
const SNMPD_CONFIG = "rocommunity public 127.0.0.1\nincludeAllDisks 10%";
export const SHIPPED = join(root, "mib-bindings", "mibs");
export const [OURS, THEIRS] = ["127.0.0.1:1161", "127.0.0.1:1163"];

export function needsNamespaces() {
  needs("unshare", "nsenter", "ip", "snmpd", "snmptrapd", "snmpbulkwalk");
  before(async function () {
    const { status, stderr } = await run("unshare", [...UNSHARE, "true"]);
    if (status === 0) return;
    if (process.env.MIBWRIGHT_NO_SKIP) throw new Error(stderr);
    this.skip();
  });
}

export async function newHost(setup) {
  const holder = launch("unshare", [...UNSHARE, "sh", "-c", "echo ready; exec cat"]);
  afterTest(() => holder.stop());
  await holder.printed(/ready/);
  const enter = [`--target=${holder.child.pid}`, "--preserve-credentials", "-U", "-n", "-m"];
  const env = {
    ...netSnmpEnvironment(),
    PATH: `${process.env.PATH}:/usr/sbin:/sbin`,
    // Under a made-up /proc, a Node with shared libraries cannot tell where it lies.
    LD_ORIGIN_PATH: dirname(process.execPath),
  };

  const start = async (ready, program, ...args) => {
    const running = launch("nsenter", [...enter, findTool(program) ?? program, ...args], { env });
    afterTest(() => running.stop("SIGKILL"));
    await running.printed(ready);
    return running;
  };
  const startDaemon = (name, config, address) => {
    const file = join(scratchFolder(), "conf");
    writeFileSync(file, `${config}\n`);
    return start(/NET-SNMP version/, name, "-f", "-Lo", "-C", "-c", file, ...address);
  };
  const attempt = (script) => run("nsenter", [...enter, "sh", "-ec", script], { env });
  const sh = async (script) => {
    const { status, stdout, stderr } = await attempt(script);
    expect(status, `${script}\n${stderr}`).to.equal(0);
    return stdout;
  };

  await sh(`ip link set lo up\n${setup}`);
  const fixture = fileURLToPath(new URL("fixtures/agent.js", import.meta.url));
  return {
    sh,
    attempt,
    start,
    startAgent: (...groups) => start(/started/, process.execPath, fixture, ...groups),
    /** `mibwright serve`, with a community that may write. */
    startServe(...flags) {
      const config = join(scratchFolder(), "agent.json");
      const communities = [{ name: "public" }, { name: "private", write: "all" }];
      writeFileSync(config, JSON.stringify({ communities }));
      const main = join(root, "dist", "cli", "main.js");
      return start(/listening/, process.execPath, main, "serve", "--config", config, ...flags);
    },
    startSnmpd: () => startDaemon("snmpd", SNMPD_CONFIG, [`udp:${THEIRS}`]),
    startTrapd: () =>
      startDaemon("snmptrapd", "disableAuthorization yes", ["-Onq", "-n", "udp:127.0.0.1:1162"]),
    /** Values as net-snmp prints them, by object and then by index. */
    async walkByName(subtree, address = OURS) {
      const flags = `-v2c -c public -OsbqtU -t 20 -M ${SHIPPED} -m ALL`;
      const objects = {};
      for (const [, name, index, value] of (
        await sh(`snmpbulkwalk ${flags} ${address} ${subtree}`)
      ).matchAll(/^([a-z]\w+)\.([\d.]+) (?!No )"?(.*?)"?$/gm)) {
        (objects[name] ??= {})[index] = value;
      }
      return objects;
    },
    /** Values as net-snmp prints them, by what follows `root` in their OIDs. */
    async walk(root, address = OURS) {
      const text = await sh(`snmpbulkwalk -v2c -c public -Onqt -t 5 ${address} ${root}`);
      const lines = text.matchAll(/^\.([\d.]+) (?!No )(.*)$/gm);
      return Object.fromEntries(
        [...lines].map(([, oid, value]) => [oid.slice(root.length + 1), value]),
      );
    },
  };
}

/** The values of some columns of a walked table. */
export const columns = (table, wanted) =>
  Object.fromEntries(Object.entries(table).filter(([key]) => wanted.includes(parseInt(key))));
