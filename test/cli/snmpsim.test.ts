import { createSocket } from "node:dgram";
import { once } from "node:events";
import {
  chmodSync,
  cpSync,
  existsSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { expect } from "chai";
import { CONTACT, Manager, NAME, saved, text } from "../simulator/device/devices.js";
import {
  AS_NOBODY,
  endpoint,
  isRoot,
  openFolder,
  startOurs,
} from "../simulator/snmpsim/support.js";
import { afterTest } from "../support/agents.js";
import { needs, scratchFolder } from "../support/environment.js";
import { itRuns } from "../support/pages.js";
import { freePort } from "../support/ports.js";
import { cli, launch, tool, until } from "../support/processes.js";

const USUAL = "-v3 -l authPriv -u simulator -a MD5 -A auctoritas -x DES -X privatus".split(" ");
const PUBLIC = {
  "public.snmprec": [`${CONTACT}|4:writecache|value=ops`, `${NAME}|4|core`, "nonsense"],
};

async function serving(flags, files = PUBLIC, options?) {
  const folder = openFolder(files);
  const running = await startOurs(
    (port) => [`--data-dir=${folder}`, endpoint(port), ...flags],
    options,
  );
  afterTest(() => running.stop("SIGKILL"));
  return Object.assign(running, { folder, manager: new Manager(running.port) });
}

describe("mibwright snmpsim", () => {
  needs("snmpget");
  itRuns("docs/snmpsim.md");

  it("runs by the command line of Centreon's tests, and becomes the user that it names", async () => {
    const cwd = openFolder({ "tests/os/linux/snmp/linux.snmpwalk": [`.${NAME} = STRING: "host"`] });
    const flagsOn = (port) => ["--logging-method=null", endpoint(port), "--data-dir=./tests"];
    const running = await startOurs(flagsOn, { cwd });
    afterTest(() => running.stop("SIGKILL"));
    expect(
      await new Manager(running.port).read(NAME, { community: "os/linux/snmp/linux" }),
    ).to.equal("host");
    if (isRoot) {
      const status = readFileSync(`/proc/${running.child.pid}/status`, "utf8");
      expect(status).to.match(/^Uid:(\s+65534){4}\nGid:(\s+65534){4}$/m);
    }
    expect([await running.stop(), running.stdout]).to.deep.equal([0, ""]);
  });

  it("sends a notification line to any host, as snmpsim does", async () => {
    // 0.0.0.0 is no loopback address, yet the system delivers it to this test's own receiver.
    const receiver = createSocket("udp4").bind(0, "127.0.0.1");
    await once(receiver, "listening");
    afterTest(() => receiver.close());
    const to = `host=0.0.0.0,port=${receiver.address().port},community=alarms`;
    const { manager } = await serving([], {
      "public.snmprec": [`${NAME}|4:notification|op=get,value=a,${to}`],
    });
    const [[trap]] = await Promise.all([once(receiver, "message"), manager.read(NAME)]);
    expect(String(trap)).to.include("alarms");
  });

  it("sends a notification as a user who cannot read the package", async function () {
    if (!isRoot) this.skip();
    const hidden = scratchFolder();
    chmodSync(hidden, 0o700);
    for (const name of ["dist", "package.json"])
      cpSync(name, join(hidden, name), { recursive: true });
    symlinkSync(resolve("node_modules"), join(hidden, "node_modules"));
    const receiver = createSocket("udp4").bind(0, "127.0.0.1");
    await once(receiver, "listening");
    afterTest(() => receiver.close());
    const to = `host=127.0.0.1,port=${receiver.address().port},community=alarms`;
    const folder = openFolder({
      "public.snmprec": [`${NAME}|4:notification|op=get,value=a,${to}`],
    });
    const port = await freePort();
    const flags = [`--data-dir=${folder}`, endpoint(port), ...AS_NOBODY];
    const running = launch(process.execPath, [
      join(hidden, "dist/cli/main.js"),
      "snmpsim",
      ...flags,
    ]);
    afterTest(() => running.stop("SIGKILL"));
    await running.printed(/ready/);
    const [[trap]] = await Promise.all([once(receiver, "message"), new Manager(port).read(NAME)]);
    expect(String(trap)).to.include("alarms");
  });

  it("keeps a file's values when an edit leaves it none, and says why a community is refused", async () => {
    const { folder, manager, child, printed } = await serving([]);
    await manager.read(NAME);
    writeFileSync(join(folder, "public.snmprec"), "<html>Not found</html>\n");
    child.kill("SIGHUP");
    await printed(/no line of it is usable; its old values stay/);
    expect(await manager.read(NAME)).to.equal("core");
    void manager.get([NAME], { community: "other" });
    await printed(/unknown community; no file in the data folders has that name/);
  });

  it("names its endpoint on standard error, as LibreNMS waits for, and has read nothing", async () => {
    const { stderr, port, manager, printed } = await serving(["--log-level=error"]);
    expect(stderr).to.equal(
      `Listening at UDP/IPv4 endpoint 127.0.0.1:${port}, transport ID 1.3.6.1.6.1.1.0\nready: 1 file\n`,
    );
    expect(await manager.read(NAME)).to.equal("core");
    await printed(/public.snmprec:3: skipped/);
  });

  it("serves `self` as the default context, and a folder named for a context engine ID", async () => {
    const names = ["self", "self/inner", "0x0a0b0c0d0e/inner"];
    const files = Object.fromEntries(
      names.map((name) => [`${name}.snmprec`, [`${NAME}|4|${name}`]]),
    );
    const { port, manager } = await serving(["--v3-only"], files);
    void manager.get([NAME], { community: "self" });
    const nameBy = async (...flags) => {
      const { stdout, stderr } = await tool("snmpget", [
        ...USUAL,
        ...flags,
        "-Oqv",
        `127.0.0.1:${port}`,
        NAME,
      ]);
      return (stdout || stderr).trim().replaceAll('"', "");
    };
    expect([
      await nameBy(),
      await nameBy("-ninner"),
      await nameBy("-ninner", "-E0a0b0c0d0e"),
    ]).to.deep.equal(names);
    expect(await nameBy("-nother")).to.match(/context/i);
    expect(manager.received).to.deep.equal([]);
  });

  it("goes to the background once it is ready, and keeps a pid file and a log", async () => {
    const [folder, port] = [openFolder(PUBLIC), await freePort()];
    const [pidFile, log] = [join(folder, "pid"), join(folder, "log")];
    const flags = [
      "snmpsim",
      "--daemonize",
      `--data-dir=${folder}`,
      endpoint(port),
      "--timeout=60",
    ];
    const started = await cli([
      ...flags,
      `--pid-file=${pidFile}`,
      `--logging-method=file:${log}:1k`,
    ]);
    expect(started.status, started.stderr).to.equal(0);
    const pid = Number(readFileSync(pidFile, "utf8"));
    afterTest(() => existsSync(pidFile) && process.kill(pid, "SIGKILL"));

    const second = await cli(flags);
    expect([second.status, second.stderr]).to.match(/^1,mibwright: cannot listen on/);
    writeFileSync(join(folder, "public.snmprec"), `${NAME}|4|edge\n${"nonsense\n".repeat(15)}`);
    process.kill(pid, "SIGHUP");
    expect(await new Manager(port).read(NAME)).to.equal("edge");
    process.kill(pid);
    await until(() => !existsSync(pidFile));
    expect(readFileSync(`${log}.1`, "utf8")).to.match(/^\S+Z snmpsim: Listening at/);
    expect(readFileSync(log, "utf8")).to.include("public.snmprec:16: skipped");
  });

  it("logs to syslog, and with --quiet only that it is ready", async () => {
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    await once(socket, "listening");
    afterTest(() => socket.close());
    const heard = [];
    socket.on("message", (message) => heard.push(String(message)));
    const [logged, quiet] = await Promise.all([
      serving([
        `--logging-method=syslog:local1:debug:127.0.0.1:${socket.address().port}:udp`,
        "--validate-data",
      ]),
      serving(["--quiet"]),
    ]);
    await until(() =>
      heard.some((line) => /^<140>snmpsim: checked \d+ sources?: 1 warning/.test(line)),
    );
    await quiet.manager.read(NAME);
    await quiet.stop();
    for (const { stderr } of [logged, quiet])
      expect(stderr).to.match(/^Listening.*\nready: 1 file\n$/);
  });

  it("keeps writes through a restart with writecache's file", async () => {
    const flags = [`--variation-module-options=writecache:file:${join(openFolder(), "shelf.db")}`];
    const first = await serving(flags);
    expect((await first.manager.set([[CONTACT, text("me")]])).status).to.equal("noError");
    expect(await first.stop()).to.equal(0);
    expect(await (await serving(flags)).manager.read(CONTACT)).to.equal("me");
  });

  it("starts without its folder, says so, and serves it when it comes", async () => {
    const cwd = openFolder();
    const running = await startOurs((port) => ["--data-dir=data", endpoint(port)], { cwd });
    afterTest(() => running.stop("SIGKILL"));
    expect(running.stderr).to.include("cannot read --data-dir=data: ENOENT");
    renameSync(openFolder(PUBLIC), join(cwd, "data"));
    const { stdout } = await tool("snmpget", [
      "-v2c",
      "-cpublic",
      "-Oqv",
      `127.0.0.1:${running.port}`,
      NAME,
    ]);
    expect(stdout).to.equal('"core"\n');
  });

  it("ends with 2 for wrong usage and with 1 for an error, and shows no key", async () => {
    const any = endpoint(0);
    const cases = [
      [2, /give --agent-udpv4-endpoint/, "--v2c-arch"],
      [2, /unknown flag --v3-auth-ky; did you mean/, any, "--v3-user=u", "--v3-auth-ky=Secret123"],
      [1, /cannot read nowhere/, "--args-from-file=nowhere"],
      [1, /public.snmprec:3: skipped/, any, "--check", `--data-dir=${openFolder(PUBLIC)}`],
      [1, /cannot write --pid-file/, any, ...AS_NOBODY, `--pid-file=${saved("file", "")}/pid`],
      ...(isRoot
        ? [[1, /cannot become no-one/, any, "--process-user=no-one", "--process-group=nogroup"]]
        : []),
    ];
    await Promise.all(
      cases.map(async ([wanted, message, ...flags]) => {
        const { status, stderr } = await cli(["snmpsim", ...flags], {
          env: { HOME: openFolder() },
        });
        expect(status, stderr).to.equal(wanted);
        expect(stderr).to.match(message).and.not.include("Secret");
      }),
    );
  });
});
