import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { createAgent } from "../../../index.js";
import { serveExtend } from "../../../mib-bindings/extend/extend.js";
import { Snmpd } from "../../agent/agentx/masters.js";
import { newAgent } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { manager } from "./manager.js";

async function started(commands, folder = scratchFolder()) {
  const { agent, problems } = newAgent();
  serveExtend(agent, commands, folder);
  await agent.start();
  return { snmp: manager(agent.port), problems, folder };
}

describe("extend", () => {
  needs("snmpwalk", "snmpd", "sh");

  it("gives snmpd's walk for the same commands", async () => {
    const folder = scratchFolder();
    const scripts = {
      one: "echo hello",
      lines: "printf 'a\\n\\nb\\r\\nc'",
      blank: "printf 'a\\n\\n'",
      silent: "true",
      fails: "echo broken >&2; exit 3",
      long: "seq 1 150",
      wide: "printf '%0900d\\n' 7",
      bytes: "printf 'K\\366ln\\n'",
    };
    const commands = Object.entries(scripts).map(([name, script]) => {
      writeFileSync(join(folder, name), script);
      return { name, command: ["/bin/sh", join(folder, name)] };
    });
    const lines = commands.map(({ name, command }) => `extend ${name} ${command.join(" ")}`);
    const theirs = manager((await Snmpd.start({ lines })).port);
    const { snmp, problems } = await started(commands);
    for (const table of ["nsExtendNumEntries", "nsExtendOutput1Table", "nsExtendOutput2Table"]) {
      const expected = await theirs.walk(table);
      expect(expected).not.to.eql([]);
      expect(await snmp.walk(table)).to.eql(expected);
      expect(await snmp.walk(table, "snmpbulkwalk")).to.eql(expected);
    }
    expect(problems).to.eql([]);
  });

  it("runs only what is read, once while it is cached, and without a shell", async () => {
    const { snmp, folder } = await started([
      { name: "a", command: ["sh", "-c", "echo run >> count"], cache: 600_000 },
      { name: "b", command: ["touch", "touched"] },
      { name: "c", command: ["echo", "$HOME; *"] },
    ]);
    for (const column of ["nsExtendResult", "nsExtendOutputFull"]) await snmp.get(`${column}."a"`);
    expect(readFileSync(join(folder, "count"), "utf8")).to.equal("run\n");
    expect(await snmp.get('nsExtendOutLine."c".1')).to.equal("$HOME; *");
    expect(existsSync(join(folder, "touched"))).to.equal(false);
    expect(await snmp.set('"x"', { nsExtendStatus: "createAndWait" })).to.equal("notWritable");
  });

  it("kills, cuts and reports", async () => {
    const { snmp, problems } = await started([
      { name: "slow", command: ["sh", "-c", "sleep 20; true"], timeout: 100 },
      { name: "much", command: ["seq", "100000"] },
      { name: "none", command: ["./missing"] },
    ]);
    expect(await snmp.get('nsExtendResult."slow"')).to.equal("137");
    expect(await snmp.get('nsExtendOutNumLines."much"')).to.equal("1024");
    expect(await snmp.get('nsExtendResult."none"')).to.equal("127");
    expect(problems.map(({ message }) => message)).to.eql([
      "extend slow: it was killed after 100 ms",
      "extend much: its output was cut to 64000 bytes",
      "extend none: ./missing could not be started: ENOENT",
    ]);
  });

  it("is refused outside serve, as a string, and with a name twice", () => {
    const command = { name: "a", command: ["true"] };
    expect(() => createAgent({ extend: [command] })).to.throw("only `mibwright serve`");
    expect(() => createAgent({ extend: [{ name: "a", command: "df -h" }] })).to.throw("a list");
    expect(() => createAgent({ extend: [command, command] })).to.throw("has this name");
  });
});
