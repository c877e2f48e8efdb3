import { readFileSync } from "node:fs";
import { expect } from "chai";
import { DEFAULT_LIMITS } from "../../agent/config/limit-options.js";
import { Engine } from "../../agent/engine/engine.js";
import { newAgent, RawManager, serving } from "../support/agents.js";
import { root } from "../support/environment.js";
import { run, until } from "../support/processes.js";
import { sampleMib } from "./sample.js";

const system = (arc) => `1.3.6.1.2.1.1.${arc}.0`;

/** Runs a module against the built package. */
const node = (code) =>
  run(process.execPath, ["--input-type=module", "--eval", code], { cwd: root });

describe("an agent", () => {
  it("reports the port that it picked, while it listens", async () => {
    const { agent } = newAgent();
    expect(agent.port).to.equal(undefined);
    await agent.start();
    expect(agent.addresses).to.deep.equal([`udp:127.0.0.1:${agent.port}`]);
    await agent.close();
    expect(agent.addresses).to.deep.equal([]);
    expect(await agent.start().catch(({ message }) => message)).to.equal(
      "a closed agent cannot start again",
    );
  });

  it("answers nobody who is not configured", async () => {
    const { agent } = newAgent({ communities: undefined });
    await agent.start();
    void new RawManager(agent.port).get([system(1)], { community: "public" });
    await until(() => agent.counters.snmpInBadCommunityNames === 1);
    expect(agent.counters.snmpOutPkts).to.equal(0);
  });

  it("calls a listener for every event, for the next only, or for none once it is off", async () => {
    const { agent, manager } = await serving(sampleMib, {});
    const heard = [];
    const never = () => heard.push("never");
    agent.on("request", () => heard.push("every")).once("request", () => heard.push("next"));
    agent.once("request", never).off("request", never);
    await manager.get([system(1)]);
    await manager.get([system(1)]);
    expect(heard).to.deep.equal(["every", "next", "every"]);
  });

  it("serves the system group from its options", async () => {
    const given = {
      description: "Queue",
      objectId: "1.3.6.1.4.1.32473.1",
      contact: "ops",
      name: "q1",
      location: "Lab",
    };
    const { manager } = await serving(sampleMib, {}, { system: given });
    const { values } = await manager.get([1, 2, 4, 5, 6].map(system));
    expect(
      values.map((value) => (Array.isArray(value) ? value.join(".") : String(value))),
    ).to.deep.equal(Object.values(given));
  });

  it("counts uptime by a clock that cannot be set, and wraps it at 2^32", async () => {
    const engine = new Engine(DEFAULT_LIMITS);
    const { now } = Date;
    Date.now = () => now() + 1e9;
    const { uptime } = engine;
    Date.now = now;
    expect(uptime).to.be.below(1e6);
    engine.resetUptime(2 ** 32 + 5);
    expect(engine.uptime).to.be.within(5, 1e6);
  });

  it("prints nothing, and lets its process exit once closed", async () => {
    const code = `
      import { createAgent, serveHostResources, serveInterfaces } from "mibwright";
      const agent = createAgent({ listen: "udp:127.0.0.1:0" });
      serveInterfaces(agent);
      serveHostResources(agent);
      await agent.start();
      await agent.close();`;
    expect(await node(code)).to.deep.equal({ status: 0, stdout: "", stderr: "" });
  });

  it("loads neither the compiler, nor the simulator, nor the CLI's libraries", async () => {
    const { stdout } = await node(`
      import { Session } from "node:inspector";
      await import("mibwright");
      const session = new Session();
      const urls = [];
      session.connect();
      session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
      session.post("Debugger.enable");
      process.stdout.write(urls.filter((url) => url.includes("/dist/")).join(" "));`);
    // A bundle names each source file in a comment.
    const loaded = stdout.split(" ").map((url) => readFileSync(new URL(url), "utf8"));
    expect(loaded.join("\n"))
      .to.match(/^\/\/ agent\/dispatcher\.ts$/m)
      .and.not.match(
        /^\/\/ (codegen|cli|simulator|.*node_modules\/(yaml|seek-bzip|commander))\/|\Wasn1js\W;$/m,
      );
  });
});
