import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { loadConfig } from "mibwright/config";
import { afterTest } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { cli } from "../../support/processes.js";

describe("loadConfig", () => {
  it("fills in variables, and finds the state folder from the file", async () => {
    const folder = scratchFolder();
    const file = join(folder, "snmp.yaml");
    writeFileSync(file, "state: state\ncommunities:\n  - name: ${LOAD_CONFIG_COMMUNITY}\n");
    process.env.LOAD_CONFIG_COMMUNITY = "k3y";
    afterTest(() => delete process.env.LOAD_CONFIG_COMMUNITY);
    const expected = { state: join(folder, "state"), communities: [{ name: "k3y" }] };
    expect(await loadConfig(file)).to.eql(expected);
    expect(await loadConfig(pathToFileURL(file))).to.eql(expected);
  });

  it("rejects with the error that serve prints", async () => {
    const file = join(scratchFolder(), "snmp.yaml");
    writeFileSync(file, "listen: udp:127.0.0.1:0\ncomunities: []\n");
    const { message } = await loadConfig(file).catch((error) => error);
    expect(message).to.include(`${file}:2`).and.include('did you mean "communities"');
    expect((await cli(["serve", "--config", file])).stderr).to.include(message);
  });
});
