// Output whose reader goes away or whose disk is full, and logs that must stay honest.
import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { askUdp } from "../agent/transport/wire.js";
import { afterTest, RawManager } from "../support/agents.js";
import { needs, root, scratchFolder } from "../support/environment.js";
import { freePort } from "../support/ports.js";
import { cli, cliPath, launchCli, run } from "../support/processes.js";

const SERVERS = [
  ["serve", "--verbose", "--host", "memory"],
  ["simulate", join(root, "examples/simulator-test/switch.snmprec")],
];
const NO_ROOM = /^mibwright: cannot write to standard output: E(NOSPC|FBIG)[^\n]*\n$/;

function fileWith(content, name = "agent.yaml") {
  const file = join(scratchFolder(), name);
  writeFileSync(file, content);
  return file;
}

function start(args, options) {
  const running = launchCli(args, options);
  afterTest(() => running.stop());
  return running;
}

describe("a reader that goes away", () => {
  for (const args of SERVERS) {
    it(`does not end ${args[0]}`, async () => {
      const port = await freePort();
      const running = start([...args, "--listen", String(port)]);
      running.child.stdout.destroy();
      running.child.stderr.destroy();
      await askUdp("127.0.0.1", port);
      void new RawManager(port).get(["1.3"], { community: "stranger" });
      for (let asked = 0; asked < 3; asked++) await askUdp("127.0.0.1", port);
      expect(await running.stop()).to.equal(0);
    });
  }

  it("ends dump in silence", async () => {
    const running = start(["dump", "IF-MIB"]);
    running.child.stdout.destroy();
    expect([await running.ended, running.stderr]).to.eql([0, ""]);
  });
});

describe("output to a full disk", () => {
  needs("sh");
  let stdio;

  beforeEach(function () {
    if (process.platform !== "linux") return this.skip();
    const full = openSync("/dev/full", "w");
    afterTest(() => closeSync(full));
    stdio = ["ignore", full, "pipe"];
  });

  it("is one line and status 1", async () => {
    for (const args of [
      ["translate", "ifDescr"],
      ["--version"],
      [...SERVERS[1], "--listen", "0"],
    ]) {
      const { status, stderr } = await cli(args, { stdio });
      expect(stderr).to.match(NO_ROOM);
      expect(status).to.equal(1);
    }
  });

  it("is that too if the disk fills within the last write", async () => {
    const script = `trap '' XFSZ; ulimit -f 1; exec "$0" "$1" dump IF-MIB > "$2"`;
    const { status, stderr } = await run("sh", [
      "-c",
      script,
      process.execPath,
      cliPath,
      fileWith(""),
    ]);
    expect(stderr).to.match(NO_ROOM);
    expect(status).to.equal(1);
  });

  it("does not end serve if it is the log, but shows in the status", async () => {
    const port = await freePort();
    const running = start([...SERVERS[0], "--listen", String(port)], {
      stdio: ["ignore", "pipe", stdio[1]],
    });
    for (let asked = 0; asked < 3; asked++) await askUdp("127.0.0.1", port);
    expect(await running.stop()).to.equal(1);
  });
});

describe("messages", () => {
  it("say at SIGHUP which changes need a restart", async () => {
    const file = fileWith("system: { location: a }\nlisten: 1\ncommunities: [{ name: a }]");
    const running = start(["serve", "--host", "memory", "--config", file, "--listen", "0"]);
    await running.printed(/listening/);
    writeFileSync(
      file,
      "system: { location: b }\nlisten: 2\nhandlerTimeout: 3000\nmaxBulkSize: 600",
    );
    running.child.kill("SIGHUP");
    await running.printed(
      /^a restart is needed for the changes to system.location, maxBulkSize\n/m,
    );
    expect(running.stderr).to.contain("has no communities and no users");
  });

  it("keep a value with a line break to one line", async () => {
    const card = '{ address: 1, type: resource, version: 1, failed: "hot\\nmodule 02 is active" }';
    const running = start([
      "serve",
      "--host",
      "memory",
      "--listen",
      "0",
      "--jtec",
      fileWith(`modules: [${card}]`),
    ]);
    await running.printed(/module 02 is active\n/);
    expect(running.stderr)
      .to.contain("hot\\nmodule 02")
      .and.not.match(/^module 02/m);
  });

  it("leave out the value of a misspelt option", async () => {
    for (const option of ["--comunity=s3cret", "-Zs3cret"]) {
      const { status, stderr } = await cli(["record", "127.0.0.1", "--out", "x", option]);
      expect(stderr).to.contain("unknown option").and.not.contain("s3cret");
      expect(status).to.equal(2);
    }
  });
});
