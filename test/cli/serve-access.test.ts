import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { afterTest } from "../support/agents.js";
import { scratchFolder } from "../support/environment.js";
import { cli, launchCli } from "../support/processes.js";

describe("mibwright serve with no configured access", () => {
  const refusal = async (...args) => {
    const { status, stdout, stderr } = await cli(["serve", ...args], { timeout: 10_000 });
    expect([status, stdout]).to.eql([1, ""]);
    return stderr;
  };

  for (const address of ["udp:0.0.0.0:0", "tcp:[::]:0", "systemd"]) {
    it(`refuses ${address}, and says what to add`, async () => {
      const stderr = await refusal("--listen", "udp:127.0.0.1:0", "--listen", address);
      expect(stderr).to.include(address).and.include("--config").and.include("communities:");
    });
  }

  it("refuses a configuration that has no communities and no users", async () => {
    const file = join(scratchFolder(), "agent.yaml");
    writeFileSync(file, "listen: udp:0.0.0.0:0\n");
    expect(await refusal("--config", file))
      .to.include(file)
      .and.include("communities:");
  });

  it("starts on a name of the loopback address", async () => {
    const running = launchCli(["serve", "--listen", "udp:localhost:0"]);
    afterTest(() => running.stop());
    await running.printed(/listening on udp:127\.0\.0\.1:/);
  });
});
