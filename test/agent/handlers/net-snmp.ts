// What net-snmp's tools print of an agent.
import { fileURLToPath } from "node:url";
import { compile } from "../../support/agents.js";
import { tool } from "../../support/processes.js";

export const oddFile = fileURLToPath(new URL("../fixtures/ODD-MIB.txt", import.meta.url));
export const oddMib = compile(oddFile);
export const ODD = "1.3.6.1.4.1.32473.98";

/** The lines that a tool prints, without `root` at their start. */
export async function printed(name, { port }, root, args, community = "private") {
  const flags = ["-v2c", "-c", community, "-On", "-t", "20", "-r", "0", `127.0.0.1:${port}`];
  const { stdout, stderr } = await tool(name, [...flags, ...(args ?? [root])]);
  return (stdout + stderr)
    .split("\n")
    .map((line) => line.trim().replace(`.${root}.`, ""))
    .filter((line) => line !== "" && !/No more variables|^Created directory/.test(line));
}
