import { createHook } from "node:async_hooks";
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect } from "chai";
import { startLab } from "mibwright/simulator";
import { flagsOf, ops } from "../../agent/security/v3.js";
import { needs, scratchFolder } from "../../support/environment.js";
import { heapInUse } from "../../support/fuzz.js";
import { tool } from "../../support/processes.js";
import {
  asked,
  CONTACT,
  Manager,
  NAME,
  ownNetwork,
  refusalOf,
  saved,
  SPEED,
  startedLab,
  stoppedClock,
  stoppedClock,
  SWITCH,
  text,
  trapReceiver,
} from "../device/devices.js";

const switches = (count, more = {}) => ({ source: SWITCH, count, ...more });
const addressesOf = ({ devices }) => devices.flatMap(({ addresses }) => addresses);

/** A lab file with the switch's recording beside it. */
function labFile(content) {
  const folder = scratchFolder();
  cpSync(SWITCH, join(folder, "switch.snmprec"));
  return saved("lab.yaml", content, folder);
}

describe("a lab", () => {
  it("numbers its devices through all groups, on ports or addresses that count upward", async () => {
    const [a, b] = [ownNetwork(), ownNetwork()];
    const next = b.replace(/\d+$/, (last) => String(Number(last) + 1));
    const lab = await startedLab({
      listen: [`${a}.1:20000`, `tcp:${a}.1:21000`],
      devices: [
        switches(2),
        switches(2, { listen: `${b}.255:20000`, range: "addresses" }),
        switches(1),
      ],
    });
    expect(lab.devices.map(({ number, addresses }) => [number, ...addresses])).to.deep.equal([
      [1, `udp:${a}.1:20000`, `tcp:${a}.1:21000`],
      [2, `udp:${a}.1:20001`, `tcp:${a}.1:21001`],
      [3, `udp:${b}.255:20000`],
      [4, `udp:${next}.0:20000`],
      [5, `udp:${a}.1:20002`, `tcp:${a}.1:21002`],
    ]);
  });

  it("puts each device's number into its names, MACs, cycles and communities", async () => {
    const { devices } = await startedLab({
      devices: [
        switches(26, {
          communities: [{ name: "c{n}" }],
          overrides: {
            "sysName.0": "sw-{n:03}-{n:X}",
            "ifPhysAddress.1": "02:00:00:00:{n:04x}",
            "ifSpeed.1": "{n}000",
          },
          behaviours: [{ type: "cycle", oid: CONTACT, values: ["desk {n}"], every: "1h" }],
        }),
      ],
    });
    const oids = [NAME, "1.3.6.1.2.1.2.2.1.6.1", SPEED, CONTACT];
    const [name, mac, speed, contact] = (
      await new Manager(devices[25].port).get(oids, { community: "c26" })
    ).values;
    expect([`${name}`, mac.toString("hex"), speed, `${contact}`]).to.deep.equal([
      "sw-026-1A",
      "02000000001a",
      26_000,
      "desk 26",
    ]);
  });

  for (const source of [SWITCH, "SNMPv2-MIB"]) {
    it(`keeps a write, a value and a fault to one device of ${source === SWITCH ? "a recording" : "a MIB"}`, async () => {
      const { devices } = await startedLab({ devices: [{ source, count: 2 }, { source }] });
      const [first, ...others] = devices.map(({ port }) => new Manager(port));
      const before = await others[0].walk("1.3");
      expect((await first.set([[CONTACT, text("me")]])).status).to.equal("noError");
      expect(await first.read(CONTACT)).to.equal("me");
      devices[0].set(NAME, "changed");
      devices[0].inject({ type: "silence" });
      for (const other of others) expect(await other.walk("1.3")).to.deep.equal(before);
    });
  }

  it("gives each device a state folder of its own", async () => {
    const definition = { state: scratchFolder(), devices: [switches(2)] };
    const first = await startedLab(definition);
    await new Manager(first.devices[1].port).set([[CONTACT, text("me")]]);
    await first.close();
    const { devices } = await startedLab(definition);
    expect(devices.map((device) => device.get(CONTACT))).to.deep.equal(["ops", "me"]);
    expect(readdirSync(definition.state)).to.deep.equal(["device-1", "device-2"]);
  });

  it("sends each device's coldStart from its own address", async () => {
    const { targets, traps, heard } = await trapReceiver();
    const listen = `${ownNetwork()}.1:20000`;
    const lab = await startedLab({
      listen,
      targets,
      devices: [switches(200, { range: "addresses" })],
    });
    await heard(200);
    expect(traps.map(({ from }) => `udp:${from}:20000`)).to.have.members(addressesOf(lab));
  });

  it("staggers a fault by the seed", async () => {
    const pass = stoppedClock();
    /** The minute in which each device's port goes down. */
    async function order(seed) {
      const faults = [{ type: "flap", ifIndex: 2, stagger: "1h" }];
      const { devices } = await startedLab({ seed, devices: [switches(5, { faults })] });
      const minutes = devices.map(() => 0);
      for (let minute = 1; minute <= 61; minute++, pass(60)) {
        for (const [at, device] of devices.entries())
          if (device.get("ifOperStatus.2") === "up") minutes[at] = minute;
      }
      return minutes;
    }
    const first = await order(1);
    expect(new Set(first).size).to.be.above(3);
    expect(Math.max(...first)).to.be.at.most(60);
    expect(await order(1)).to.deep.equal(first);
    expect(await order(2)).to.not.deep.equal(first);
  });

  it("holds no timer for an idle device, however its values move", async () => {
    await nextTurn(); // By then mocha has set its own timer.
    const timers = new Set();
    const hook = createHook({
      init: (_id, type, _trigger, timer) => type === "Timeout" && timers.add(timer),
    }).enable();
    const behaviours = [
      { type: "counter", oid: "ifTable", rate: 1 },
      { type: "wander", oid: "ifTable", by: 1 },
      { type: "cycle", oid: NAME, values: ["a", "b"], every: 1 },
    ];
    const faults = [
      { type: "loss", rate: 0.01 },
      { type: "delay", by: 1 },
    ];
    try {
      const group = switches(50, {
        live: true,
        behaviours,
        faults,
        users: [ops],
        communities: [{ name: "public" }],
      });
      const { devices } = await startedLab({ devices: [group] });
      await new Manager(devices[0].port).get([NAME]);
    } finally {
      hook.disable();
    }
    expect(timers.size, "the hook saw the delay's timer").to.be.above(0);
    expect([...timers].filter((timer) => !timer._destroyed)).to.deep.equal([]);
  });

  it("shares one copy of a recording among its devices", async () => {
    const lines = Array.from(
      { length: 5000 },
      (_, at) => `1.3.6.1.4.1.32473.${at}|4|${"x".repeat(100)}`,
    );
    const source = saved("large.snmprec", lines.join("\n"));
    await startedLab({ devices: [{ source }] });
    const before = heapInUse();
    await startedLab({
      devices: [
        { source, count: 100 },
        { source, count: 100 },
      ],
    });
    expect((heapInUse() - before) / 200).to.be.below(50_000);
  });

  describe("with net-snmp", () => {
    needs("snmpget");

    async function engineIdOf({ addresses: [address] }) {
      const { stdout, stderr } = await tool("snmpget", [
        ...flagsOf(ops),
        "-Dlcd_set_enginetime",
        address,
        NAME,
      ]);
      expect(stdout).to.contain("switch");
      const [, hex] = [...stderr.matchAll(/engineID ([\dA-F\s]+): boots/g)].at(-1);
      return hex.replace(/\s/g, "").toLowerCase();
    }
    const engineIdsOf = async (definition) => {
      const lab = await startedLab({ users: [ops], devices: [switches(2)], ...definition });
      const found = await Promise.all(lab.devices.map(engineIdOf));
      await lab.close();
      return found;
    };

    it("gives each device an engine ID of its own, the same at each start", async () => {
      const listen = `${ownNetwork()}.1:20000`;
      const first = await engineIdsOf({ listen });
      expect(first[0]).to.not.equal(first[1]);
      expect(await engineIdsOf({ listen })).to.deep.equal(first);
    });

    it("makes engine IDs from a given one, or from a template that the device then serves", async () => {
      expect(await engineIdsOf({ engineId: "80007ed90499" })).to.deep.equal([
        "80007ed9049900000001",
        "80007ed9049900000002",
      ]);
      const { devices } = await startedLab({
        users: [ops],
        engineId: "80007ed905{n:04x}",
        devices: [switches(2)],
      });
      expect(await engineIdOf(devices[1])).to.equal("80007ed9050002");
      expect(Buffer.from(devices[1].get("snmpEngineID.0")).toString("hex")).to.equal(
        "80007ed9050002",
      );
    });

    it("answers at each address of a range, and over TCP", async () => {
      const host = ownNetwork();
      const group = switches(3, { range: "addresses", overrides: { [NAME]: "sw{n}" } });
      await startedLab({ listen: [`${host}.1:20000`, `tcp:${host}.1:20000`], devices: [group] });
      expect(await asked("snmpget", `${host}.3:20000`, NAME)).to.deep.equal([`.${NAME} "sw3"`]);
      expect(await asked("snmpget", `tcp:${host}.2:20000`, NAME)).to.deep.equal([`.${NAME} "sw2"`]);
    });
  });
});

