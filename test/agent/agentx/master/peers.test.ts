import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import snmp from "net-snmp";
import { afterTest, newAgent } from "../../../support/agents.js";
import { needs, scratchFolder } from "../../../support/environment.js";
import { freePort } from "../../../support/ports.js";
import { launch, netSnmpEnvironment, tool, until } from "../../../support/processes.js";
import { integer, text, verdict } from "../../sample.js";
import { everyType, LEVEL, NAME, STATUS, WIRE, wireMib } from "../../transport/wire.js";
import { joined, Snmpd } from "../masters.js";
import { startMaster, X } from "./subagents.js";

function daemon(program, args, lines) {
  const file = join(scratchFolder(), "own.conf");
  writeFileSync(file, `${lines.join("\n")}\n`);
  const running = launch(program, ["-f", "-Le", "-C", "-c", file, ...args], {
    env: netSnmpEnvironment(),
  });
  afterTest(() => running.stop("SIGKILL"));
  return running.printed(/NET-SNMP version [\d.]+\S*\n/).then(() => running);
}

const ask = ({ agent }, ...args) => Snmpd.prototype.ask.call({ port: agent.port }, ...args);

describe("the AgentX master of net-snmp's programs", () => {
  needs("snmpd", "snmptrapd", "agentxtrap", "snmpbulkwalk");

  it("serves snmpd -X as snmpd serves itself, writes to it, and forgets it when killed", async () => {
    const master = await startMaster({ system: { name: "ours" } });
    const served = master.agent.serve(wireMib, { wireLevel: 1 });
    const lines = [
      `override -rw .${X}.1.0 integer 5`,
      `override .${X}.2.0 octet_str "fixed"`,
      "extend greeting /bin/echo hello",
    ];
    const subagent = await daemon("snmpd", ["-r", "-X", "-x", master.address], lines);
    const alone = await Snmpd.start({ lines });
    for (const root of [X, "1.3.6.1.2.1.2.2.1.2", "1.3.6.1.4.1.8072.1.3.2"]) {
      const expected = await alone.ask("snmpwalk", [root]);
      expect(expected.join()).to.not.match(/No Such|No more/);
      expect(await ask(master, "snmpwalk", [root])).to.eql(expected);
      expect(await ask(master, "snmpbulkwalk", [root])).to.eql(expected);
    }
    const pair = ["-Cr3", "1.3.6.1.2.1.2.1", X, "1.3.6.1.2.1.2.2.1.1"];
    const names = (found) => found.map((line) => line.split(" ")[0]).slice(0, 6);
    expect(names(await ask(master, "snmpbulkget", pair))).to.eql(
      names(await alone.ask("snmpbulkget", pair)),
    );
    expect((await ask(master, "snmpget", ["1.3.6.1.2.1.1.5.0"]))[0]).to.include('"ours"');
    expect((await ask(master, "snmpwalk", ["1.3.6.1.2.1.1.9.1.3"])).join()).to.include("TCP");

    const { manager } = master;
    const both = (value) => [LEVEL, `${X}.1.0`].map((oid) => [oid, integer(value)]);
    expect(verdict(await manager.set(both(6)))).to.equal("noError");
    expect(verdict(await manager.set([...both(7), [`${X}.2.0`, text("a")]]))).to.equal(
      "notWritable@3",
    );
    expect([served.get("wireLevel"), ...(await manager.get([`${X}.1.0`])).values]).to.eql([6, 6]);
    expect(master.problems).to.eql([]);

    await subagent.stop("SIGKILL");
    await until(async () => (await manager.get([`${X}.1.0`])).tags[0] === 0x80);
    expect((await ask(master, "snmpwalk", ["1.3.6.1.2.1.1.9.1.3"])).join()).to.not.include("TCP");
  });

  it("sends agentxtrap's notification to its targets, over TCP", async () => {
    const address = `udp:127.0.0.1:${await freePort()}`;
    const receiver = await daemon("snmptrapd", ["-On", "-X", address], ["authCommunity log c"]);
    const agentxMaster = `tcp:127.0.0.1:${await freePort()}`;
    await startMaster({ agentxMaster, targets: [{ address, community: "c" }] });
    const args = ["-x", agentxMaster, "-U", "4200", `${X}.0.1`, `${X}.1.0`, "s", "hello"];
    expect((await tool("agentxtrap", args)).status).to.equal(0);
    await receiver.printed(/\(4200\).*32473\.50\.0\.1\s+\S+32473\.50\.1\.0 = STRING: "hello"/);
    // It names the context in its Open and its Close too.
    expect(
      (await tool("agentxtrap", ["-x", agentxMaster, "-c", "blue", `${X}.0.2`])).status,
    ).to.equal(0);
    await receiver.printed(/32473\.50\.0\.2/);
  });

  it("serves our own subagent as that serves itself, and makes a row in it", async () => {
    const master = await startMaster();
    const { served } = await joined(master, everyType);
    const alone = newAgent();
    alone.agent.serve(wireMib, everyType);
    await alone.agent.start();
    for (const [name, version] of [["snmpwalk", "1"], ["snmpwalk"], ["snmpbulkwalk"]]) {
      const expected = await ask(alone, name, [WIRE], { version });
      expect(await ask(master, name, [WIRE], { version })).to.eql(expected);
    }
    await ask(master, "snmpset", [`${STATUS}.9`, "i", "4", `${NAME}.9`, "s", "nine"]);
    expect(served.get("wireTable", { wireIndex: 9 })).to.include({ wireName: "nine" });
  });
});

describe("the AgentX master of node-net-snmp's subagent", () => {
  it("walks its table and writes its scalar", async () => {
    const masterPort = await freePort();
    const { manager, problems } = await startMaster({
      agentxMaster: `tcp:127.0.0.1:${masterPort}`,
    });
    const subagent = snmp.createSubagent({ master: "127.0.0.1", masterPort });
    afterTest(() => subagent.socket.destroy());
    const done = (call) => new Promise((resolve) => call(resolve));
    await done((resolve) => subagent.open(resolve));
    const { Integer: type } = snmp.ObjectType;
    const maxAccess = snmp.MaxAccess["read-write"];
    const providers = [
      {
        name: "level",
        type: snmp.MibProviderType.Scalar,
        oid: `${X}.1`,
        scalarType: type,
        maxAccess,
      },
      {
        name: "pairs",
        type: snmp.MibProviderType.Table,
        oid: `${X}.2.1`,
        tableColumns: ["key", "value"].map((name, at) => ({
          number: at + 1,
          name,
          type,
          maxAccess,
        })),
        tableIndex: [{ columnName: "key" }],
      },
    ];
    for (const each of providers) await done((resolve) => subagent.registerProvider(each, resolve));
    subagent.getMib().setScalarValue("level", 5);
    for (const key of [1, 2, 3]) subagent.getMib().addTableRow("pairs", [key, key * 10]);

    expect(verdict(await manager.set([[`${X}.1.0`, integer(6)]]))).to.equal("noError");
    const values = async (maxRepetitions) =>
      (await manager.walk(X, { maxRepetitions })).map(([, value]) => value);
    for (const count of [1, 3, 50]) expect(await values(count)).to.eql([6, 1, 2, 3, 10, 20, 30]);
    const pairs = await manager.bulk([`${X}.2.1.1`, `${X}.2.1.2`], { maxRepetitions: 3 });
    expect(pairs.values).to.eql([1, 10, 2, 20, 3, 30].slice(0, Math.max(pairs.values.length, 2)));
    expect(problems).to.eql([]);
  });
});
