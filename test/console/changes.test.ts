import { copyFileSync, mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import {
  asked,
  CONTACT,
  NAME,
  OCTETS,
  ownNetwork,
  saved,
  STATUS,
  SWITCH,
} from "../simulator/device/devices.js";
import { afterTest } from "../support/agents.js";
import { needs, scratchFolder } from "../support/environment.js";
import { launchCli, tool, until } from "../support/processes.js";
import { ownConsole, switches } from "./consoles.js";

const MAC = "1.3.6.1.2.1.2.2.1.6.1";
const LOCATION = "1.3.6.1.2.1.1.6.0";

const labFile = (lab, folder?) =>
  saved("lab.json", JSON.stringify({ listen: "udp:127.0.0.1:0", ...lab }), folder);
const changesOf = async (lab) => (await lab.get("/changes")).changes;
const undo = (lab, { id }) => lab.call("DELETE", `/changes/${id}`);
const put = (lab, device, name, value) =>
  lab.call("PUT", `/devices/${device}/values/${name}`, { value });

async function snmpset(lab, device, ...varbind) {
  const address = await lab.addressOf(device);
  const { status, stderr } = await tool("snmpset", ["-v2c", "-cpublic", address, ...varbind]);
  expect(status, stderr).to.equal(0);
}

/** Up to the engine's own objects, as a device on port 0 gets a random engine ID. */
const walkOf = async (lab, device, ...flags) =>
  asked("snmpwalk", await lab.addressOf(device), ...flags, "-CE", ".1.3.6.1.6.3.10", ".1");

describe("the console's changes", function () {
  this.timeout(60_000);
  needs("snmpget");

  it("undoes edits of any thread in any order, back to exactly the same walk", async () => {
    const lab = await ownConsole(["simulate", switches(2), "--threads", "2"]);
    for (const device of [1, 2]) {
      const before = await walkOf(lab, device);
      await put(lab, device, NAME, "one");
      await put(lab, device, STATUS, "down");
      await put(lab, device, NAME, "two");
      await put(lab, device, MAC, "41:42:43:44:45:46");
      await lab.call("DELETE", `/devices/${device}/values/system`);
      await put(lab, device, LOCATION, "new");
      await lab.call("POST", `/devices/${device}/faults`, { type: "error", oid: "ifXTable" });
      const changes = await changesOf(lab);
      expect(changes.map(({ type }) => type).join()).to.equal("set,set,set,set,delete,set,begin");
      for (const at of [6, 2, 5]) await undo(lab, changes[at]);
      expect(await lab.snmpget(device, NAME)).to.include("No Such");
      await undo(lab, changes[4]);
      expect(await lab.snmpget(device, NAME)).to.equal('"one"');
      for (const at of [1, 0, 3]) await undo(lab, changes[at]);
      expect(await walkOf(lab, device)).to.deep.equal(before);
      expect((await lab.attempt("DELETE", `/changes/${changes[0].id}`)).status).to.equal(404);
    }
  });

  it("keeps a manager's later write, and lets a counter move again", async () => {
    const devices = [
      { source: SWITCH, writable: true, behaviours: [{ type: "counter", oid: OCTETS, rate: 1e6 }] },
    ];
    const lab = await ownConsole(["simulate", labFile({ devices })]);
    const counted = Number(await lab.snmpget(1, OCTETS));
    await put(lab, 1, NAME, "edited");
    await put(lab, 1, OCTETS, 5);
    await snmpset(lab, 1, NAME, "s", "written");
    const changes = await changesOf(lab);
    expect(changes.map(({ inForce }) => inForce)).to.deep.equal([false, true]);
    for (const change of changes) await undo(lab, change);
    expect(await lab.snmpget(1, NAME)).to.equal('"written"');
    const again = Number(await lab.snmpget(1, OCTETS));
    expect(again).to.be.above(counted);
    await until(async () => Number(await lab.snmpget(1, OCTETS)) > again);
  });

  it("lists the end of the lab file's fault, but no fault that is over", async () => {
    const devices = [{ source: SWITCH, faults: [{ type: "flap", ifIndex: 2 }] }];
    const lab = await ownConsole(["simulate", labFile({ devices })]);
    const { id } = await lab.call("POST", "/devices/1/faults", { type: "silence" });
    await lab.call("DELETE", `/devices/1/faults/${id}`);
    await lab.call("POST", "/devices/1/reboot");
    await lab.call("DELETE", "/devices/1/faults/1");
    expect(await lab.snmpget(1, STATUS)).to.equal("1");
    const changes = await changesOf(lab);
    expect(changes.map(({ type }) => type)).to.deep.equal(["end"]);
    await undo(lab, changes[0]);
    expect(await lab.snmpget(1, STATUS)).to.equal("2");
  });

  for (const source of [SWITCH, "SNMPv2-MIB"]) {
    it(`keeps changes in order with writes over a restart, on ${source === SWITCH ? "a recording" : "a module"}`, async () => {
      const args = ["simulate", source, "--writable", "--listen", "0", "--state", scratchFolder()];
      const first = await ownConsole(args);
      for (const oid of [NAME, CONTACT]) {
        await snmpset(first, 1, oid, "s", "written");
        await put(first, 1, oid, "edited");
      }
      await snmpset(first, 1, CONTACT, "s", "written");
      await first.call("POST", "/devices/1/faults", { type: "delay", by: 1 });
      await first.call("POST", "/devices/1/faults", { type: "silence", for: 1 });
      await first.stop();

      const second = await ownConsole(args);
      expect(await second.snmpget(1, NAME, CONTACT)).to.equal('"edited"\n"written"');
      const changes = await changesOf(second);
      expect(changes.map(({ inForce }) => inForce)).to.deep.equal([true, false, true]);
      for (const change of changes) await undo(second, change);
      expect(await second.snmpget(1, NAME, CONTACT)).to.equal('"written"\n"written"');
      await second.stop();

      const third = await ownConsole(args);
      expect(await changesOf(third)).to.deep.equal([]);
      expect(await third.snmpget(1, NAME)).to.equal('"written"');
    });
  }

  it("adds and removes devices, also over a restart without the console", async () => {
    const network = ownNetwork();
    const devices = [{ source: SWITCH, count: 2, range: "addresses" }];
    const file = labFile({ listen: `udp:${network}.1:11610`, state: "state", devices });
    const lab = await ownConsole(["simulate", file, "--threads", "2"]);
    const group = {
      source: "switch.snmprec",
      range: "addresses",
      overrides: { [NAME]: "new-{n}" },
    };
    const added = await lab.call("POST", "/devices", { ...group, count: 2 });
    expect(added.devices.map(({ number, addresses }) => [number, ...addresses])).to.deep.equal([
      [3, `udp:${network}.3:11610`],
      [4, `udp:${network}.4:11610`],
    ]);
    await put(lab, 2, NAME, "kept");
    await put(lab, 4, CONTACT, "ops");
    await lab.call("DELETE", "/devices/2");
    expect((await lab.attempt("GET", "/devices/2")).status).to.equal(404);
    await lab.call("POST", "/devices", { ...group, listen: `udp:${network}.2:11610` });
    expect(await lab.snmpget(5, NAME)).to.equal('"new-5"');
    const [removal, addition] = (await changesOf(lab)).slice(-2);
    expect((await lab.attempt("DELETE", `/changes/${removal.id}`)).body.error).to.include("in use");
    await undo(lab, addition);
    await undo(lab, removal);
    expect(await lab.snmpget(2, NAME)).to.equal('"kept"');
    await lab.call("DELETE", "/devices/3");
    expect((await lab.get("/devices")).total).to.equal(3);
    await lab.stop();

    const again = launchCli(["simulate", file, "--log-format", "json"]);
    afterTest(() => again.stop());
    const ready = JSON.parse((await again.printed(/^.*\n/))[0]);
    expect(ready.devices.map(({ number }) => number)).to.deep.equal([1, 2, 4]);
    const [address] = ready.devices[2].addresses;
    expect(await asked("snmpget", address, "-Ov", NAME, CONTACT)).to.deep.equal([
      '"new-4"',
      '"ops"',
    ]);
  });

  it("puts a new device after the lab's, whichever kind of range those have", async () => {
    const network = ownNetwork();
    const devices = [{ source: SWITCH, count: 2, range: "addresses" }];
    const lab = await ownConsole([
      "simulate",
      labFile({ listen: `udp:${network}.1:11610`, devices }),
    ]);
    const add = async (keys) =>
      (await lab.call("POST", "/devices", { source: SWITCH, ...keys })).devices[0].addresses;
    expect(await add({})).to.deep.equal([`udp:${network}.3:11610`]);
    expect(await add({ range: "ports" })).to.deep.equal([`udp:${network}.1:11611`]);
    expect((await lab.attempt("POST", "/devices", {})).body.error).to.include("source: missing");
  });

  it("takes a new source only from beneath the lab's folder", async () => {
    const outside = saved("outside.snmprec", `${NAME}|4|outside\n`);
    const folder = scratchFolder();
    mkdirSync(join(folder, "more"));
    copyFileSync(outside, join(folder, "more", "inside.snmprec"));
    symlinkSync(outside, join(folder, "link.snmprec"));
    saved(".env", "PASSWORD=hunter2\n", folder);
    const lab = await ownConsole(["simulate", labFile({ devices: [{ source: SWITCH }] }, folder)]);
    const climbing = join("..", dirname(outside).split("/").at(-1), "outside.snmprec");
    for (const source of [outside, climbing, "link.snmprec", ".env", "lab.json", "none.snmprec"]) {
      const { status, body } = await lab.attempt("POST", "/devices", { source });
      expect([status, body.error], source).to.match(/^400,source: .* is not one of the lab's/);
    }
    const wrong = await lab.attempt("POST", "/devices", { source: SWITCH, users: [{}] });
    expect(wrong.body.error).to.match(/^users\[0\]\.name: missing/);
    expect(await changesOf(lab)).to.deep.equal([]);
    await lab.call("POST", "/devices", { source: "more/inside.snmprec" });
    expect(await lab.snmpget(2, NAME)).to.equal('"outside"');
  });

  it("saves a lab that gives the same walks, without its secrets", async () => {
    const folder = scratchFolder();
    for (const name of ["public", "edge"]) copyFileSync(SWITCH, join(folder, `${name}.snmprec`));
    const auth = { protocol: "sha256", password: "pass-word-1" };
    const file = labFile({
      communities: [{ name: "public", write: "all" }, { name: "s3cret" }],
      users: [{ name: "ops", auth }],
      devices: [
        {
          ...{ source: SWITCH, count: 3, writable: true, overrides: { "sysName.0": "sw-{n}" } },
          faults: [{ type: "error", oid: "ifXTable" }],
        },
        { source: "SNMPv2-MIB" },
        { source: folder, communities: [{ name: "public" }, { name: "edge" }] },
      ],
    });
    const lab = await ownConsole(["simulate", file, "--threads", "2"]);
    await put(lab, 1, CONTACT, "${HOME} {n} 100$");
    await put(lab, 1, LOCATION, "s3cret");
    await put(lab, 1, "snmpCommunityName.'hunter2'", "hunter2");
    expect(JSON.stringify(await changesOf(lab))).to.not.match(/hunter2|104\.117/);
    await lab.call("DELETE", "/devices/1/faults/1");
    await lab.call("DELETE", "/devices/1/values/ifSpeed");
    await lab.call("DELETE", "/devices/2");
    await snmpset(lab, 3, NAME, "s", "0x41");
    await snmpset(lab, 3, MAC, "x", "00ff00ff00ff");
    await snmpset(lab, 4, CONTACT, "s", "written");
    await put(lab, 5, `${NAME}?context=edge`, "edge-only");
    await lab.call("POST", "/devices", { source: SWITCH });
    await undo(lab, (await changesOf(lab)).at(-1));
    await lab.call("POST", "/devices", { name: "new", source: SWITCH });
    await put(lab, 7, STATUS, "testing");

    const headers = { authorization: lab.authorization, accept: "application/yaml" };
    const yaml = (await lab.raw("GET", "/api/lab", { headers })).text;
    const json = JSON.stringify(await lab.get("/lab"));
    expect(yaml).to.match(/^#.*\n# +COMMUNITY_1: a community\n# +AUTH_PASSWORD_1/);
    expect(json + yaml).to.not.match(/s3cret|pass-word-1|hunter2|104\.117/);
    const env = {
      COMMUNITY_1: "s3cret",
      COMMUNITY_2: "edge",
      AUTH_PASSWORD_1: "pass-word-1",
      SECRET_OID_1: "snmpCommunityName.'hunter2'",
      SECRET_1: Buffer.from("hunter2").toString("hex"),
    };
    for (const copy of [saved("copy.yaml", yaml), saved("copy.json", json)]) {
      const other = await ownConsole(["simulate", copy], { env });
      const numbers = (await other.get("/devices")).devices.map(({ number }) => number);
      expect(numbers).to.deep.equal([1, 3, 4, 5, 7]);
      for (const number of numbers)
        expect(await walkOf(other, number), number).to.deep.equal(await walkOf(lab, number));
      expect(await other.snmpget(1, "1.3.6.1.6.3.18.1.1.1.2.104.117.110.116.101.114.50")).to.equal(
        '"hunter2"',
      );
      expect(await walkOf(other, 5, "-cedge")).to.include(`.${NAME} "edge-only"`);
    }
  });
});