describe("a lab's shards", () => {
  it("add up to the whole, with the same addresses and values, counted from 0 or from 1", async () => {
    const pass = stoppedClock();
    const behaviours = [{ type: "wander", oid: SPEED, by: 1000 }];
    const definition = {
      listen: `${ownNetwork()}.1:20000`,
      devices: [
        switches(7, { behaviours, overrides: { [NAME]: "sw{n}" } }),
        { source: "SNMPv2-MIB", count: 4 },
      ],
    };
    async function served(...shards) {
      const labs = await Promise.all(shards.map((shard) => startedLab(definition, { shard })));
      pass(25);
      const found = labs.flatMap(({ devices }) =>
        devices.map((each) =>
          [each.number, ...each.addresses, each.get(NAME), each.get(SPEED)].join(),
        ),
      );
      await Promise.all(labs.map((lab) => lab.close()));
      return found.sort();
    }
    const whole = await served(undefined);
    expect(new Set(whole).size).to.equal(11);
    expect(await served("1/3", "2/3", "3/3")).to.deep.equal(whole);
    expect(await served("0/2", "1/2")).to.deep.equal(whole);
  });

  it("do not read a source that only another needs", async () => {
    const lab = await startedLab(
      { devices: [switches(1), { source: "missing.snmprec" }] },
      { shard: "1/2" },
    );
    expect(lab.devices).to.have.length(1);
  });
});

