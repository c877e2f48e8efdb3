import { readFileSync } from "node:fs";
import { expect } from "chai";
import { serveHost, serveHostResources, serveInterfaces } from "mibwright";
import { hostResourcesMib, tcpMib } from "mibwright/mibs";
import { afterTest, newAgent, RawManager } from "../../support/agents.js";
import { needs } from "../../support/environment.js";
import { cli, launch, launchCli, until } from "../../support/processes.js";

/** One object of each group, which every Linux has. */
const SAMPLES = {
  interfaces: "1.3.6.1.2.1.2.1",
  resources: "1.3.6.1.2.1.25.2.2",
  memory: "1.3.6.1.4.1.2021.4.5",
  load: "1.3.6.1.4.1.2021.10.1.3",
  disks: "1.3.6.1.4.1.2021.9.1.2",
  ip: "1.3.6.1.2.1.4.3",
  routes: "1.3.6.1.2.1.4.24.6",
  tcp: "1.3.6.1.2.1.6.10",
  udp: "1.3.6.1.2.1.7.1",
  processes: "1.3.6.1.2.1.25.4.2.1.1",
  sockets: "1.3.6.1.2.1.7.5.1.2",
};
const DEFAULT = Object.keys(SAMPLES).slice(0, -2);
const PROCESS = "1.3.6.1.2.1.25.4.2.1";

async function groupsAt(port, options) {
  const { status, oids } = await new RawManager(port).next(Object.values(SAMPLES), options);
  expect(status).to.equal("noError");
  return Object.keys(SAMPLES).filter((name, at) => oids[at].startsWith(`${SAMPLES[name]}.`));
}

const patientAgent = (options) => newAgent({ handlerTimeout: 20_000, ...options });

