// An agent in a process of its own, and writes that show whether a request was stored whole.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { afterTest, RawManager } from "../../support/agents.js";
import { launch } from "../../support/processes.js";
import { createRule, integer, named, oidOf, sampleMib, status, text } from "../sample.js";

const program = fileURLToPath(new URL("crash-agent.js", import.meta.url));

/** Starts the agent in a process of its own, through `shell` if that is given. */
export async function startProcess(folder, shell) {
  const descriptor = join(folder, "mib.json");
  writeFileSync(descriptor, JSON.stringify(sampleMib));
  const command = [process.execPath, program, join(folder, "state"), descriptor];
  const running = shell
    ? launch("sh", ["-c", `${shell}; exec "$@"`, "sh", ...command])
    : launch(command[0], command.slice(1));
  afterTest(() => running.stop("SIGKILL"));
  const [, port] = await running.printed(/port (\d+)/);
  return { running, manager: new RawManager(Number(port)) };
}

/** Write number `n`: two scalars, a new row, and the end of the row before. */
export const write = (n) => [
  [oidOf("aInteger"), integer(n)],
  ...createRule(`r${n}`),
  [oidOf("ruleStatus", named(`r${n - 1}`)), status("destroy")],
  [oidOf("aOctets"), text(`${n} `.repeat(500))],
];

/** The number of the write that the agent shows, which it must show whole. */
export async function wholeWrite(manager) {
  const [n, octets] = (await manager.get([oidOf("aInteger"), oidOf("aOctets")])).values;
  const rows = (await manager.walk(oidOf("ruleStatus"))).map(([oid]) => oid);
  expect(String(octets)).to.equal(n === 0 ? "" : `${n} `.repeat(500));
  expect(rows).to.deep.equal(n === 0 ? [] : [oidOf("ruleStatus", named(`r${n}`))]);
  return n;
}
