import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { afterTest, RawManager } from "../../support/agents.js";
import { needs, root } from "../../support/environment.js";
import { itRuns, newProject } from "../../support/pages.js";
import { freePort } from "../../support/ports.js";
import { launch } from "../../support/processes.js";

describe("the manual on metrics", () => {
  needs("snmpwalk", "snmptrapd", "bash", "curl");

  itRuns("docs/metrics.md");
  itRuns("docs/alarms.md");
  itRuns("examples/http-service/README.md");

  it("has an example whose MIB file is up to date, and which reloads on SIGHUP", async () => {
    const cwd = newProject();
    const args = ["examples/http-service/server.ts", "0", "udp:127.0.0.1:0"];
    const server = launch(process.execPath, ["--import", import.meta.resolve("tsx"), ...args], {
      cwd,
      env: { TRAP_PORT: String(await freePort()) },
    });
    afterTest(() => server.stop());
    await server.printed(/listening/);
    const [after, committed] = [cwd, root].map((folder) =>
      readFileSync(join(folder, "examples", "http-service", "SHOP-MIB.txt"), "utf8"),
    );
    expect(after).to.equal(committed);
    expect(server.stderr).to.equal("");

    const config = join(cwd, "examples", "http-service", "snmp.yaml");
    writeFileSync(config, readFileSync(config, "utf8").replace("name: public", "name: other"));
    server.child.kill("SIGHUP");
    await server.printed(/reloaded/);
    const manager = new RawManager(Number(/udp:\S+:(\d+)/.exec(server.stdout)[1]));
    const { status } = await manager.get(["1.3.6.1.4.1.32473.7.1.0"], { community: "other" });
    expect(status).to.equal("noError");
  });
});
