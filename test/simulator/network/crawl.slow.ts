// The example campus, as SNMP::Info and snmptrapd see it.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { afterTest } from "../../support/agents.js";
import { needs, root, scratchFolder, shared } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { cliPath, launch, netSnmpEnvironment, run } from "../../support/processes.js";
import { asked, ownNetwork, saved, snmptrapd } from "../device/devices.js";

const CAMPUS = join(root, "examples", "campus");
const MIBS = ["rfc", "net-snmp", "cisco-cdp"].map((name) => shared("mibs", "vendor", name));

/** On two threads, so that half of the links cross from one to the other. */
async function startCampus() {
  const [network, port, receiver] = [ownNetwork(), await freePort(), await snmptrapd()];
  const folder = scratchFolder();
  cpSync(CAMPUS, folder, { recursive: true });
  const targets = `targets: [{ address: "${receiver.address}", community: public }]\n`;
  const lab = saved("lab.yaml", readFileSync(join(CAMPUS, "lab.yaml"), "utf8") + targets, folder);
  const flags = ["--listen", `udp:${network}.1:${port}`, "--threads", "2", "--writable"];
  const running = launch(process.execPath, [cliPath, "simulate", lab, ...flags]);
  afterTest(() => running.stop());
  await running.printed(/listening/);
  await receiver.lines(58);

  async function crawl(protocol) {
    const script = join(import.meta.dirname, "crawl.pl");
    const { status, stdout, stderr } = await run(
      "perl",
      [script, protocol, `${network}.1`, String(port), ...MIBS],
      { env: netSnmpEnvironment() },
    );
    expect(status, stderr).to.equal(0);
    return JSON.parse(stdout);
  }
  return { network, port, receiver, crawl };
}

/** Each link once from each end, as `name:port > name:port`. CDP names a port by its ifDescr. */
const linksIn = (devices) =>
  Object.values(devices)
    .flatMap(({ name, neighbours }) =>
      neighbours.map(({ port, address, remotePort }) => {
        const remote = devices[address];
        return `${name}:${port} > ${remote.name}:${remote.descriptions[remotePort] ?? remotePort}`;
      }),
    )
    .sort();

const reversed = (link) => link.split(" > ").reverse().join(" > ");

describe("the example campus", () => {
  needs("perl", "snmptrapd", "snmpset", "shared");

  it("is crawled from one address, by LLDP alone and by CDP alone", async () => {
    const { crawl } = await startCampus();
    const [devices, byCdp] = [await crawl("lldp"), await crawl("cdp")];
    for (const key of ["name", "serial", "chassis"])
      expect(new Set(Object.values(devices).map((each) => each[key])).size, key).to.equal(58);
    const links = linksIn(devices);
    expect(links).to.have.length(2 * 114);
    expect(links.map(reversed).sort()).to.deep.equal(links);
    expect(linksIn(byCdp)).to.deep.equal(links);

    for (const { neighbours, forwarding, up } of Object.values(devices)) {
      for (const { port, address, remotePort, id } of neighbours) {
        expect(id).to.equal(devices[address].chassis);
        expect(up[port]).to.equal("up");
        expect(forwarding[devices[address].macs[remotePort]]).to.equal(port);
      }
    }
  });

  it("loses a link that is shut, in the crawl and at snmptrapd alike", async () => {
    const { network, port, receiver, crawl } = await startCampus();
    const before = linksIn(await crawl("lldp"));
    await asked("snmpset", `${network}.1:${port}`, "1.3.6.1.2.1.2.2.1.7.4", "i", "2");

    const traps = (await receiver.lines(60)).slice(58).map((line) => {
      expect(line).to.contain(".1.3.6.1.6.3.1.1.5.3");
      const [, address, ifIndex] = /^UDP: \[([\d.]+)\].*\.2\.2\.1\.1\.(\d+) /.exec(line);
      return { address, port: `Gi0/${ifIndex}` };
    });
    for (const protocol of ["lldp", "cdp"]) {
      const devices = await crawl(protocol);
      const link = traps.map((end) => `${devices[end.address].name}:${end.port}`).join(" > ");
      const after = linksIn(devices);
      expect(before.filter((each) => !after.includes(each))).to.have.members([
        link,
        reversed(link),
      ]);
      expect(link).to.contain("core-1:Gi0/4").and.contain("dist-2:Gi0/1");
      for (const end of traps) expect(devices[end.address].up[end.port]).to.equal("down");
    }
  });
});
