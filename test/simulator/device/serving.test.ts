import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { Tag } from "../../../agent/ber/tag.js";
import { flagsOf, ops } from "../../agent/security/v3.js";
import { needs, scratchFolder, shared } from "../../support/environment.js";
import { tool } from "../../support/processes.js";
import {
  asked,
  CONTACT,
  FAST_PORT,
  HC_OCTETS,
  NAME,
  OCTETS,
  saved,
  SPEED,
  started,
  stoppedClock,
  SWITCH,
  text,
  UPTIME,
} from "./devices.js";

const oidsIn = (recording) => recording.match(/^[\d.]+(?=\|)/gm).map((oid) => `.${oid}`);
const oidsWalked = (output) =>
  [...output.matchAll(/^(\.[\d.]+) = (?!No more)/gm)].map(([, oid]) => oid);

describe("a simulated device, as net-snmp sees it", () => {
  needs("snmpwalk");
  const recorded = oidsIn(readFileSync(SWITCH, "utf8"));

  it("serves its recording and nothing else, on loopback, to public", async () => {
    const { device } = await started();
    expect(device.addresses).to.deep.equal([`udp:127.0.0.1:${device.port}`]);
    const lines = await asked("snmpwalk", device.addresses[0], ".1");
    expect(lines.pop()).to.contain("No more variables");
    expect(lines.map((line) => line.split(" ")[0])).to.deep.equal(recorded);
    expect(lines).to.include.members([
      '.1.3.6.1.2.1.1.1.0 "Example switch"',
      `.${UPTIME} 0:2:00:00.00`,
      `.${HC_OCTETS} 18446744073709551615`,
      ".1.3.6.1.4.1.32473.1.1.0 192.0.2.1",
      '.1.3.6.1.6.3.18.1.1.1.2.1 "recorded"',
    ]);
    const other = await tool("snmpget", [
      "-v2c",
      "-cprivate",
      "-t0.1",
      "-r0",
      device.addresses[0],
      NAME,
    ]);
    expect(other.stderr).to.contain("Timeout");
  });

  it("gives a GETBULK what it gives a GETNEXT, around overrides, variations and gaps", async () => {
    const oid = (n) => `1.3.6.1.4.1.32473.1.${n}`;
    const special = { 5: "2:writecache|value=77", 9: "129|", 11: `4|${"long".repeat(100)}` };
    const lines = Array.from({ length: 40 }, (_, n) => `${oid(n)}|${special[n] ?? `2|${n}`}\n`);
    const overrides = {
      [oid(3)]: 33,
      [oid(20)]: null,
      [oid("25.1")]: { type: "Gauge32", value: 1 },
    };
    const { device } = await started({ overrides }, saved("runs.snmprec", lines.join("")));
    const [bulk, next] = await Promise.all(
      ["snmpbulkwalk", "snmpwalk"].map((name) => asked(name, device.addresses[0], ".1")),
    );
    expect(bulk)
      .to.deep.equal(next)
      .and.include.members([`.${oid(3)} 33`, `.${oid(5)} 77`]);
  });

  it("serves the same by v3, and by v1 without Counter64", async () => {
    const { device } = await started({ communities: [{ name: "old" }], users: [ops] });
    const walk = async (name, flags) =>
      oidsWalked((await tool(name, [...flags, "-On", device.addresses[0], ".1"])).stdout);
    expect(await walk("snmpbulkwalk", flagsOf(ops))).to.deep.equal(recorded);
    expect(await walk("snmpwalk", ["-v1", "-cold"])).to.deep.equal(
      recorded.filter((oid) => oid !== `.${HC_OCTETS}`),
    );
  });

  it("keeps to a view that is given by names", async () => {
    const views = { narrow: { include: "ifTable", exclude: "ifEntry.*.1" } };
    const { device } = await started({ views, communities: [{ name: "public", read: "narrow" }] });
    const { stdout } = await tool("snmpbulkwalk", [
      "-v2c",
      "-cpublic",
      "-On",
      device.addresses[0],
      ".1",
    ]);
    expect(oidsWalked(stdout)).to.deep.equal(
      recorded.filter((oid) => /^\.1\.3\.6\.1\.2\.1\.2\.2\.1\.\d+\.2$/.test(oid)),
    );
  });

  describe("from a real recording", () => {
    needs("shared", "bzcat");

    it("has each of its OIDs once, in order", async () => {
      const file = shared("recordings", "cisco-c3750.snmprec.bz2");
      const { device } = await started({}, file);
      const { stdout } = await tool("snmpbulkwalk", [
        "-v2c",
        "-cpublic",
        "-On",
        "-Cr50",
        device.addresses[0],
        ".1",
      ]);
      const wanted = new Set(oidsIn(execFileSync("bzcat", [file], { maxBuffer: 1e7 }).toString()));
      expect(oidsWalked(stdout).join()).to.equal([...wanted].join());
    });
  });

  describe("from a folder", () => {
    const folder = scratchFolder();
    const named = (name) => `${NAME}|4|${name}\n${CONTACT}|4:writecache|value=ops\n`;
    mkdirSync(join(folder, "site"));
    cpSync(SWITCH, join(folder, "public.snmprec"));
    writeFileSync(join(folder, "10.0.0.1.snmprec.gz"), gzipSync(named("packed")));
    writeFileSync(join(folder, "site", "edge.snmprec"), named("nested"));

    const nameBy = async (device, ...flags) => {
      const { status, stdout, stderr } = await tool("snmpget", [
        ...flags,
        "-Oqv",
        "-r0",
        device.addresses[0],
        NAME,
      ]);
      return (status === 0 ? stdout : stderr).trim();
    };

    it("picks the file by community and by v3 context", async () => {
      const { device } = await started({ users: [ops] }, folder);
      const open = (await started({}, folder)).device;
      const files = { public: '"switch"', "10.0.0.1": '"packed"', "site/edge": '"nested"' };
      for (const [file, name] of Object.entries(files)) {
        expect(await nameBy(open, "-v2c", "-c", file)).to.equal(name);
        expect(await nameBy(device, ...flagsOf(ops), "-n", file)).to.equal(name);
      }
      expect(await nameBy(device, ...flagsOf(ops))).to.equal('"switch"');
      expect(await nameBy(device, ...flagsOf(ops), "-n", "other")).to.match(/context/i);
    });

    it("answers only the configured communities, each from the file of its name", async () => {
      const { device } = await started(
        { communities: [{ name: "site/edge" }, { name: "other" }] },
        folder,
      );
      expect(await nameBy(device, "-v2c", "-c10.0.0.1", "-t0.1")).to.contain("Timeout");
      expect(await nameBy(device, "-v2c", "-csite/edge")).to.equal('"nested"');
      expect(await nameBy(device, "-v2c", "-cother")).to.equal('"switch"');
    });

    it("answers no community if only users are configured", async () => {
      const { device } = await started({ users: [ops] }, folder);
      expect(await nameBy(device, "-v2c", "-cpublic", "-t0.1")).to.contain("Timeout");
      expect(await nameBy(device, ...flagsOf(ops), "-n", "site/edge")).to.equal('"nested"');
    });

    it("keeps the files' writes apart", async () => {
      const { device, manager } = await started({}, folder);
      await manager.set([[CONTACT, text("me")]], { community: "site/edge" });
      device.set(CONTACT, "you", "10.0.0.1");
      expect(device.get(CONTACT, "site/edge")).to.equal("me");
      expect(await manager.read(CONTACT, { community: "10.0.0.1" })).to.equal("you");
      expect(await manager.read(CONTACT)).to.equal("ops");
      expect(() => device.get(CONTACT, "site/edgy")).to.throw(
        /no context "site\/edgy".*site\/edge/,
      );
    });
  });
});

