import { readdirSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { listenError } from "../../agent/transport/listen-error.js";
import { walkCommand } from "../../cli/walk-command.js";
import { MESSAGES_PER_WINDOW, RateLimiter } from "../../support/rate-limiter.js";
import { afterTest, RawManager } from "../support/agents.js";
import { needs, root, scratchFolder } from "../support/environment.js";
import { cli, launch, launchCli, tool } from "../support/processes.js";

const SYS_NAME = "1.3.6.1.2.1.1.5.0";

async function serve(...args) {
  const running = launchCli(["serve", "--listen", "udp:127.0.0.1:0", ...args]);
  afterTest(() => running.stop());
  const [, port] = await running.printed(/listening on udp:127\.0\.0\.1:(\d+)/);
  return { running, port, manager: new RawManager(Number(port)) };
}

function configFile(content, file = join(scratchFolder(), "agent.yaml")) {
  writeFileSync(file, content);
  return file;
}

describe("mibwright", () => {
  it("has help for every command", async () => {
    const commands = readdirSync(join(root, "cli", "commands")).map((file) =>
      file.replace(".ts", ""),
    );
    const { stdout } = await cli(["--help"]);
    for (const command of commands) {
      expect(stdout).to.match(new RegExp(`^  ${command} `, "m"));
      const help = await cli([command, "--help"]);
      expect([help.status, help.stdout.split(" ", 3).join(" ")]).to.deep.equal([
        0,
        `Usage: mibwright ${command}`,
      ]);
    }
  });

  it("exits with 2 on wrong usage", async () => {
    for (const args of [
      [],
      ["serv"],
      ["serve", "--port", "1"],
      ["serve", "--listen", "udp:a:b"],
      ["serve", "extra"],
    ]) {
      expect(await cli(args), args.join(" ")).to.include({ status: 2, stdout: "" });
    }
  });
});

describe("mibwright serve", () => {
  it("lets public read but not write, and ends cleanly", async () => {
    const { running, manager } = await serve();
    const options = { community: "public" };
    expect(String((await manager.get([SYS_NAME], options)).values[0])).to.equal(hostname());
    expect((await manager.set([SYS_NAME], options)).status).to.equal("noAccess");
    expect(await running.stop("SIGINT")).to.equal(0);
  });

  it("is what npm start runs", async () => {
    const args = ["start", "--", "--listen", "udp:127.0.0.1:0"];
    const running = launch("npm", args, { cwd: root, detached: true });
    afterTest(() => (process.kill(-running.child.pid), running.ended));
    const [, port] = await running.printed(/try: snmpwalk -v2c -c public 127\.0\.0\.1:(\d+) \.1/);
    const { values } = await new RawManager(Number(port)).get([SYS_NAME], { community: "public" });
    expect(String(values[0])).to.equal(hostname());
  });

  it("says that a port is in use, or privileged", async () => {
    const { port } = await serve();
    const { status, stderr } = await cli(["serve", "--listen", port]);
    expect(status).to.equal(1);
    expect(stderr).to.match(
      new RegExp(`^mibwright: cannot listen on udp:127.0.0.1:${port}: the port is in use.*\n$`),
    );
    const denied = Object.assign(new Error("bind"), { code: "EACCES" });
    expect(listenError({ protocol: "udp", host: "0.0.0.0", port: 161 }, denied).message).to.contain(
      "needs root",
    );
  });

  it("exits with 1 and the line of a bad configuration", async () => {
    const file = configFile(
      "users:\n  - name: ops\n    auth: { protocol: sha256, password: s3cret }\n",
    );
    const { status, stderr } = await cli(["serve", "--config", file]);
    expect(status).to.equal(1);
    expect(stderr).to.contain(`${file}:3: users[0].auth.password: `).and.not.contain("s3cret");
  });

  it("reloads on SIGHUP, and keeps what it has if the file is bad", async () => {
    const file = configFile("communities: [{ name: first }]");
    const { running, manager } = await serve("--config", file);
    configFile("communities: [{ name: second }]", file);
    running.child.kill("SIGHUP");
    await running.printed(/reloaded/);
    configFile("communities: [{ nam: third }]", file);
    running.child.kill("SIGHUP");
    await running.printed(/agent\.yaml:1: .*\nthe old configuration stays/s);

    void manager.get([SYS_NAME], { community: "first" });
    expect((await manager.get([SYS_NAME], { community: "second" })).status).to.equal("noError");
    expect(manager.received).to.have.length(1);
    await running.printed(/refused a request from 127\.0\.0\.1: unknown community/);
    expect(running.stdout + running.stderr).to.not.match(/-c first|second/);
  });

  it("logs each request, as JSON if asked", async () => {
    const { running, manager } = await serve("--verbose", "--log-format", "json");
    await manager.get([SYS_NAME], { community: "public" });
    await running.printed(/"operation".*\n/);
    const lines = running.stderr
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(lines.at(-1)).to.deep.include({
      level: "debug",
      operation: "get",
      oids: [SYS_NAME],
      status: "noError",
    });
    expect(running.stdout).to.equal("");
  });

  it("reports in JSON too why it did not start", async () => {
    const { port } = await serve();
    const { status, stderr } = await cli(["serve", "--listen", port, "--log-format", "json"]);
    expect(status).to.equal(1);
    expect(JSON.parse(stderr)).to.include({ level: "error", code: "EADDRINUSE" });
  });

  it("suggests a command for any address, with no secret in it", () => {
    const users = [{ name: "ops", auth: { password: "s3cret" } }];
    expect(walkCommand("udp:[::]:161", { communities: [{ name: "s3cret" }] })).to.equal(
      "snmpwalk -v2c -c COMMUNITY udp6:[::1]:161 .1",
    );
    expect(walkCommand("tcp:0.0.0.0:161", { users })).to.equal(
      "snmpwalk -v3 -u USER -l authNoPriv -a PROTOCOL -A PASSWORD tcp:127.0.0.1:161 .1",
    );
  });

  it("logs only so many lines a minute, and counts the rest", () => {
    const summaries = [];
    const throttle = new RateLimiter({ summarize: (...summary) => summaries.push(summary) });
    const allowed = Array.from({ length: 100 }, (_, at) =>
      throttle.allows(`line ${at >> 1}`, "handler"),
    );
    expect(allowed.filter(Boolean)).to.have.length(MESSAGES_PER_WINDOW);
    throttle.endWindow();
    expect(summaries).to.deep.equal([[80, "80 handler"]]);
  });

  describe("with Debian's tools", () => {
    needs("snmpwalk");

    it("is walked to the end by the command that it prints, and in v1 and in bulk", async () => {
      const { running } = await serve();
      const [, printed] = await running.printed(/try: snmpwalk (.*)\n/);
      const args = ["-On", ...printed.split(" ")];
      for (const [name, words] of [
        ["snmpwalk", args],
        ["snmpbulkwalk", args],
        ["snmpwalk", args.with(1, "-v1")],
      ]) {
        const { status, stdout } = await tool(name, words);
        expect(status).to.equal(0);
        expect(stdout)
          .to.contain(`.${SYS_NAME} = STRING: "${hostname()}"`)
          .and.match(/^\.1\.3\.6\.1\.2\.1\.2\.2\.1\.2\.\d+ = STRING/m);
        expect(stdout.includes("Counter64")).to.equal(
          words[1] !== "-v1" && process.platform === "linux",
        );
      }
    });
  });
});
