// The state folder on a disk that fills up, on odd file systems and among several users.
import { once } from "node:events";
import fs from "node:fs";
import { connect, createServer, Server, Socket } from "node:net";
import { join } from "node:path";
import { expect } from "chai";
import { createAgent } from "mibwright";
import { Store } from "../../../agent/state/store.js";
import { afterTest, newAgent, serving } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { fake, setVariables, systemError } from "../fakes.js";
import { integer, oidOf, sampleMib, verdict } from "../sample.js";

const rule = (ruleName) => ({ ruleName, ruleLimit: 1, ruleStatus: "active" });
const handlers = {
  aInteger: { value: 1, persist: "all" },
  aRanged: 1,
  ruleTable: { rows: [rule("own")], persist: "all" },
};

async function fileHandles() {
  const handle = await fs.promises.open(process.execPath);
  await handle.close();
  return Object.getPrototypeOf(handle);
}

async function fillableDisk() {
  const handles = await fileHandles();
  const { write } = handles;
  const disk = { isFull: false, refusals: 0 };
  fake(handles, "write", function (...args) {
    if (!disk.isFull) return write.apply(this, args);
    disk.refusals++;
    return Promise.reject(systemError("ENOSPC"));
  });
  return disk;
}

const startOf = (state) =>
  newAgent({ state })
    .agent.start()
    .then(
      () => "started",
      ({ message }) => message,
    );

