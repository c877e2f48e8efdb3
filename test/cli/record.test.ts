import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { following, linesOf, oddDevice } from "../simulator/recorder/odd-device.js";
import { ACME, contentOf, saved, started } from "../simulator/recording/support.js";
import { SAMPLE } from "../simulator/recording/walk-sample.js";
import { afterTest } from "../support/agents.js";
import { needs, scratchFolder } from "../support/environment.js";
import { itRuns } from "../support/pages.js";
import { freePort } from "../support/ports.js";
import {
  cli,
  cliPath,
  run,
  launch,
  launchCli,
  netSnmpEnvironment,
  until,
} from "../support/processes.js";

const V3 = ["-u", "ops", "-a", "SHA-256", "-A", "authpassword", "-x", "AES", "-X", "privpassword"];
const linesIn = (file) => readFileSync(file, "latin1").split("\n").slice(1, -1);
const newFile = () => join(scratchFolder(), "out.snmprec");

async function recording(port, ...args) {
  const file = newFile();
  return { file, ...(await cli(["record", `127.0.0.1:${port}`, "--out", file, ...args])) };
}

describe("mibwright record", () => {
  needs("snmpd", "snmpbulkwalk", "bash");

  itRuns("docs/recordings.md");

  it("gives back the values of a simulated device, under a format version", async () => {
    const edges = [
      "4|a|b",
      "4x|2061",
      "4x|6120",
      "4x|5c",
      "5|",
      "2|-2147483648",
      `4x|${"ab".repeat(9000)}`,
    ];
    const { port } = await started(
      saved([...SAMPLE, ...edges.map((field, at) => `${ACME}.9.${at}|${field}`)]),
    );
    const { file, status, stdout, stderr } = await recording(port, "-c", "public");
    const original = await contentOf(port);
    expect([status, stdout, stderr]).to.deep.equal([
      0,
      "",
      `recorded ${original.length} values in ${file}\n`,
    ]);
    expect(readFileSync(file, "latin1")).to.match(/^# mibwright recording, format 1\n/);
    const copy = await started(file);
    expect(await contentOf(copy.port)).to.deep.equal(original);
    expect(copy.warnings).to.deep.equal([]);
  });

  it("records Debian's snmpd with v1, v2c and v3, and reports a wrong password", async () => {
    // sysORTable, which stays the same while it is read.
    const root = "1.3.6.1.2.1.1.9";
    const port = await freePort();
    const config = saved(
      [
        "rocommunity public 127.0.0.1",
        "createUser ops SHA-256 authpassword AES privpassword",
        "rouser ops priv",
      ],
      "test.conf",
    );
    const env = { ...netSnmpEnvironment(), SNMP_PERSISTENT_DIR: scratchFolder() };
    const snmpd = launch(
      "snmpd",
      ["-f", "-Lo", "-C", "-c", config, "-I", "-smux", `udp:127.0.0.1:${port}`],
      { env },
    );
    afterTest(() => snmpd.stop("SIGKILL"));
    await snmpd.printed(/NET-SNMP version/);
    const original = await contentOf(port, { root });
    expect(original.length).to.be.above(9);

    const credentials = [
      V3.with(5, "wrongpassword"),
      ["-v1", "-cpublic"],
      ["-v", "2c", "-cpublic"],
      V3,
    ];
    const [refused, ...runs] = await Promise.all(
      credentials.map((args) => recording(port, ...args, root)),
    );
    for (const { file, status, stderr } of runs) {
      expect(status, stderr).to.equal(0);
      expect(await contentOf((await started(file)).port)).to.deep.equal(original);
    }
    expect([refused.status, existsSync(refused.file)]).to.deep.equal([1, false]);
    expect(refused.stderr)
      .to.match(/refused: .*; nothing was written/)
      .and.not.include("wrongpassword");
    const unanswered = await recording(port, "-cwrong", "-t0.05", "-r0");
    expect(unanswered.stderr).to.match(/no answer .*\ncheck .* the community/);
  });

  it("shows its progress, and keeps what it got when interrupted", async () => {
    const oids = Array.from({ length: 12_000 }, (_, at) => `${ACME}.${at}`);
    // One GETNEXT and eight small GETBULKs come before those of 1,000.
    const fault = (_, number) => (number > 19 ? "silence" : undefined);
    const device = await oddDevice(following(oids), { fault });
    const file = newFile();
    const flags = ["-cpublic", "--repetitions", "1000", "-t", "60", "-o", file];
    const running = launchCli(["record", `127.0.0.1:${device.port}`, ...flags]);
    afterTest(() => running.stop("SIGKILL"));
    // A request goes out before the last response is written, but progress is shown after that.
    await until(() => running.stderr.includes("values, at"));
    expect(linesIn(file)).to.deep.equal(linesOf(oids.slice(0, 10_201)));
    expect(await running.stop("SIGINT")).to.equal(1);
    expect(running.stderr).to.equal(
      `10201 values, at ${ACME}.10200\nmibwright: interrupted; the 10201 values so far are in ${file}\n`,
    );
  });

  describe("over a file that is there", () => {
    const oids = Array.from({ length: 2000 }, (_, at) => `${ACME}.${at}`);
    const silentAfter = (most) => ({
      fault: (_, number) => (number > most ? "silence" : undefined),
    });
    const OLD = "1.3.6.1.2.1.1.5.0|4|old\n";
    const flagsFor = ({ port }, file) => ["record", `127.0.0.1:${port}`, "-cpublic", "-o", file];
    const oldFile = () => {
      const file = newFile();
      writeFileSync(file, OLD);
      return [file, file.replace(".snmprec", ".partial.snmprec")];
    };

    it("leaves it whole while it runs and after Ctrl-C, with what came beside it", async () => {
      const [[file, partial], device] = [
        oldFile(),
        await oddDevice(following(oids), silentAfter(2)),
      ];
      const running = launchCli([...flagsFor(device, file), "-t60"]);
      afterTest(() => running.stop("SIGKILL"));
      await until(() => device.requests > 2);
      expect(readFileSync(file, "utf8")).to.equal(OLD);
      expect(await running.stop("SIGINT")).to.equal(1);
      expect(running.stderr).to.equal(
        `mibwright: interrupted; the 26 values so far are in ${partial}, and ${file} is as it was\n`,
      );
      expect(readFileSync(file, "utf8")).to.equal(OLD);
      expect(linesIn(partial)).to.deep.equal(linesOf(oids.slice(0, 26)));
    });

    it("keeps an earlier run's part too, when the device falls silent", async () => {
      const [[file, partial], device] = [
        oldFile(),
        await oddDevice(following(oids), silentAfter(1)),
      ];
      writeFileSync(partial, OLD);
      const { status, stderr } = await cli([
        ...flagsFor(device, file),
        "-t1",
        "-r0",
        "--repetitions=0",
      ]);
      const [, named] = /no answer .* are in (\S+),/.exec(stderr) ?? [];
      expect([status, named]).to.eql([1, file.replace(".snmprec", ".partial-2.snmprec")]);
      expect(linesIn(named)).to.deep.equal(linesOf(oids.slice(0, 1)));
      expect([file, partial].map((path) => readFileSync(path, "utf8"))).to.eql([OLD, OLD]);
    });

    it("leaves it whole, and no half of a line, when there is no more room", async () => {
      const [[file, partial], device] = [oldFile(), await oddDevice(following(oids))];
      const limited = ["-c", 'ulimit -f 8; exec "$@"', "-", process.execPath, cliPath];
      const { status, stderr } = await run("bash", [...limited, ...flagsFor(device, file)]);
      const [, count] = /cannot write .*; the (\d+) values so far/.exec(stderr) ?? [];
      expect([status, readFileSync(file, "utf8")]).to.eql([1, OLD]);
      expect(readFileSync(partial, "utf8")).to.match(/\n$/);
      expect(linesIn(partial)).to.deep.equal(linesOf(oids.slice(0, Number(count))));
    });

    it("leaves it whole when a subtree fails, and exits with 1 as walk does", async () => {
      const fault = (asked) => (asked.includes(oids[7]) ? "genErr" : undefined);
      const [[file, partial], device] = [oldFile(), await oddDevice(following(oids), { fault })];
      const { status, stderr } = await cli(flagsFor(device, file));
      expect([status, readFileSync(file, "utf8")]).to.eql([1, OLD]);
      expect(stderr).to.include(`1 subtree failed; the 1999 values so far are in ${partial}`);
      expect(linesIn(partial)).to.deep.equal(linesOf(oids.toSpliced(7, 1)));
      const walk = await cli(["walk", `127.0.0.1:${device.port}`, "-cpublic"]);
      expect([walk.status, walk.stdout.trim().split("\n").length]).to.eql([1, 1999]);
      expect(walk.stderr).to.include("1 subtree failed");
    });

    it("refuses one that is not a recording, before it asks the device", async () => {
      const lab = "devices:\n  - source: a.snmprec\n    overrides:\n      1.3.6.1.2.1.1.5.0: a\n";
      const [file, device] = [saved(lab, "lab.yaml"), await oddDevice(following(oids))];
      const { status, stderr } = await cli(flagsFor(device, file));
      expect([status, readFileSync(file, "utf8"), device.requests]).to.eql([1, lab, 0]);
      expect(stderr).to.include(`${file} is not a recording`);
      expect(await cli(flagsFor(device, saved("", "empty")))).to.include({ status: 0 });
    });

    it("replaces it at the end, through a link and with its mode", async () => {
      const [[file], link] = [oldFile(), newFile()];
      chmodSync(file, 0o660);
      symlinkSync(file, link);
      expect(await cli(flagsFor(await oddDevice(following(oids)), link))).to.include({ status: 0 });
      expect(linesIn(file)).to.deep.equal(linesOf(oids));
      expect([lstatSync(link).isSymbolicLink(), statSync(file).mode & 0o777]).to.eql([true, 0o660]);
      expect(readdirSync(dirname(file))).to.have.length(1);
    });
  });

  it("leaves out communities and keys, unless --keep-secrets is given", async () => {
    const lines = [
      "1.3.6.1.2.1.1.5.0|4|core",
      "1.3.6.1.2.1.47.1.2.1.1.4.1|4|s3cret",
      "1.3.6.1.6.3.18.1.1.1.2.97|4|s3cret",
    ];
    const { port } = await started(saved(lines));
    const { file, status, stderr } = await recording(port, "-cpublic");
    expect([status, linesIn(file)]).to.eql([0, lines.slice(0, 1)]);
    expect(stderr).to.match(/left out 2 values .*--keep-secrets.*\nrecorded 1 value/);
    const kept = await recording(port, "-cpublic", "--keep-secrets");
    expect([linesIn(kept.file), statSync(kept.file).mode & 0o777]).to.eql([lines, 0o600]);
    const only = await recording(port, "-cpublic", "1.3.6.1.6.3.18");
    expect([only.status, existsSync(only.file)]).to.eql([1, false]);
  });

  it("records and replays a five-octet INTEGER, as get shows it", async () => {
    const valueAt = () => ({ tag: 2, data: 3_200_000_000 });
    const device = await oddDevice(following([`${ACME}.1.0`]), { valueAt });
    const { file } = await recording(device.port, "-cpublic");
    expect(linesIn(file)).to.eql([`${ACME}.1.0|2|3200000000`]);
    const { port } = await started(file);
    const { stdout } = await cli(["get", `127.0.0.1:${port}`, "-cpublic", `${ACME}.1.0`]);
    expect(stdout).to.match(/ = 3200000000\n$/);
  });

  it("takes a subtree by its name", async () => {
    const oids = ["1.3.6.1.2.1.1.7.0", "1.3.6.1.2.1.2.1.0", "1.3.6.1.2.1.4.1.0"];
    const { port } = await oddDevice(following(oids));
    const { file, status } = await recording(port, "-cpublic", "IF-MIB::interfaces");
    expect([status, linesIn(file)]).to.deep.equal([0, linesOf([oids[1]])]);
  });

  it("names what is wrong with its arguments", async () => {
    const { port } = await oddDevice(following([`${ACME}.1`]));
    const cases = [
      [[], 2, "give a community with -c"],
      [["-cpublic", "ifTabel"], 2, "ifTable"],
      [["-u", "ops", "-l", "authPriv", "-A", "authpassword"], 2, "give -X"],
      [["-u", "ops", "-a", "ROT13", "-A", "authpassword"], 2, "-a: "],
      [["-cpublic", "--out", join(scratchFolder(), "absent", "out.snmprec")], 1, "cannot write"],
    ];
    await Promise.all(
      cases.map(async ([args, wanted, message]) => {
        const { status, stderr } = await recording(port, ...args);
        expect(stderr).to.include(message);
        expect(status).to.equal(wanted);
      }),
    );
  });
});
