import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { parseAddress } from "../../../agent/base/address.js";
import { afterTest, newAgent, parseResponse, serving } from "../../support/agents.js";
import { needs, root } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { run, until } from "../../support/processes.js";
import { ScriptedMaster } from "../agentx/masters.js";
import { askUdp, gate, get, LEVEL, TcpManager, UPTIME, wireMib } from "./wire.js";

const failureOf = (promise) => promise.then(expect.fail, (error) => error);

/** Queues all the requests before the agent reads one. The list that it returns fills with answers. */
async function burst(agent, request, count) {
  // With this lookup a send is immediate.
  const lookup = (address, _, done) => done(null, address, 4);
  const socket = createSocket({ type: "udp4", lookup });
  afterTest(() => socket.close());
  const bound = once(socket, "listening");
  socket.bind(0, "127.0.0.1");
  await bound;
  const answers = [];
  socket.on("message", (bytes) => answers.push(parseResponse(bytes)));
  for (let sent = 0; sent < count; sent++) socket.send(request, agent.port, "127.0.0.1");
  return answers;
}

describe("an agent's transports", () => {
  it("answers on several addresses at once", async () => {
    const { agent } = newAgent({ listen: ["udp:127.0.0.1:0", "tcp:127.0.0.1:0", "udp:0"] });
    await agent.start();
    const [first, second, third] = agent.addresses.map(parseAddress);
    const tcp = await TcpManager.open(second.port);
    expect((await askUdp(first.host, first.port)).oids).to.eql([UPTIME]);
    expect((await tcp.ask(get(UPTIME))).oids).to.eql([UPTIME]);
    expect((await askUdp(third.host, third.port)).oids).to.eql([UPTIME]);
  });

  for (const [protocol, other] of [
    ["udp", "tcp"],
    ["tcp", "udp"],
  ]) {
    it(`rejects a ${protocol} port in use, leaves nothing open, and can try again`, async () => {
      const port = await freePort();
      const holder = newAgent({ listen: `${protocol}:${port}` }).agent;
      await holder.start();
      const { agent } = newAgent({ listen: [`${other}:${port}`, `${protocol}:${port}`] });
      const error = await failureOf(agent.start());
      expect(error.code).to.equal("EADDRINUSE");
      expect(error.message).to.include(`${protocol}:127.0.0.1:${port}: the port is in use`);
      expect(agent.addresses).to.eql([]);
      await holder.close();
      await agent.start();
      expect(agent.addresses).to.have.length(2);
    });
  }

  it("finishes the requests in flight on close, takes no more, and ends under a flood", async () => {
    const slow = gate();
    const { agent, manager } = await serving(wireMib, { wireLevel: slow.handler });
    const answer = manager.get([LEVEL]);
    await slow.entered();
    const closing = agent.close();
    let sent = 0;
    const flood = setInterval(() => (manager.send(get(LEVEL)), sent++), 1);
    afterTest(() => clearInterval(flood));
    await until(() => sent > 20);
    slow.open(7);
    await closing;
    expect((await answer).values).to.eql([7]);
    expect(slow.calls).to.equal(1);
  });

  it("loses nothing of a burst that is larger than the system's default buffer", async function () {
    const most =
      process.platform === "linux" && readFileSync("/proc/sys/net/core/rmem_max", "utf8");
    if (Number(most) < 200_000) return this.skip();
    const { agent } = await serving(wireMib, {});
    await burst(agent, get(UPTIME), 400);
    await until(() => agent.counters.snmpInGetRequests === 400);
  });

  it("answers a burst in order, to the last request before it is closed", async () => {
    let level = 0;
    const wireLevel = () => {
      if (++level === 10) queueMicrotask(() => agent.close());
      return level;
    };
    const { agent } = await serving(wireMib, { wireLevel });
    const answers = await burst(agent, get(LEVEL), 10);
    await until(() => answers.length === 10);
    expect(answers.flatMap(({ values }) => values)).to.eql([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  it("lets the process end after `await using`", async () => {
    const master = await ScriptedMaster.start();
    const program = join(root, "test/agent/transport/fixtures/dispose.ts");
    const args = ["--import", "tsx", program, master.address];
    expect(await run(process.execPath, args, { cwd: root, timeout: 25_000 })).to.eql({
      status: 0,
      stdout: "connected\ndisconnected\ndisconnected\n",
      stderr: "",
    });
  });
});

describe("a host of the tests' own", () => {
  needs("unshare", "ip", "ss", "tc", "setpriv", "systemd-socket-activate", "snmpget");

  it("passes the tests of in-namespace.ts", async function () {
    this.timeout(120_000);
    const isAllowed = (await run("unshare", ["-rn", "true"])).status === 0;
    if (!isAllowed && !process.env.MIBWRIGHT_NO_SKIP) return this.skip();
    const mocha = [process.execPath, join(root, "node_modules/mocha/bin/mocha.js")];
    const args = ["-rn", ...mocha, "--fail-zero", "test/agent/transport/in-namespace.ts"];
    const { status, stdout, stderr } = await run("unshare", args, { cwd: root });
    expect(status, stdout + stderr).to.equal(0);
  });
});
