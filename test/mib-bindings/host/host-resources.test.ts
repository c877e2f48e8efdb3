import { accessSync, constants, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { findTool, scratchFolder } from "../../support/environment.js";
import { until } from "../../support/processes.js";
import { columns, needsNamespaces, newHost, THEIRS } from "./namespace.js";

const HOST = "1.3.6.1.2.1.25";
const STORAGE = `${HOST}.2.3.1`;
const FUSE_SERVER = fileURLToPath(new URL("fixtures/fuse-server.js", import.meta.url));

/** hrStorageTable by description, with sizes in bytes. */
function storageOf(table) {
  const rows = Object.entries(columns(table, [3])).map(([key, name]) => {
    const [index, type, unit, size, used] = [1, 2, 4, 5, 6].map((at) => table[at + key.slice(1)]);
    const bytes = size && { size: size * unit, used: used * unit };
    return [name.slice(1, -1), { index: Number(index), type, ...bytes }];
  });
  return Object.fromEntries(rows);
}

function folders(...names) {
  const parent = scratchFolder();
  return names.map((name) => mkdirSync(join(parent, `${name}`), { recursive: true }));
}

describe("serveHostResources", () => {
  needsNamespaces();

  it("agrees with snmpd", async () => {
    const [small, huge] = folders("with space", "huge");
    const host = await newHost(`
      mount -t tmpfs -o size=1m none "${small}"; head -c 40960 /dev/zero > "${small}/file"
      mount -t tmpfs -o size=100t none ${huge}`);
    await Promise.all([host.startAgent(), host.startSnmpd()]);
    const [ours, theirs] = await Promise.all(
      [undefined, THEIRS].map(async (address) => ({
        system: await host.walk(`${HOST}.1`, address),
        memory: await host.walk(`${HOST}.2.2`, address),
        storage: storageOf(await host.walk(STORAGE, address)),
        processors: await host.walk(`${HOST}.3.3.1`, address),
        devices: await host.walk(`${HOST}.3.2.1`, address),
      })),
    );

    expect(Number(ours.system["1.0"])).to.be.closeTo(Number(theirs.system["1.0"]), 3000);
    expect(ours.system["2.0"].slice(0, 6), "the year").to.equal(theirs.system["2.0"].slice(0, 6));
    expect(ours.system["6.0"] / theirs.system["6.0"], "processes").to.be.within(0.5, 2);
    expect(ours.system["5.0"] ?? "0", "users").to.equal(theirs.system["5.0"]);
    expect(ours.system["7.0"]).to.equal(theirs.system["7.0"]);
    expect(ours.memory).to.deep.equal(theirs.memory);

    const ram = theirs.storage["Physical memory"].size;
    const memories = Object.entries(theirs.storage).filter(([name]) => !name.startsWith("/"));
    expect(memories).to.have.length.above(5);
    for (const [name, { index, type, size, used }] of memories) {
      expect(ours.storage[name], name).to.include({ index, type });
      expect(ours.storage[name].size, name).to.be.closeTo(size, ram / 10);
      expect(ours.storage[name].used, name).to.be.closeTo(used, ram / 10);
    }
    for (const path of [small, huge]) {
      expect(ours.storage[path]).to.deep.equal(theirs.storage[path]);
    }
    expect(ours.storage[small]).to.include({ size: 2 ** 20, used: 40960 });
    expect(ours.storage[huge].size).to.equal(100 * 2 ** 40);
    expect(ours.storage).to.include.keys("/").and.not.have.any.keys("/proc", "/sys");

    expect(columns(ours.processors, [1])).to.deep.equal(columns(theirs.processors, [1]));
    expect(theirs.devices).to.include(columns(ours.devices, [1, 2, 4, 5]));
    expect(Number(ours.processors["2.196608"])).to.be.within(0, 100);
  });

  it("keeps a file system's index while others come and go", async () => {
    const [first, second, third] = folders("first", "second", "third");
    const mount = (path) => `mount -t tmpfs -o size=1m none ${path}`;
    const host = await newHost(`${mount(first)}; ${mount(second)}`);
    await host.startAgent();
    const before = storageOf(await host.walk(STORAGE));
    await host.sh(`umount ${first}; ${mount(third)}`);
    await until(async () => storageOf(await host.walk(STORAGE))[third]);
    const after = storageOf(await host.walk(STORAGE));
    expect(after).to.not.have.property(first);
    expect(after[second].index).to.equal(before[second].index);
    expect(after[third].index).to.be.above(before[second].index);
  });

  describe("with FUSE", () => {
    before(function () {
      try {
        accessSync("/dev/fuse", constants.W_OK);
      } catch {
        this.skip();
      }
    });
    const mountFuse = (path, type, file = 3) =>
      `exec ${file}<>/dev/fuse
      mount -i -t ${type} -o fd=${file},rootmode=40000,user_id=0,group_id=0 x ${path}`;
    const startFuse = (host, path, type) => {
      const script = `${mountFuse(path, type)}; echo mounted; exec "$0" "$1"`;
      return host.start(/mounted/, "sh", "-ec", script, process.execPath, FUSE_SERVER);
    };
    const sizedStorage = (host, paths) =>
      until(async () => {
        const rows = storageOf(await host.walk(STORAGE));
        return paths.every((path) => rows[path].size) && rows;
      });

    it("answers, and exits, with more dead mounts than Node has threads", async () => {
      const [alive, ...dead] = folders("alive", "a", "b", "c", "d", "e");
      const host = await newHost("");
      // Their server never reads a request.
      const mounts = dead.map((path, at) => mountFuse(path, "fuse", at + 3));
      await host.start(/mounted/, "sh", "-ec", `${mounts.join("\n")}\necho mounted; exec cat`);
      await startFuse(host, alive, "fuse");
      const agent = await host.startAgent();
      const storage = await sizedStorage(host, ["/", alive]);
      for (const path of dead) expect(storage[path]).to.have.all.keys("index", "type");
      expect(storage["Physical memory"].size).to.be.above(0);
      expect(await agent.stop()).to.equal(0);
      expect(agent.stdout).to.equal("started\n");
    });

    for (const hasStat of [true, false]) {
      it(`leaves the program its threads when overlays hang, ${hasStat ? "with" : "without"} stat`, async () => {
        const [lower, empty, ...overlays] = folders("lower", "empty", "a", "b", "c", "d", "e");
        const host = await newHost("");
        const server = await startFuse(host, lower, "fuse");
        for (const path of overlays) {
          await host.sh(`mount -t overlay -o lowerdir=${lower}:${empty} none ${path}`);
        }
        if (!hasStat) await host.sh(`mount --bind /dev/null ${findTool("stat")}`);
        server.child.kill("SIGSTOP");
        const agent = await host.startAgent();
        const storage = await sizedStorage(host, ["/"]);
        for (const path of overlays) expect(storage[path]).to.have.all.keys("index", "type");
        agent.child.kill("SIGUSR2");
        await agent.printed(/read a file/);
        if (hasStat) expect(await agent.stop()).to.equal(0);
        await server.stop("SIGKILL");
      });
    }

    it("measures 300 network mounts with a few processes", async () => {
      const [share, bin, ...mounts] = folders("share", "bin", ...Array(300).keys());
      writeFileSync(`${bin}/stat`, `#!/bin/sh\necho >> ${bin}/runs; exec ${bin}/real/stat "$@"`, {
        mode: 0o755,
      });
      const stat = findTool("stat");
      const host = await newHost(`mkdir ${bin}/real; cp ${stat} ${bin}/real`);
      await startFuse(host, share, "fuse.sshfs");
      await host.sh(`for path in ${mounts.join(" ")}; do mount -ci --bind ${share} $path; done
        mount --bind ${bin}/stat ${stat}`);
      await host.startAgent();
      const storage = await sizedStorage(host, mounts);
      for (const path of mounts) expect(storage[path]).to.include({ size: 512_000, used: 204_800 });
      expect(readFileSync(`${bin}/runs`).length).to.be.within(1, 150);
    });
  });
});
