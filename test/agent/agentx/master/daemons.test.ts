// Debian's keepalived and lldpd as subagents, each in a network namespace with a link of its own.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { afterTest } from "../../../support/agents.js";
import { findTool, needs, scratchFolder } from "../../../support/environment.js";
import { launch, netSnmpEnvironment, run, until } from "../../../support/processes.js";
import { Snmpd } from "../masters.js";
import { startMaster } from "./subagents.js";

const NAMESPACES = ["--net", "--mount", "--pid", "--fork", "--kill-child"];
/** The shell stays process 1, since lldpd drops its privileges and would then outlive unshare. */
const SET_UP = `
  mount -t tmpfs tmpfs /run
  mount -t sysfs sysfs /sys
  ip link add lan address 02:00:00:00:00:01 type veth peer name wan address 02:00:00:00:00:02
  ip address add 192.0.2.1/24 dev lan
  for link in lo lan wan; do ip link set $link up; done
  "$@" & wait`;

function daemon(program, args) {
  const command = [...NAMESPACES, "sh", "-ec", SET_UP, "sh", findTool(program), ...args];
  const running = launch("unshare", command, { env: netSnmpEnvironment() });
  afterTest(() => running.stop("SIGKILL"));
}

function keepalived({ address }) {
  const file = join(scratchFolder(), "keepalived.conf");
  writeFileSync(
    file,
    `global_defs {
      enable_snmp_rfcv2
      enable_snmp_vrrp
      snmp_socket unix:${address}
    }
    vrrp_instance one {
      interface lan
      virtual_router_id 7
      virtual_ipaddress {
        192.0.2.7/24
      }
    }\n`,
  );
  daemon("keepalived", ["--dont-fork", "--log-console", "--no-syslog", "--vrrp", "-f", file]);
}

const lldpd = ({ address }) => daemon("lldpd", ["-d", "-X", address]);

async function oidsOf({ port }, program, root) {
  const lines = await Snmpd.prototype.ask.call({ port }, program, [root]);
  return lines.filter((line) => /^\.1\S+ = (?!No )/.test(line)).map((line) => line.split(" ")[0]);
}

describe("the AgentX master of Debian's daemons", () => {
  needs("keepalived", "lldpd", "snmpd", "snmpbulkwalk", "unshare", "ip");
  before(async function () {
    const isAllowed = (await run("unshare", [...NAMESPACES, "true"])).status === 0;
    if (!isAllowed && !process.env.MIBWRIGHT_NO_SKIP) this.skip();
  });

  // Each with the tables that must be there: vrrpAssoIpAddrTable, vrrpInstanceTable, lldpRemTable.
  for (const [start, tables] of [
    [keepalived, { "1.3.6.1.2.1.68": ".1.4.", "1.3.6.1.4.1.9586": ".100.5.2.3." }],
    [lldpd, { "1.0.8802.1.1.2": ".1.4.1." }],
  ]) {
    it(`shows every object of ${start.name} that snmpd shows`, async () => {
      const [ours, snmpd] = [await startMaster(), await Snmpd.start()];
      for (const master of [ours, snmpd]) start(master);
      // The index of lldpRemTable has a time and a serial number, so only columns are compared.
      const columns = (oids) =>
        oids.map((oid) => oid.replace(/^(\.1\.0\.8802\.1\.1\.2\.1\.[45](?:\.\d+){3}).*/, "$1"));
      for (const [root, table] of Object.entries(tables)) {
        for (const program of ["snmpwalk", "snmpbulkwalk"]) {
          let expected, found;
          await until(
            async () => {
              expected = columns(await oidsOf(snmpd, "snmpwalk", root));
              found = columns(await oidsOf(ours.agent, program, root));
              const isReady = expected.some((oid) => oid.startsWith(`.${root}${table}`));
              return isReady && found.join() === expected.join();
            },
            () => `${program} to show ${expected.filter((oid) => !found.includes(oid))}`,
          );
        }
      }
      expect(ours.problems).to.eql([]);
    });
  }
});
