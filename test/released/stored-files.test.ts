// What users stored with any release still opens. Each folder of fixtures was written by one
// release, and is never written again.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { startLab } from "mibwright/simulator";
import { afterTest } from "../support/agents.js";
import { needs, root } from "../support/environment.js";
import { newProject, typeCheck } from "../support/pages.js";
import { cli, launch, tool } from "../support/processes.js";

const OWN_OBJECTS = ["1.3.6.1.4.1.32473", "1.3.6.1.2.1.1.6", "1.3.6.1.6.3.10.2.1.1"];
const USER_NAMES = "1.3.6.1.6.3.15.1.2.2.1.3";

/** The subtrees in each release's program.walk, and the users that a manager made there. */
const RELEASES = {
  eb96663: { subtrees: OWN_OBJECTS, users: [] },
  b5ad748: { subtrees: [...OWN_OBJECTS, USER_NAMES], users: ["nms"] },
};

/** `actual`, without the keys that `expected` lacks. */
function asFarAs(expected, actual) {
  if (typeof expected !== "object" || typeof actual !== "object" || !expected || !actual)
    return actual;
  if (Array.isArray(actual)) return actual.map((item, at) => asFarAs(expected[at], item));
  return Object.fromEntries(
    Object.keys(expected).map((key) => [key, asFarAs(expected[key], actual[key])]),
  );
}

const walk = async (address, oid) =>
  (await tool("snmpwalk", ["-v2c", "-c", "private", "-On", address, oid])).stdout;

async function sysNameFor(user, address) {
  const password = `${user}-password`;
  const flags = `-v3 -l authPriv -a SHA-256 -x AES -u ${user} -A ${password} -X ${password} -Oqv`;
  return (await tool("snmpget", [...flags.split(" "), address, "1.3.6.1.2.1.1.5.0"])).stdout;
}

for (const [release, { subtrees, users }] of Object.entries(RELEASES)) {
  describe(`the files that release ${release} stored`, () => {
    const folder = join(root, "test", "released", "fixtures", release);
    const stored = (file) => readFileSync(join(folder, file), "utf8");

    it("has a dump that today's dump contains", async () => {
      const { stdout } = await cli(["dump", "-f", "json", "ACME-RULE-MIB.mib"], { cwd: folder });
      const old = JSON.parse(stored("dump.json"));
      expect(asFarAs(old, JSON.parse(stdout))).to.deep.equal(old);
    });

    describe("when served", () => {
      needs("snmpwalk");

      it("give the same values from bindings, a journal and metrics MIBs", async function () {
        this.timeout(120_000);
        const cwd = newProject();
        cpSync(folder, cwd, { recursive: true });
        await typeCheck(cwd, ["program.ts"]);
        // The second start opens whatever the first one migrated.
        for (const start of ["first", "second"]) {
          const tsx = join(cwd, "node_modules/.bin/tsx");
          const program = launch(process.execPath, [tsx, "program.ts"], { cwd });
          afterTest(() => program.stop());
          const address = `127.0.0.1:${(await program.printed(/port (\d+)/))[1]}`;
          let walked = "";
          for (const oid of subtrees) walked += await walk(address, oid);
          expect(walked, `the ${start} start`).to.equal(stored("program.walk"));
          for (const user of users) expect(await sysNameFor(user, address)).to.equal('"q1"\n');
          program.child.stdin.end();
          await program.ended;
          expect(program.stderr).to.equal("");
        }
      });

      it("give the same lab", async () => {
        const lab = await startLab(join(folder, "lab.yaml"), { onWarning: expect.fail });
        afterTest(() => lab.close());
        let walked = "";
        for (const { addresses } of lab.devices) walked += await walk(addresses[0], ".1");
        expect(walked).to.equal(stored("lab.walk"));
      });
    });
  });
}
