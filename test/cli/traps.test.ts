import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { ENGINE_ID, flagsOf, ops } from "../agent/security/v3.js";
import { afterTest } from "../support/agents.js";
import { needs, root, scratchFolder } from "../support/environment.js";
import { cli, launchCli, tool } from "../support/processes.js";

const LINK_DOWN = ["42", "1.3.6.1.6.3.1.1.5.3", "1.3.6.1.2.1.2.2.1.8.3", "i", "2"];
const ANY_PORT = ["--listen", "udp:127.0.0.1:0"];

async function traps(...args) {
  const running = launchCli(["traps", ...args]);
  afterTest(() => running.stop());
  const [, address] = await running.printed(/listening on (\S+)\n/);
  return Object.assign(running, { address });
}

describe("mibwright traps", () => {
  needs("snmptrap", "snmpinform");

  it("prints names and labels, escapes a sender's text, and explains a refusal", async () => {
    const module = join(root, "test/agent/fixtures/SAMPLE-MIB.txt");
    const running = await traps(...ANY_PORT, "-c", "a", "-c", "b", "-m", module);
    const { address } = running;
    await tool("snmptrap", ["-v2c", "-c", "hunter2", address, ...LINK_DOWN]);
    const text = ["1.3.6.1.2.1.1.5.0", "s", "one\ntwo"];
    await tool("snmptrap", ["-v2c", "-c", "a", address, ...LINK_DOWN, ...text]);
    const v1 = ["1.3.6.1.4.1.32473.99", "192.0.2.7", "6", "1", "42"];
    await tool("snmptrap", ["-v1", "-c", "b", address, ...v1]);
    await running.printed(/v1 trap/);
    expect(await running.stop()).to.equal(0);
    expect(running.stdout.replace(/^\S+Z /gm, "").split("\n")).to.eql([
      "127.0.0.1 IF-MIB::linkDown (v2c trap)",
      "  IF-MIB::ifOperStatus.3 = down(2)",
      "  SNMPv2-MIB::sysName.0 = one\\ntwo",
      "127.0.0.1 SAMPLE-MIB::itemChanged (v1 trap, agent 192.0.2.7)",
      "",
    ]);
    expect(running.stderr).to.contain("refused a message from 127.0.0.1: unknown community");
    expect(running.stderr).to.not.contain("hunter2");
  });

  it("takes users from --config, and prints one JSON object a line", async () => {
    const config = join(scratchFolder(), "receiver.json");
    writeFileSync(config, JSON.stringify({ listen: ANY_PORT[1], users: [ops], rmon: true }));
    const running = await traps("--config", config, "--format", "json");
    await tool("snmptrap", [...flagsOf(ops), "-e", ENGINE_ID, running.address, ...LINK_DOWN]);
    await tool("snmpinform", [...flagsOf(ops), "-t10", running.address, ...LINK_DOWN]);
    await running.stop();
    const [trap, inform] = running.stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(trap).to.include({ name: "IF-MIB::linkDown", oid: LINK_DOWN[1], user: "ops" });
    expect(trap.varbinds[0]).to.include({
      name: "IF-MIB::ifOperStatus.3",
      value: 2,
      label: "down",
    });
    expect(inform).to.include({ type: "inform", version: "3", uptime: 42 });
  });

  it("needs a community or a configuration", async () => {
    const { status, stderr } = await cli(["traps", ...ANY_PORT]);
    expect([status, stderr.includes("give a community with -c")]).to.eql([2, true]);
  });
});
