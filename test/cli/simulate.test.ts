import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { flagsOf, ops } from "../agent/security/v3.js";
import {
  asked,
  CONTACT,
  Manager,
  NAME,
  ownNetwork,
  saved,
  SPEED,
  SWITCH,
  text,
  trapReceiver,
  UPTIME,
} from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { needs, scratchFolder } from "../support/environment.js";
import { freePort } from "../support/ports.js";
import { cli, cliPath, launch, launchCli, run, tool, until } from "../support/processes.js";

async function listening(running) {
  afterTest(() => running.stop("SIGKILL"));
  await running.printed(/^(try|communities and contexts): .*\n|no devices\n/m);
  const ports = [...running.stdout.matchAll(/^listening on .*:(\d+)$/gm)].map(([, port]) =>
    Number(port),
  );
  return Object.assign(running, { ports });
}

const simulating = (...args) => listening(launchCli(["simulate", ...args]));
const labOf = (definition) => saved("lab.json", JSON.stringify(definition));
const limitedTo = (descriptors, ...args) => [
  "-c",
  `ulimit -n ${descriptors} && exec "$@"`,
  "-",
  process.execPath,
  cliPath,
  "simulate",
  ...args,
];

describe("mibwright simulate", () => {
  needs("snmpget", "bash");

  it("says why it refuses a request", async () => {
    const running = await simulating(SWITCH, "--listen", "0");
    await tool("snmpget", [
      "-v2c",
      "-cwrong",
      "-t0.1",
      "-r0",
      `127.0.0.1:${running.ports[0]}`,
      NAME,
    ]);
    await until(() => /refused a request from 127.0.0.1: unknown community/.test(running.stderr));
  });

  it("serves a folder, reports its communities, and moves with --live", async () => {
    const folder = scratchFolder();
    cpSync(SWITCH, join(folder, "core.snmprec"));
    saved("edge.snmprec", `${NAME}|4|edge\n`, folder);
    const running = await simulating(folder, "--listen", "0", "--live");
    expect(running.stdout).to.contain("communities and contexts: core, edge\n");
    const manager = new Manager(running.ports[0]);
    expect(await manager.read(NAME, { community: "edge" })).to.equal("edge");
    await until(async () => (await manager.read(UPTIME, { community: "core" })) > 720_000);
    expect([await running.stop(), running.stderr]).to.deep.equal([0, ""]);
  });

  it("takes users from --config, and keeps writes in --state through a crash", async () => {
    const config = saved("agent.json", JSON.stringify({ users: [{ ...ops, write: "all" }] }));
    const args = [
      SWITCH,
      "--config",
      config,
      "--state",
      scratchFolder(),
      "--listen",
      "0",
      "--writable",
      "--devices",
      "2",
    ];
    const ask = async (name, port, ...more) =>
      (
        await tool(name, [...flagsOf(ops), "-Oqv", `127.0.0.1:${port}`, NAME, ...more])
      ).stdout.trim();
    const first = await simulating(...args);
    await ask("snmpset", first.ports[1], "s", "kept");
    expect(
      (await asked("snmpget", `127.0.0.1:${first.ports[0]}`, "-t0.1", "-r0", NAME)).join(),
    ).to.contain("Timeout");
    await first.stop("SIGKILL");
    const { ports } = await simulating(...args);
    expect([await ask("snmpget", ports[0]), await ask("snmpget", ports[1])]).to.deep.equal([
      '"switch"',
      '"kept"',
    ]);
  });

  it("serves --devices on ports upward, over threads, and warns of a broken line once", async () => {
    const host = `${ownNetwork()}.1`;
    const source = saved("a.snmprec", `${CONTACT}|4:writecache|value=ops\n${SPEED}|66|fast\n`);
    const running = await simulating(source, "--devices", "1000", "--listen", `${host}:20000`);
    expect(running.stdout).to.contain(
      `listening on udp:${host}:20000 to udp:${host}:20999: 1000 devices\n`,
    );
    await asked("snmpset", `${host}:20997`, CONTACT, "s", "me");
    for (const [port, contact] of [
      [20000, "ops"],
      [20997, "me"],
      [20998, "ops"],
      [20999, "ops"],
    ]) {
      expect(await asked("snmpget", `${host}:${port}`, CONTACT)).to.deep.equal([
        `.${CONTACT} "${contact}"`,
      ]);
    }
    expect(await running.stop("SIGINT")).to.equal(0);
    expect(running.stderr.match(/a.snmprec:2: /g)).to.have.length(1);
  });

  it("serves each device of a lab in exactly one --shard, whatever its --threads", async () => {
    const { targets, traps, heard } = await trapReceiver();
    const lab = labOf({
      targets,
      devices: [{ source: SWITCH, count: 7, overrides: { [NAME]: "{n}" } }],
    });
    const shards = await Promise.all([
      simulating(lab, "--listen", "0", "--shard", "1/2", "--threads", "3"),
      simulating(lab, "--listen", "0", "--shard", "2/2"),
    ]);
    const namesOf = ({ ports }) => Promise.all(ports.map((port) => new Manager(port).read(NAME)));
    expect(await Promise.all(shards.map(namesOf))).to.deep.equal([
      ["1", "3", "5", "7"],
      ["2", "4", "6"],
    ]);
    await heard(7);
    expect(traps).to.have.length(7);
  });

  it("follows its files on every thread, and takes SIGHUP for the end of a save", async () => {
    const file = saved("a.snmprec", `${CONTACT}|4|ops\n${NAME}|4|old\n`);
    const running = await simulating(file, "--listen", "0", "--devices", "2", "--threads", "2");
    writeFileSync(file, `${NAME}|4|new\n`);
    running.child.kill("SIGHUP");
    for (const manager of running.ports.map((port) => new Manager(port))) {
      await until(async () => (await manager.read(NAME)) === "new");
    }
    expect([await running.stop(), running.stderr]).to.deep.equal([0, ""]);
  });

  it("reads everything with --check, and ends with 1 if anything is wrong", async () => {
    const folder = scratchFolder();
    cpSync(SWITCH, join(folder, "core.snmprec"));
    const sound = await cli(["simulate", folder, "--check"]);
    expect(sound).to.deep.equal({
      status: 0,
      stdout: "checked 1 source: 0 warnings\n",
      stderr: "",
    });
    saved("edge.snmprec", `${NAME}|4|edge\n${SPEED}|66|fast\n`, folder);
    saved("void.snmprec", "nonsense", folder);
    const { status, stdout, stderr } = await cli(["simulate", folder, "--check"]);
    expect([status, stdout]).to.deep.equal([1, "checked 3 sources: 2 warnings\n"]);
    expect(stderr).to.match(/edge.snmprec:2: skipped.*\n.*void.snmprec: no line/);
  });

  it("takes a short lab for one, although most of its lines look like a walk's", async () => {
    const overrides = ["sysName.0: x", "sysContact.0: a = b", `${SPEED}: 5`, "sysLocation.0: z"];
    const lines = [
      'format: "1"',
      "devices:",
      "  - overrides:",
      ...overrides.map((each) => `      ${each}`),
    ];
    const { ports } = await simulating(
      saved("lab", lines.join("\n")),
      "--listen",
      "0",
      "--versions",
      "v1",
    );
    expect(await new Manager(ports[0]).read(CONTACT, { version: 0 })).to.equal("a = b");
  });

  it("takes a lab with a slip in its first key for no walk", async () => {
    const file = saved(
      "lab.yaml",
      "device:\n- overrides:\n    sysName.0 : x\n    sysContact.0 : y\n",
    );
    const { status, stderr } = await cli(["simulate", "--check", file]);
    expect(status).to.equal(1);
    expect(stderr).to.match(/lab.yaml:1: device: unknown key/);
  });

  it("stays up with an empty shard", async () => {
    const running = await simulating(SWITCH, "--shard", "2/2");
    expect(running.child.exitCode).to.equal(null);
    expect(await running.stop()).to.equal(0);
  });

  it("stops all threads if one cannot listen", async () => {
    const host = `${ownNetwork()}.1`;
    await simulating(SWITCH, "--listen", `${host}:20001`);
    const { status, stderr } = await cli([
      "simulate",
      SWITCH,
      "--devices",
      "4",
      "--threads",
      "2",
      "--listen",
      `${host}:20000`,
    ]);
    expect(status).to.equal(1);
    expect(stderr).to.match(
      /^mibwright: cannot listen on .*:20001: .*\n4 devices need 4 free ports/,
    );
  });

  it("reports how many file descriptors it needs, and that many are enough", async () => {
    const { targets, heard } = await trapReceiver();
    const state = scratchFolder();
    const lab = labOf({
      listen: `${ownNetwork()}.1:20000`,
      state,
      targets,
      devices: [{ source: SWITCH, count: 150 }],
    });
    const { status, stderr } = await run("bash", limitedTo(300, lab));
    expect(status).to.equal(1);
    const [, needed] =
      /^150 devices need (\d+) file descriptors. Raise the limit with "ulimit -n \1"/m.exec(stderr);
    const running = await listening(launch("bash", limitedTo(needed, lab)));
    await heard(150);
    expect([await running.stop(), running.stderr]).to.deep.equal([0, ""]);
    expect(readdirSync(state)).to.have.length(150);
  });

  it("sends a large fleet's coldStarts without a descriptor for each", async () => {
    const { targets, heard } = await trapReceiver();
    const lab = labOf({
      listen: `${ownNetwork()}.1:20000`,
      targets,
      devices: [{ source: SWITCH, count: 900 }],
    });
    const running = await listening(launch("bash", limitedTo(1400, lab)));
    await heard(900);
    expect([await running.stop(), running.stderr]).to.deep.equal([0, ""]);
  });

  it("limits the warnings of a fleet whose target is away", async () => {
    const address = `udp:127.0.0.1:${await freePort()}`;
    const targets = [{ address, community: "public", type: "inform", timeout: 1, retries: 0 }];
    const running = await simulating(
      labOf({ targets, devices: [{ source: SWITCH, count: 50 }] }),
      "--listen",
      "0",
    );
    await until(() => running.stderr.match(/did not reach/g)?.length >= 20);
    await new Manager(running.ports[0]).set([[CONTACT, text("me")]]);
    await running.stop();
    expect(running.stderr.match(/did not reach/g)).to.have.length(20);
    expect(running.stderr).to.match(/\d+ more warnings/);
  });

  it("ends with 2 for wrong usage, and with 1 for an error in the input", async () => {
    const lab = labOf({ devices: [{ source: SWITCH }] });
    const cases = [
      [2, /K\/N/, SWITCH, "--shard", "5/4"],
      [2, /expected an address/, SWITCH, "--listen", "nowhere"],
      [2, /does not go with a lab file/, lab, "--devices", "2"],
      [2, /one or more of 1, 2c and 3/, SWITCH, "--versions", "1,4"],
      [1, /needs a later mibwright/, labOf({ format: 2, devices: [{ source: SWITCH }] })],
      [
        1,
        /big.yaml: it has \d+ bytes, and the limit is 4194304/,
        saved("big.yaml", `devices:\n- overrides:\n${"    sysName.0: x\n".repeat(300_000)}`),
      ],
      [1, /must be the only source/, lab, SWITCH],
      [1, /lab.json: devices\[0\]: cannot read/, labOf({ devices: [{ source: "no.snmprec" }] })],
      [1, /bad.yaml:2: this is not valid YAML/, saved("bad.yaml", "devices:\n\t- source: a")],
      [
        1,
        /10000 devices need 10000 ports .* start at 55536 or below/,
        SWITCH,
        "--devices",
        "10000",
        "--listen",
        "60000",
      ],
    ];
    await Promise.all(
      cases.map(async ([wanted, message, ...args]) => {
        const { status, stdout, stderr } = await cli(["simulate", ...args]);
        expect([status, stdout], stderr).to.deep.equal([wanted, ""]);
        expect(stderr).to.match(message);
      }),
    );
  });
});
