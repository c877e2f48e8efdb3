// A service that uses serveValues, and its operator with net-snmp's tools over SNMPv3.
import { join } from "node:path";
import { expect } from "chai";
import { serveValues } from "mibwright/metrics";
import { createUserLine, ENGINE_ID, flagsOf, ops } from "../../agent/security/v3.js";
import { afterTest, newAgent } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, netSnmpEnvironment, tool, until } from "../../support/processes.js";
import { writeFileSync } from "node:fs";
import { newFile, OID, SHIPPED } from "./service.js";

export const agentOptionsFor = (port, more = {}) => ({
  engineId: ENGINE_ID,
  users: [{ ...ops, write: "all" }],
  targets: [{ address: `udp:127.0.0.1:${port}`, user: "ops" }],
  ...more,
});

/** snmptrapd with the MIB loaded. Each notification is `{ trap, ...values }`, by name without index. */
export async function receiver(file, port) {
  const folder = scratchFolder();
  const config = join(folder, "receiver.conf");
  const lines = ["disableAuthorization yes", "format2 >%v\\n", createUserLine(ops, ENGINE_ID)];
  writeFileSync(config, `${lines.join("\n")}\n`);
  const mibs = ["-M", SHIPPED, "-m", `SNMPv2-MIB:${file}`];
  const args = ["-f", "-Lo", "-X", "-n", "-Oqs", "-C", "-c", config, ...mibs];
  const program = launch("snmptrapd", [...args, `udp:127.0.0.1:${port}`], {
    env: { ...netSnmpEnvironment(), SNMP_PERSISTENT_DIR: folder },
  });
  afterTest(() => program.stop());
  await program.printed(/NET-SNMP version/);
  const parse = (line) => {
    const pairs = line.split("\t").map((varbind) => /^(\w+)\S* ?(.*)$/.exec(varbind).slice(1));
    return { trap: pairs[1][1], ...Object.fromEntries(pairs.slice(2)) };
  };
  const all = (pattern = /^shop(?!Heartbeat)/) =>
    [...program.stdout.matchAll(/^>(.*)\n/gm)]
      .map(([, line]) => parse(line))
      .filter(({ trap }) => pattern.test(trap));
  const atLeast = (count, pattern?) =>
    until(
      () => all(pattern).length >= count && all(pattern),
      () => `${count} notifications in ${program.stdout}`,
    );
  return { all, atLeast };
}

export function toolsFor(file, portOf) {
  const run = (program, flags, ...args) => {
    const mibs = ["-M", SHIPPED, "-m", file];
    return tool(program, [
      ...flagsOf(ops),
      "-t5",
      ...mibs,
      ...flags,
      `127.0.0.1:${portOf()}`,
      ...args,
    ]);
  };
  return {
    get: async (name) => (await run("snmpget", ["-Oqv"], name)).stdout.trim(),
    /** Resolves to the error status. The tool itself checks nothing. */
    async set(...args) {
      const { status, stderr } = await run("snmpset", ["-Ir"], ...args);
      return status === 0 ? "noError" : (/Reason: (\w+)/.exec(stderr)?.[1] ?? stderr);
    },
    async table(name) {
      const { stdout, stderr, status } = await run("snmptable", ["-Cf", "|", "-OU"], name);
      expect(status, stderr).to.equal(0);
      const [head, ...rows] = stdout
        .split("\n")
        .slice(2, -1)
        .map((line) => line.split("|"));
      return rows.map((row) => Object.fromEntries(row.map((cell, at) => [head[at], cell])));
    },
  };
}

/** `beforeStart` gets what serveValues resolves to. With `listens`, snmptrapd runs too. */
export async function shopOf(values, given = {}) {
  const { file = newFile(), state, listens, beforeStart, ...options } = given;
  const port = await freePort();
  const { agent, problems } = newAgent(agentOptionsFor(port, { state }));
  const shop = await serveValues(agent, values, { oid: OID, file, ...options });
  const traps = listens && (await receiver(file, port));
  beforeStart?.(shop);
  await agent.start();
  const messages = () => problems.map(({ message }) => message);
  return { agent, shop, file, traps, messages, ...toolsFor(file, () => agent.port) };
}