describe("a simulated device's time", () => {
  const read = async (manager) => (await manager.get([UPTIME, OCTETS, HC_OCTETS, SPEED])).values;

  it("stands still by default", async () => {
    const pass = stoppedClock();
    const { manager } = await started();
    pass(1000);
    expect(await read(manager)).to.deep.equal([720_000, 7_200_000, 2n ** 64n - 1n, 1000]);
  });

  it("moves uptime, and each counter at its recorded pace, when live", async () => {
    const pass = stoppedClock();
    const { manager } = await started({ live: true, overrides: FAST_PORT });
    pass(10);
    const [uptime, octets, , speed] = await read(manager);
    expect([uptime, octets, speed]).to.deep.equal([721_000, 7_210_000, 1e9]);
    expect(await manager.read("1.3.6.1.2.1.2.2.1.10.2"), "recorded as 0").to.equal(0);
    expect(await manager.read("1.3.6.1.2.1.2.2.1.9.2"), "ifLastChange").to.equal(5);
  });

  it("wraps uptime and counters of both widths", async () => {
    const pass = stoppedClock();
    const overrides = { [UPTIME]: 2 ** 32 - 30, [OCTETS]: 2 ** 32 - 1, [SPEED]: 8000 };
    const { manager } = await started({ live: true, overrides });
    pass(1);
    const [uptime, octets, wide] = await read(manager);
    expect([uptime, octets, wide]).to.deep.equal([70, 899, 899n]);
  });
});