describe("the program's changes while the disk is full", () => {
  let state, disk;

  beforeEach(async () => ([state, disk] = [scratchFolder(), await fillableDisk()]));

  async function changeWhileFull(served) {
    disk.isFull = true;
    served.put("aInteger", 4711);
    served.put("ruleTable", rule("put"));
    await until(() => disk.refusals > 0);
    served.delete("ruleTable", { ruleName: "own" });
    await until(() => disk.refusals > 1);
  }

  async function expectKept(folder) {
    const { served } = await serving(sampleMib, handlers, { state: folder });
    expect(served.get("aInteger")).to.equal(4711);
    expect(served.list("ruleTable").map(({ ruleName }) => ruleName)).to.eql(["put"]);
    return served;
  }

  it("are written once there is room, by themselves, and reported once", async () => {
    const { served, problems } = await serving(sampleMib, handlers, { state });
    await changeWhileFull(served);
    disk.isFull = false;
    const [file, copy] = [join(state, "state.journal"), scratchFolder()];
    await until(() => fs.readFileSync(file, "utf8").includes("destroyed"));
    fs.copyFileSync(file, join(copy, "state.journal"));
    await expectKept(copy);
    expect(problems.map(({ message }) => message).join("\n")).to.match(/^cannot write .*ENOSPC.*$/);
  });

  it("are written by close, without the SET that failed meanwhile", async () => {
    const { agent, served, manager } = await serving(sampleMib, handlers, { state });
    await changeWhileFull(served);
    expect(verdict(await manager.set([[oidOf("aRanged"), integer(2)]]))).to.equal("commitFailed@1");
    disk.isFull = false;
    await agent.close();
    expect((await expectKept(state)).get("aRanged")).to.equal(1);
  });

  it("make close reject if there is still no room, with all else closed", async () => {
    const agent = createAgent({ listen: "udp:127.0.0.1:0", state });
    const served = agent.serve(sampleMib, handlers);
    let isClosed = false;
    await agent.on("closed", () => (isClosed = true)).start();
    await changeWhileFull(served);
    const { message } = await agent.close().then(expect.fail, (error) => error);
    expect(message).to.match(/^3 of the program's changes are lost: cannot write .*ENOSPC/);
    disk.isFull = false;
    expect([isClosed, await startOf(state)]).to.eql([true, "started"]);
  });
});

describe("a state folder", () => {
  const IN_USE = /is in use by another agent/;

  async function expectLocks(state) {
    const { agent } = newAgent({ state });
    await agent.start();
    expect(await startOf(state)).to.match(IN_USE);
    expect(await startOf(scratchFolder())).to.equal("started");
    await agent.close();
    expect(await startOf(state)).to.equal("started");
  }

  for (const platform of ["linux", "darwin"]) {
    it(`is locked on a mount that has no Unix sockets, on ${platform}`, async function () {
      if (platform === "linux" && process.platform !== "linux") return this.skip();
      const [state, temporary] = [scratchFolder(), scratchFolder()];
      const { listen } = Server.prototype;
      fake(process, "platform", platform);
      setVariables({ TMPDIR: temporary });
      fake(Server.prototype, "listen", function (path) {
        if (!path.startsWith(state)) return listen.call(this, path);
        process.nextTick(() => this.emit("error", systemError("ENOTSUP")));
        return this;
      });
      await expectLocks(state);
    });
  }

  it("with a long path is locked where /tmp cannot be written", async () => {
    const [state, temporary] = [join(scratchFolder(), "s".repeat(150)), scratchFolder()];
    const { mkdtemp } = fs.promises;
    fake(process, "platform", "darwin");
    setVariables({ TMPDIR: temporary });
    fake(fs.promises, "mkdtemp", (prefix) =>
      prefix.startsWith(temporary) ? mkdtemp(prefix) : Promise.reject(systemError("EROFS")),
    );
    await expectLocks(state);
  });

  it("with a long path needs no temporary folder on Linux", async function () {
    if (process.platform !== "linux") return this.skip();
    fake(fs.promises, "mkdtemp", () => Promise.reject(systemError("EROFS")));
    await expectLocks(join(scratchFolder(), "s".repeat(150)));
  });

  describe("with a lock that only another user may connect to", () => {
    let state, lock, holder;

    beforeEach(async function () {
      if (process.platform !== "linux") return this.skip();
      state = scratchFolder();
      lock = join(state, `lock-${process.pid.toString(16).padStart(12, "0")}`);
      await once((holder = createServer().listen(lock)), "listening");
      afterTest(() => holder.close());
      await once(connect(lock).end(), "connect");
      fake(Socket.prototype, "connect", function () {
        return this.destroy(systemError("EACCES"));
      });
    });

    async function crash() {
      fs.renameSync(lock, `${lock}.kept`);
      holder.close();
      fs.renameSync(`${lock}.kept`, lock);
    }

    it("is refused while that agent runs, and taken once it has crashed", async () => {
      expect(await startOf(state)).to.match(IN_USE);
      await crash();
      expect(await startOf(state)).to.equal("started");
    });

    it("names the lock to remove where the system cannot tell", async () => {
      await crash();
      fake(process, "platform", "darwin");
      expect(await startOf(state)).to.contain(`remove ${lock}`);
    });
  });

  it("gives its lock to whoever may use the folder", async () => {
    const state = scratchFolder();
    fs.chmodSync(state, 0o770);
    await startOf(state);
    const lock = fs.readdirSync(state).find((name) => name.startsWith("lock-"));
    expect(fs.statSync(join(state, lock)).mode & 0o777).to.equal(0o620);
  });

  it("opens where a folder cannot be synced", async () => {
    const handles = await fileHandles();
    const { sync } = handles;
    fake(handles, "sync", async function () {
      if ((await this.stat()).isDirectory()) throw systemError("EINVAL");
      return sync.call(this);
    });
    expect(await startOf(scratchFolder())).to.equal("started");
  });

  it("is compacted where an open file cannot be replaced, as on Windows", async () => {
    const { open, rename } = fs.promises;
    const opened = [];
    fake(fs.promises, "open", async (...args) => {
      const handle = await open(...args);
      opened.push({ handle, ino: (await handle.stat()).ino });
      return handle;
    });
    fake(fs.promises, "rename", (from, to) => {
      const replaced = fs.statSync(to, { throwIfNoEntry: false })?.ino;
      const isOpen = opened.some(({ handle, ino }) => handle.fd >= 0 && ino === replaced);
      return isOpen ? Promise.reject(systemError("EPERM")) : rename(from, to);
    });
    const [state, reports] = [scratchFolder(), []];
    const store = await Store.open(state, (report) => reports.push(report.message));
    for (const round of [1, 2, 3]) {
      const keys = Array.from({ length: round < 3 ? 1000 : 1 }, (_, key) => String(key));
      await store.write(keys.map((key) => ({ section: "s", key, update: () => round })));
    }
    await store.close();
    expect(reports).to.eql([]);
    const text = fs.readFileSync(join(state, "state.journal"), "utf8");
    expect(text).to.contain('"0",3]').and.not.contain(",1]");
  });
});