describe("a lab file", () => {
  it("finds its paths beside itself, and takes values as they were typed", async () => {
    const { devices } = await startedLab(
      labFile(`
format: 1
communities: [{ name: 1234 }]
devices:
  - source: switch.snmprec
    overrides:
      sysName.0: 007
      sysDescr.0: 1.10
      sysLocation.0: { value: 1e3 }
      ifHCInOctets.1: 18446744073709551614
      ifPhysAddress.1: 001122334455
      ifOperStatus.2: 2
      ifPromiscuousMode.1: true
      ifPromiscuousMode.2: No
      ifAlias.1: True
    behaviours: [{ type: cycle, oid: sysContact.0, values: [2.50], every: 1h }]
`),
    );
    const names = [
      "sysName.0",
      "sysDescr.0",
      "sysLocation.0",
      "ifHCInOctets.1",
      "ifPhysAddress.1",
      "ifOperStatus.2",
      "ifPromiscuousMode.1",
      "ifPromiscuousMode.2",
      "ifAlias.1",
      "sysContact.0",
    ];
    expect(names.map((name) => devices[0].get(name))).to.deep.equal([
      "007",
      "1.10",
      "1e3",
      2n ** 64n - 2n,
      "00:11:22:33:44:55",
      "down",
      true,
      false,
      "True",
      "2.50",
    ]);
    expect(await new Manager(devices[0].port).read(NAME, { community: "1234" })).to.equal("007");
  });

  it("is the same from Windows, and as JSON", async () => {
    const yaml =
      "devices:\r\n  - source: switch.snmprec\r\n    overrides: { sysName.0: Zürich }\r\n";
    const json = JSON.stringify({
      devices: [{ source: "switch.snmprec", overrides: { "sysName.0": "Zürich" } }],
    });
    for (const content of [Buffer.from(`\uFEFF${yaml}`, "utf16le"), json]) {
      expect((await startedLab(labFile(content))).devices[0].get(NAME)).to.equal("Zürich");
    }
  });

  const group = "devices:\n  - source: switch.snmprec\n";
  const invalid = {
    "a misspelt key": [
      `${group}    behaviors: []`,
      /lab.yaml:3: devices\[0\].behaviors: .*behaviours/,
    ],
    "no source": ["devices:\n  - count: 2", /lab.yaml:2: devices\[0\].source: missing/],
    "a later format": [`format: 2\n${group}`, /lab.yaml:1: format/],
    "a bad duration": [
      `${group}    faults:\n      - { type: delay, by: soon }`,
      /lab.yaml:4: devices\[0\].faults\[0\].by: expected milliseconds/,
    ],
    "a short password": [
      `${group}    users:\n      - { name: a, auth: { protocol: md5, password: abc } }`,
      /lab.yaml:4: devices\[0\].users\[0\].auth.password: expected at least 8/,
    ],
    "a bare {n}": [`${group}    overrides:\n      ifMtu.1: {n}`, /lab.yaml:4: .*put it in quotes/],
    "a value that fails for a later device": [
      `${group}    count: 300\n    overrides:\n      1.3.6.1.4.1.32473.1.1.0: 192.0.2.{n}`,
      /lab.yaml:5: devices\[0\]: overrides of device 256: 1.3.6.1.4.1.32473.1.1.0: /,
    ],
    "a misspelt override, in a later group": [
      `${group}  - source: switch.snmprec\n    overrides:\n      sysName.0: a\n      sysNmae.0: 5`,
      /lab.yaml:6: devices\[1\]: overrides: .*no loaded module defines sysNmae/,
    ],
    "a link that is not there": [
      `${group}    faults: [{ type: flap, ifIndex: 9 }]`,
      /lab.yaml:3: devices\[0\]: faults\[0\]: the device has nothing at ifOperStatus.9/,
    ],
    "groups on the same ports": [
      `${group}    count: 9\n    listen: 20000\n  - { source: switch.snmprec, listen: 20008 }`,
      /devices\[1\]: .*20008 on overlap those of devices\[0\]/,
    ],
    "too few ports": [
      `${group}    count: 1000\n    listen: 65000`,
      /1000 devices need 1000 ports .* there are 536: start at 64536 or below/,
    ],
    "a range from a name": [
      `${group}    count: 2\n    range: addresses\n    listen: localhost:20000`,
      /start at a numeric address/,
    ],
    "too many devices": [
      `${group}    count: 1000000\n  - source: switch.snmprec`,
      /at most 1000000 devices in all/,
    ],
    "too many for a process": [
      `${group}    count: 250000`,
      /at most 100000 devices: split these 250000 among 3 or more with --shard/,
    ],
  };
  for (const [what, [content, message]] of Object.entries(invalid)) {
    it(`is refused for ${what}, and leaves nothing open`, async () => {
      const sockets = () =>
        process.getActiveResourcesInfo().filter((kind) => kind === "UDPWrap").length;
      const before = sockets();
      expect(await refusalOf(startLab(labFile(content)))).to.match(message);
      await new Promise((resolve) => setTimeout(resolve));
      expect(sockets()).to.be.at.most(before);
    });
  }

  it("is refused for too many groups", async () => {
    const devices = Array(20_001).fill({ source: SWITCH });
    expect(await refusalOf(startLab({ devices }))).to.contain("at most 20000 groups");
  });

  it("reports how many ports it needs when one is taken, and sends no coldStart", async () => {
    const host = `${ownNetwork()}.1`;
    const { targets, traps, heard } = await trapReceiver();
    const { devices } = await startedLab({
      listen: `${host}:20090`,
      targets,
      devices: [switches(1)],
    });
    const message = await refusalOf(
      startLab({ listen: `${host}:20000`, targets, devices: [switches(100)] }),
    );
    expect(message).to.match(
      /cannot listen on .*:20090: the port is in use.*\n100 devices need 100 free ports/,
    );
    await devices[0].notify("warmStart");
    await heard(2);
    expect(traps).to.have.length(2);
  });
});
