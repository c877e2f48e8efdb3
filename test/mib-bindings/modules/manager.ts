import { join } from "node:path";
import { root } from "../../support/environment.js";
import { netSnmpEnvironment, run } from "../../support/processes.js";

const MIBS = "RMON-MIB:DISMAN-SCHEDULE-MIB:NET-SNMP-EXTEND-MIB:AGENTX-MIB:SNMPv2-MIB:IF-MIB";

/** net-snmp's tools with names. `as` is a community, or the options of a v3 user. */
export function manager(port, as = "private") {
  const env = { ...netSnmpEnvironment(), MIBS, MIBDIRS: join(root, "mib-bindings", "mibs") };
  const access = Array.isArray(as) ? as : ["-v2c", "-c", as];
  const ask = (name, flags, args) =>
    run(name, [...access, "-t", "15", "-r", "0", ...flags, `127.0.0.1:${port}`, ...args], { env });
  return {
    get: async (name) => (await ask("snmpget", ["-OqvU"], [name])).stdout.trim(),
    walk: async (name, program = "snmpwalk") =>
      (await ask(program, ["-Os"], [name])).stdout
        .split("\n")
        .filter((line) => line !== "" && !/= No (more|Such)/.test(line)),
    /** Sets columns of one row, and resolves to the status. */
    async set(index, columns) {
      const args = Object.entries(columns).flatMap(([name, value]) => [
        `${name}.${index}`,
        "=",
        String(value),
      ]);
      const { status, stderr } = await ask("snmpset", [], args);
      return status === 0 ? "noError" : (/Reason: (\w+)/.exec(stderr)?.[1] ?? stderr);
    },
  };
}
