import { expect } from "chai";
import { newAgent } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { itRuns } from "../../support/pages.js";
import { tool } from "../../support/processes.js";
import { Snmpd } from "../agentx/masters.js";

const X = "1.3.6.1.4.1.32473.50";
const ROOTS = [X, "1.3.6.1.2.1.2.2.1.2", "1.3.6.1.4.1.8072.1.3.2"];
const lines = [
  `override -rw .${X}.1.0 integer 5`,
  `override .${X}.2.0 octet_str "fixed"`,
  "extend greeting /bin/echo hello",
  "createUser upstream SHA-256 upstream-auth-secret AES upstream-priv-secret",
  "rwuser upstream priv",
];
const secrets = (name) => ({
  name,
  auth: { protocol: "sha256", password: `${name}-auth-secret` },
  priv: { protocol: "aes128", password: `${name}-priv-secret` },
});

describe("a proxy of Debian's snmpd", () => {
  needs("snmpd", "snmpbulkwalk");

  async function front(snmpd, credentials) {
    const address = `udp:127.0.0.1:${snmpd.port}`;
    const { agent, problems } = newAgent({
      users: [{ ...secrets("near"), write: "all" }],
      proxies: [{ subtree: "1.3.6.1", address, timeout: 10_000, ...credentials }],
    });
    await agent.start();
    const v3 = "-v3 -l authPriv -u near -a SHA-256 -A near-auth-secret -x AES -X near-priv-secret";
    const ask = async (name, ...args) => {
      const common = [...v3.split(" "), "-On", "-t15", `127.0.0.1:${agent.port}`];
      const { stdout, stderr } = await tool(name, [...common, ...args]);
      return (stdout + stderr).split("\n").filter((line) => line !== "");
    };
    return { ask, problems };
  }

  for (const credentials of [
    { version: "1", community: "private" },
    { version: "2c", community: "private" },
    { version: "3", user: secrets("upstream") },
  ]) {
    it(`puts v3 in front of version ${credentials.version}`, async () => {
      const snmpd = await Snmpd.start({ lines });
      const { ask, problems } = await front(snmpd, credentials);
      for (const root of ROOTS) {
        const expected = await snmpd.ask("snmpwalk", [root]);
        expect(expected.join()).to.not.match(/No Such|No more/);
        expect(await ask("snmpwalk", root)).to.eql(expected);
        expect(await ask("snmpbulkwalk", root)).to.eql(expected);
      }
      expect(await ask("snmpset", `${X}.1.0`, "i", "6")).to.eql([`.${X}.1.0 = INTEGER: 6`]);
      const refused = await ask("snmpset", `${X}.1.0`, "i", "7", `${X}.2.0`, "s", "a");
      expect(refused).to.include(`Failed object: .${X}.2.0`);
      expect(await snmpd.ask("snmpget", [`${X}.1.0`])).to.eql([`.${X}.1.0 = INTEGER: 6`]);
      expect(problems).to.eql([]);
    });
  }

  it("says that the upstream agent refuses its password, and shows none", async () => {
    const user = { ...secrets("wrong"), name: "upstream" };
    const { ask, problems } = await front(await Snmpd.start({ lines }), { user });
    expect((await ask("snmpget", `${X}.1.0`)).join()).to.include("genError");
    expect(problems[0].message)
      .to.include("password or protocol is wrong")
      .and.not.include("secret");
  });

  itRuns("docs/proxies.md");
});