describe("writes to a simulated device", () => {
  it("reach only a recording's writecache lines by default", async () => {
    const { manager } = await started();
    expect((await manager.set([[CONTACT, text("me")]])).status).to.equal("noError");
    const refused = await manager.set([
      [CONTACT, text("you")],
      [NAME, text("x")],
    ]);
    expect([refused.status, refused.index]).to.deep.equal(["notWritable", 2]);
    expect(await manager.read(CONTACT)).to.equal("me");
  });

  it("reach any of its values, in that value's type, if it is writable", async () => {
    const { manager } = await started({ writable: true });
    const statusOf = async (oid, value) => (await manager.set([[oid, value]])).status;
    expect(await statusOf(NAME, text("x"))).to.equal("noError");
    expect(await statusOf(SPEED, text("x"))).to.equal("wrongType");
    expect(await statusOf("1.3.6.1.2.1.1.6.0", text("x"))).to.equal("notWritable");
    expect(await manager.read(NAME)).to.equal("x");
  });

  it("need a right to write once communities are configured", async () => {
    const { manager } = await started({ communities: [{ name: "public" }] });
    expect((await manager.set([[CONTACT, text("me")]])).status).to.equal("noAccess");
  });

  for (const source of [SWITCH, "SNMPv2-MIB"]) {
    it(`outlast an override and a restart, from ${source === SWITCH ? "a recording" : "a MIB"}`, async () => {
      const options = { state: scratchFolder(), overrides: { "sysContact.0": "lab" } };
      const first = await started(options, source);
      expect(await first.manager.read(CONTACT)).to.equal("lab");
      await first.manager.set([[CONTACT, text("me")]]);
      expect(await first.manager.read(CONTACT)).to.equal("me");
      await first.device.close();
      const second = await started(options, source);
      expect(await second.manager.read(CONTACT)).to.equal("me");
      expect(second.warnings).to.deep.equal([]);
    });
  }

  it("destroy a MIB's row although its status is overridden", async () => {
    const status = "1.3.6.1.6.3.13.1.1.1.5";
    const { device, manager } = await started({}, "SNMP-NOTIFICATION-MIB");
    const [[row], ...others] = await manager.walk(status);
    device.set(row, "notInService");
    expect((await manager.set([[row, { tag: Tag.Integer, data: 6 }]])).status).to.equal("noError");
    expect(await manager.walk(status)).to.deep.equal(others);
  });
});
