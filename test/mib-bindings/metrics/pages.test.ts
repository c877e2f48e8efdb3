import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { afterTest } from "../../support/agents.js";
import { needs, root } from "../../support/environment.js";
import { itRuns, newProject } from "../../support/pages.js";
import { launch } from "../../support/processes.js";

describe("the manual on metrics", () => {
  needs("snmpwalk", "bash", "curl");

  itRuns("docs/metrics.md");
  itRuns("examples/http-service/README.md");

  it("has an example whose MIB file is up to date", async () => {
    const cwd = newProject();
    const args = ["examples/http-service/server.ts", "0", "udp:127.0.0.1:0"];
    const server = launch(join(cwd, "node_modules", ".bin", "tsx"), args, { cwd });
    afterTest(() => server.stop());
    await server.printed(/listening/);
    const [after, committed] = [cwd, root].map((folder) =>
      readFileSync(join(folder, "examples", "http-service", "SHOP-MIB.txt"), "utf8"),
    );
    expect(after).to.equal(committed);
    expect(server.stderr).to.equal("");
  });
});
