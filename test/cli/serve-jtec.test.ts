// The command, driven by net-snmp with numbers that were read off the MIB.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { afterTest } from "../support/agents.js";
import { needs, scratchFolder } from "../support/environment.js";
import { emptyProject, itRuns } from "../support/pages.js";
import { freePort } from "../support/ports.js";
import { cli, launch, launchCli, netSnmpEnvironment, tool } from "../support/processes.js";

const MM = ".1.3.6.1.4.1.415.1.1";
const [CONFIG, STATUS] = [`${MM}.1.1`, `${MM}.1.2`];
const [PROFILE, MAPPING, MODULE] = [`${MM}.2.1.1`, `${MM}.2.4.1`, `${MM}.2.7.1`];

function newLab(targets = []) {
  const folder = scratchFolder();
  const save = (name, content) => writeFileSync(join(folder, name), JSON.stringify(content));
  const communities = [{ name: "private", write: "all" }];
  save("agent.json", { listen: "udp:127.0.0.1:0", communities, targets });
  const plug = (...modules) => save("chassis.json", { modules });
  async function start() {
    const args = ["--jtec", "chassis.json", "--config", "agent.json", "--state", "state"];
    const server = launchCli(["serve", ...args], { cwd: folder });
    afterTest(() => server.stop("SIGKILL"));
    const [address] = await server.printed(/127\.0\.0\.1:\d+/);
    const ask = async (name, ...rest) => {
      const options = ["-v2c", "-c", "private", "-t", "10", "-Oqv", address];
      const { status, stdout, stderr } = await tool(name, [
        ...options,
        ...rest.flatMap((each) => each.split(" ")),
      ]);
      expect(status, stderr).to.equal(0);
      return stdout.trim().split("\n");
    };
    return { server, get: ask.bind(null, "snmpget"), set: ask.bind(null, "snmpset") };
  }
  return { plug, start };
}

const combo = (address, more) => ({ address, type: "combo", version: 3, ...more });

describe("mibwright serve --jtec", () => {
  needs("snmpget", "snmpset", "snmptable", "snmptrapd");

  it("does not start on a bad chassis file", async () => {
    const { status, stdout, stderr } = await cli(["serve", "--jtec", "absent.yaml"]);
    expect([status, stdout]).to.deep.equal([1, ""]);
    expect(stderr).to.include("cannot read absent.yaml");
  });

  it("has its configuration back after a crash, before the cards sign on", async () => {
    const { plug, start } = newLab();
    plug(combo("01"), combo("02"));
    const first = await start();
    await first.set(`${PROFILE}.2.2 s fast`, `${PROFILE}.10.2 i 4`, `${CONFIG}.5.0 i 2`);
    await first.set(
      `${MAPPING}.2.1 x 03`,
      `${MAPPING}.3.1 i 3`,
      `${MAPPING}.6.1 s fast`,
      `${MAPPING}.7.1 i 4`,
    );
    await first.server.stop("SIGKILL");

    plug(combo("01"), combo("03"));
    const { get, server } = await start();
    const states = [1, 2, 3].map((index) => `${MODULE}.8.${index}`);
    expect(await get(...states, `${MODULE}.7.3`)).to.deep.equal(["4", "5", "4", '"fast"']);
    expect(await server.stop()).to.equal(0);
  });

  it("sends the four traps as SNMPv1 and as SNMPv2", async () => {
    const address = `udp:127.0.0.1:${await freePort()}`;
    const formats = ["-F", "%P|%N|%w|%q|%v\n", "-On", "-Oq", "-Ot"];
    const args = ["-f", "-Lo", "-C", "-n", "--disableAuthorization=yes", ...formats, address];
    const receiver = launch("snmptrapd", args, { env: netSnmpEnvironment() });
    afterTest(() => receiver.stop());
    await receiver.printed(/NET-SNMP version/);

    const { plug, start } = newLab(
      [1, "2c"].map((version) => ({ address, version, community: "public" })),
    );
    plug();
    const { set } = await start();
    await set(`${CONFIG}.3.0 i 1`, `${CONFIG}.4.0 i 1`, `${CONFIG}.8.0 i 7`, `${PROFILE}.9.1 i 1`);
    plug(combo("01", { failed: "fire" }), combo("02", { failed: "flood" }));
    await receiver.printed(/flood/);
    await set(`${CONFIG}.1.0 i 2`);

    const VARIABLES = {
      1000: [
        `${STATUS}.1.0 2`,
        `${STATUS}.4.0 1`,
        `${STATUS}.2.0 \\d+`,
        `${STATUS}.3.0 "manager initiated"`,
      ],
      1001: [`${STATUS}.5.0 2`, `${CONFIG}.3.0 1`],
      1002: [`${STATUS}.8.0 2`, `${CONFIG}.4.0 1`],
      1003: ["8.2 5", "11.2 4", "9.2 \\d+", '10.2 "flood"', "4.2 3", "5.2 2", '2.2 "02 "'].map(
        (cell) => `${MODULE}.${cell}`,
      ),
    };
    for (const [trap, variables] of Object.entries(VARIABLES)) {
      const list = variables.join("\t");
      await receiver.printed(
        new RegExp(`SNMP v1.*\\|.1.3.6.1.4.1.415\\|6\\|.${trap}\\|${list}$`, "m"),
      );
      await receiver.printed(new RegExp(`SNMP v2c.* .1.3.6.1.4.1.415.0.${trap}\t${list}`));
    }
  });

  itRuns("docs/jtec.md", emptyProject);
});
