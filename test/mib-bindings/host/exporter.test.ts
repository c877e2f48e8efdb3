import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { afterTest } from "../../support/agents.js";
import { needs, root, scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, launchCli, netSnmpEnvironment, run, until } from "../../support/processes.js";

const GENERATOR = `
modules:
  if_mib:
    walk: [sysUpTime, interfaces, ifXTable]
    lookups:
      - { source_indexes: [ifIndex], lookup: ifName }
`;

/** The exporter's configuration, made by its own generator from the modules that ship. */
async function generateConfig() {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "generator.yml"), GENERATOR);
  const env = { ...netSnmpEnvironment(), MIBDIRS: join(root, "mib-bindings", "mibs") };
  const { status, stderr } = await run("prometheus-snmp-generator", ["generate"], { cwd, env });
  expect(status, stderr).to.equal(0);
  return join(cwd, "snmp.yml");
}

describe("Prometheus's snmp_exporter", () => {
  needs("prometheus-snmp-exporter", "prometheus-snmp-generator");

  it("scrapes IF-MIB from mibwright serve", async () => {
    const kernel = (name, file) => Number(readFileSync(`/sys/class/net/${name}/${file}`, "utf8"));
    const octetsBefore = kernel("lo", "statistics/rx_bytes");
    const agent = launchCli(["serve", "--listen", "udp:127.0.0.1:0"]);
    afterTest(() => agent.stop());
    const address = `127.0.0.1:${await freePort()}`;
    const flags = [`--config.file=${await generateConfig()}`, `--web.listen-address=${address}`];
    const exporter = launch("prometheus-snmp-exporter", flags);
    afterTest(() => exporter.stop());
    const [, target] = await agent.printed(/udp:(127\.0\.0\.1:[1-9]\d*)/);

    const url = `http://${address}/snmp?module=if_mib&target=${target}`;
    const response = await until(() => fetch(url).catch(() => undefined));
    const text = await response.text();
    expect(response.status, text).to.equal(200);
    const metrics = new Map(text.split("\n").map((line) => line.split(/ (?=\S+$)/)));
    const of = (column, name) => {
      const labels = `ifIndex="${kernel(name, "ifindex")}",ifName="${name}"`;
      return Number(metrics.get(`${column}{${labels}}`));
    };

    const entries = readdirSync("/sys/class/net", { withFileTypes: true });
    const names = entries.filter((entry) => !entry.isFile()).map(({ name }) => name);
    expect(metrics.get("ifNumber")).to.equal(String(names.length));
    for (const name of names) {
      expect(of("ifMtu", name), name).to.equal(kernel(name, "mtu"));
      expect(of("ifAdminStatus", name), name).to.equal(kernel(name, "flags") & 1 ? 1 : 2);
    }
    expect(text).to.include("# TYPE ifHCInOctets counter");
    expect(of("ifHCInOctets", "lo")).to.be.within(
      octetsBefore,
      kernel("lo", "statistics/rx_bytes"),
    );
  });
});
