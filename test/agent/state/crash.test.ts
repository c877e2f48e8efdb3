import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import fc from "fast-check";
import { afterTest, RawManager } from "../../support/agents.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { launch } from "../../support/processes.js";
import { createRule, integer, named, oidOf, sampleMib, status, text, verdict } from "../sample.js";

const program = fileURLToPath(new URL("crash-agent.js", import.meta.url));
const FOLDERS = 2;
const KILLS_EACH = Number(process.env.CRASH_KILLS ?? 200) / FOLDERS;

/** Starts the agent in a process of its own, through `shell` if that is given. */
async function startProcess(folder, shell) {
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
const write = (n) => [
  [oidOf("aInteger"), integer(n)],
  ...createRule(`r${n}`),
  [oidOf("ruleStatus", named(`r${n - 1}`)), status("destroy")],
  [oidOf("aOctets"), text(`${n} `.repeat(500))],
];

/** The number of the write that the agent shows, which it must show whole. */
async function wholeWrite(manager) {
  const [n, octets] = (await manager.get([oidOf("aInteger"), oidOf("aOctets")])).values;
  const rows = (await manager.walk(oidOf("ruleStatus"))).map(([oid]) => oid);
  expect(String(octets)).to.equal(n === 0 ? "" : `${n} `.repeat(500));
  expect(rows).to.deep.equal(n === 0 ? [] : [oidOf("ruleStatus", named(`r${n}`))]);
  return n;
}

describe("state under kill -9", () => {
  async function survive(seed) {
    const folder = scratchFolder();
    let acknowledged = 0;
    for (const delay of fc.sample(fc.noBias(fc.nat(25)), { seed, numRuns: KILLS_EACH })) {
      const { running, manager } = await startProcess(folder);
      const found = await wholeWrite(manager);
      expect(found - acknowledged).to.be.oneOf([0, 1]);
      acknowledged = found;
      const killed = sleep(delay)
        .then(() => running.stop("SIGKILL"))
        .then(() => sleep(5));
      for (
        let response;
        (response = await Promise.race([manager.set(write(acknowledged + 1)), killed]));
      ) {
        expect(verdict(response)).to.equal("noError");
        acknowledged++;
      }
    }
    return acknowledged;
  }

  it(`loses no acknowledged write and shows no half of one, in ${KILLS_EACH * FOLDERS} kills`, async function () {
    this.timeout(KILLS_EACH * 5000);
    const counts = await Promise.all(Array.from({ length: FOLDERS }, (_, seed) => survive(seed)));
    for (const count of counts) expect(count).to.be.above(0);
  });
});

describe("state on a disk that is full", () => {
  needs("sh");

  it("fails the SET, changes nothing, and carries on", async () => {
    const folder = scratchFolder();
    const { running, manager } = await startProcess(folder, "trap '' XFSZ; ulimit -f 16");
    let written = 0;
    let response;
    while (
      written < 100 &&
      verdict((response = await manager.set(write(written + 1)))) === "noError"
    )
      written++;
    expect(verdict(response)).to.equal("commitFailed@1");
    expect(await wholeWrite(manager)).to.equal(written);
    await running.stop("SIGKILL");
    expect(await wholeWrite((await startProcess(folder)).manager)).to.equal(written);
  });
});