describe("serveHost", () => {
  before(function () {
    if (process.platform !== "linux") this.skip();
  });

  for (const [groups, shown] of [
    [undefined, DEFAULT],
    ["all", Object.keys(SAMPLES)],
    [
      ["memory", "load", "disks"],
      ["memory", "load", "disks"],
    ],
    [
      ["default", "sockets", "udp"],
      [...DEFAULT, "sockets"],
    ],
    [[], []],
  ]) {
    it(`has ${JSON.stringify(groups) ?? "its default"} in place once the agent has started`, async () => {
      const { agent, problems } = patientAgent();
      serveHost(agent, groups);
      await agent.start();
      expect(await groupsAt(agent.port)).to.deep.equal(shown);
      expect(problems).to.deep.equal([]);
    });
  }

  it("answers the next request of a running agent, until it is withdrawn", async () => {
    const { agent } = patientAgent();
    await agent.start();
    const served = serveHost(agent);
    expect(await groupsAt(agent.port)).to.deep.equal(DEFAULT);
    served.withdraw();
    expect(await groupsAt(agent.port)).to.deep.equal([]);
    serveHost(agent).withdraw();
    expect(await groupsAt(agent.port), "withdrawn while it loads").to.deep.equal([]);
  });

  it("serves in a context", async () => {
    const communities = [{ name: "private" }, { name: "other", context: "host" }];
    const { agent } = patientAgent({ communities });
    serveHost(agent, ["interfaces", "resources", "tcp"], { context: "host" });
    await agent.start();
    expect(await groupsAt(agent.port)).to.deep.equal([]);
    expect(await groupsAt(agent.port, { community: "other" })).to.deep.equal([
      "interfaces",
      "resources",
      "tcp",
    ]);
  });

  it("leaves to the program what that serves", async () => {
    const { agent, problems } = patientAgent();
    serveInterfaces(agent);
    serveHost(agent);
    serveHost(agent, "memory");
    agent.serve(tcpMib, { tcpInSegs: 7 });
    agent.serve(hostResourcesMib, { hrSystemNumUsers: 99 });
    await agent.start();
    expect(await groupsAt(agent.port)).to.deep.equal(DEFAULT);
    const { values } = await new RawManager(agent.port).get([
      `${SAMPLES.tcp}.0`,
      "1.3.6.1.2.1.25.1.5.0",
    ]);
    expect(values).to.deep.equal([7, 99]);
    expect(problems).to.deep.equal([]);
  });

  it("is alone in claiming more than interfaces and resources", () => {
    const { agent } = newAgent();
    serveInterfaces(agent);
    serveHostResources(agent);
    const tables = { hrFSTable: [], hrNetworkTable: [], hrSWRunTable: [], hrSWRunPerfTable: [] };
    expect(() => agent.serve(hostResourcesMib, tables)).to.not.throw();
  });

  it("refuses an unknown group name at once", () => {
    const { agent } = newAgent();
    expect(() => serveHost(agent, ["memory", "disk"])).to.throw(
      'no group "disk"; did you mean "disks"?',
    );
    expect(() => serveHost(agent, ["constructor"])).to.throw("there are interfaces, resources");
  });

  it("takes patterns to hide in each of the three functions, and refuses a bad one", async () => {
    const { agent } = patientAgent();
    expect(() => serveHost(agent, "all", { hideMounts: "[z-a]" })).to.throw('hideMounts: "[z-a]"');
    serveInterfaces(agent, { hideInterfaces: "[!l]*" });
    serveHostResources(agent, { hideMounts: ["/*"] });
    expect(() => serveInterfaces(agent)).to.throw("ifNumber");
    await agent.start();
    const names = async (column) =>
      (await new RawManager(agent.port).walk(column)).map(([, name]) => `${Buffer.from(name)}`);
    expect(await names("1.3.6.1.2.1.2.2.1.2"))
      .to.include("lo")
      .and.satisfy((all) => all.every((name) => name[0] === "l"));
    expect(await names("1.3.6.1.2.1.25.2.3.1.3"))
      .to.include("Physical memory")
      .and.not.include("/");
  });

  describe("and processes' arguments", () => {
    needs("bash", "cat");

    async function shown(groups, command, title) {
      const { child, stop } = launch("bash", ["-c", command]);
      afterTest(stop);
      await until(() => readFileSync(`/proc/${child.pid}/cmdline`, "utf8").startsWith(title));
      await until(() => readFileSync(`/proc/${child.pid}/stat`, "utf8").includes(") S "));
      const { agent } = patientAgent();
      serveHost(agent, groups);
      await agent.start();
      const { values } = await new RawManager(agent.port).get(
        [2, 4, 5].map((column) => `${PROCESS}.${column}.${child.pid}`),
      );
      return values.map((value) => Buffer.from(value).toString());
    }

    it("shows them only when asked to by name", async () => {
      const command = ["exec cat - Secret123 'a b'", "cat"];
      expect(await shown("all", ...command)).to.deep.equal(["cat", "cat", ""]);
      expect(await shown("arguments", ...command)).to.deep.equal(["cat", "cat", "- Secret123 a b"]);
    });

    it("hides those in a title too", async () => {
      const command = ["exec -a 'db: -p Secret123' cat", "db:"];
      expect(await shown("all", ...command)).to.deep.equal(["cat", "db:", ""]);
    });
  });

  describe("as serve's --host", () => {
    for (const [args, shown] of [
      [[], DEFAULT],
      [
        ["--host", "Memory, load", "--host", "tcp"],
        ["memory", "load", "tcp"],
      ],
    ]) {
      it(`takes [${args.join(" ")}]`, async () => {
        const server = launchCli(["serve", "--listen", "udp:127.0.0.1:0", ...args]);
        afterTest(() => server.stop());
        const [, port] = await server.printed(/udp:127\.0\.0\.1:([1-9]\d*)/);
        expect(await groupsAt(Number(port), { community: "public" })).to.deep.equal(shown);
      });
    }

    it("says in one line which group it does not know", async () => {
      const { status, stderr } = await cli(["serve", "--host", "memory,proceses"]);
      expect(status).to.be.above(0);
      expect(stderr).to.match(/^.*no group "proceses"; did you mean "processes"\?\n$/);
    });
  });
});
