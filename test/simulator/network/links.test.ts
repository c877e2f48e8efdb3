import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { startLab } from "mibwright/simulator";
import { compareOids } from "../../../agent/ber/oid.js";
import { Tag } from "../../../agent/ber/tag.js";
import { afterTest } from "../../support/agents.js";
import { needs, scratchFolder, shared } from "../../support/environment.js";
import { cliPath, launch, until } from "../../support/processes.js";
import { Manager, refusalOf, saved, startedLab, stoppedClock, text } from "../device/devices.js";
import {
  CDP_NAMES,
  columnOf,
  FORWARDING_PORTS,
  gains,
  group,
  inbox,
  pair,
  REMOTE_NAMES,
  SWITCH,
} from "./labs.js";

const ADMIN_STATUS = "1.3.6.1.2.1.2.2.1.7";
const integer = (data) => ({ tag: Tag.Integer, data });
const endsOf = (lab) =>
  lab.links().map(({ from, to }) => `${from.name}:${from.ifIndex} ${to.name}:${to.ifIndex}`);
const tablesOf = (device) =>
  Promise.all([REMOTE_NAMES, CDP_NAMES, FORWARDING_PORTS].map((oid) => columnOf(device, oid)));

describe("a link", () => {
  it("is in the tables of both ends, and brings up a port that was recorded as down", async () => {
    const [a, b] = (await pair({ b: { overrides: { "sysName.0": "other" } } })).devices;
    expect(await tablesOf(a)).to.deep.equal([["other"], ["other"], ["1", "1"]]);
    expect(await tablesOf(b)).to.deep.equal([["a-1"], ["a-1"], ["15", "15"]]);
    expect([b.get("ifOperStatus.15"), b.get("ifOperStatus.16")]).to.deep.equal(["up", "down"]);
    a.set("sysName.0", "renamed");
    expect(await columnOf(b, REMOTE_NAMES)).to.deep.equal(["renamed"]);
  });

  it("gives a speed to ports that were recorded without one, and so carries traffic", async () => {
    const pass = stoppedClock();
    const recording = readFileSync(SWITCH, "utf8").replace(
      /^(1\.3\.6\.1\.2\.1\.(?:2\.2\.1\.5|31\.1\.1\.1\.15)\.\d+\|66\|).*/gm,
      (_, start) => `${start}0`,
    );
    const source = saved("switch.snmprec", recording);
    const behaviours = [{ type: "traffic", load: 0.5 }];
    const [a, b] = (await pair({ a: { source, behaviours }, b: { source } })).devices;
    const speeds = ["ifSpeed.15", "ifHighSpeed.15", "ifSpeed.16"].map((name) => b.get(name));
    expect(speeds).to.deep.equal([1e9, 1000, 0]);
    const gain = () => gains(b, ["ifHCInOctets.15"], () => pass(2))[0];
    expect(gain()).to.be.closeTo(125e6, 1);
    a.set("ifAdminStatus.1", "up");
    expect(gain()).to.be.closeTo(125e6, 1);
  });

  const causes = {
    "a flap": [(a) => a.inject({ type: "flap", ifIndex: 1 }), ["d1 linkDown 1 1 2"]],
    "a SET of ifAdminStatus": [
      async (a) => {
        const write = (status) => new Manager(a.port).set([[`${ADMIN_STATUS}.1`, integer(status)]]);
        await write(2);
        return () => write(1);
      },
      ["d1 linkDown 1 2 2"],
    ],
    "a reboot": [(a) => a.inject({ type: "reboot", for: "1h" }), []],
  };
  for (const [cause, [takeDown, ownTraps]] of Object.entries(causes)) {
    it(`goes down at both ends by ${cause}`, async () => {
      const pass = stoppedClock();
      const { targets, take } = await inbox();
      const lab = await pair({ targets, a: { live: true, writable: true }, b: { live: true } });
      const [a, b] = lab.devices;
      pass(10);
      const bringUp = await takeDown(a);
      expect(await take(ownTraps.length + 1)).to.deep.equal([...ownTraps, "d2 linkDown 15 1 2"]);
      expect([a.get("ifOperStatus.1"), b.get("ifOperStatus.15")]).to.deep.equal(["down", "down"]);
      expect(b.get("ifLastChange.15")).to.equal(b.get("sysUpTime.0"));
      expect(await tablesOf(b)).to.deep.equal([[], [], []]);
      expect(lab.links()[0].isUp).to.equal(false);
      const counters = ["ifHCInOctets.15", "ifOutOctets.15", "ifInUcastPkts.15"];
      expect(gains(b, counters, () => pass(10))).to.deep.equal([0, 0, 0]);

      await bringUp();
      expect(await take(2)).to.deep.equal(["d1 linkUp 1 1 1", "d2 linkUp 15 1 1"]);
      expect(await columnOf(a, REMOTE_NAMES)).to.deep.equal(["b-1"]);
      for (const gain of gains(b, counters, () => pass(10))) expect(gain).to.be.above(0);
    });
  }

  it("stays down until both ends let it come up, and goes down when an end closes", async () => {
    const lab = await pair();
    const [a, b] = lab.devices;
    const end = a.inject({ type: "flap", ifIndex: 1 });
    b.set("ifAdminStatus.15", "down");
    end();
    expect(a.get("ifOperStatus.1")).to.equal("down");
    b.set("ifAdminStatus.15", "up");
    expect(a.get("ifOperStatus.1")).to.equal("up");
    await b.close();
    expect(a.get("ifOperStatus.1")).to.equal("down");
  });

  it("starts down if an override shuts it, or an end is removed", async () => {
    for (const b of [
      { overrides: { "ifAdminStatus.15": "down" } },
      { except: { 2: { removed: true } } },
    ]) {
      const [a] = (await pair({ b })).devices;
      expect([a.get("ifOperStatus.1"), a.get("ifLastChange.1")]).to.deep.equal(["down", 4201]);
    }
  });

  it("delivers what the other end sends, at the speed of the slower end", async () => {
    const pass = stoppedClock();
    const traffic = (load) => [{ type: "traffic", load, period: "1h" }];
    const lab = await pair({
      a: { behaviours: traffic(0.5) },
      b: { behaviours: traffic(0.1), overrides: { "ifSpeed.15": 1e8 } },
    });
    const [a, b] = lab.devices;
    expect([lab.links()[0].from.load, lab.links()[0].to.load]).to.deep.equal([0.5, 0.1]);
    const kinds = ["Octets", "UcastPkts"];
    const sent = gains(
      a,
      kinds.map((kind) => `ifHCOut${kind}.1`),
      () => {
        const received = gains(
          b,
          kinds.map((kind) => `ifHCIn${kind}.15`),
          () => pass(3600),
        );
        expect(received[0]).to.be.closeTo(0.5 * 12.5e6 * 3600, 1);
        kinds.push(...received);
      },
    );
    expect(sent).to.deep.equal(kinds.slice(2));
  });

  it("is in the forwarding table of the VLANs that have its port, and in no other device's file", async () => {
    const source = scratchFolder();
    cpSync(SWITCH, join(source, "public.snmprec"));
    const vlan = (ifIndex) =>
      `1.3.6.1.2.1.17.1.4.1.2.7|2|${ifIndex}\n${FORWARDING_PORTS}.0.0.94.0.83.200|2|7\n`;
    saved("public@10.snmprec", vlan(1), source);
    saved("public@20.snmprec", vlan(2), source);
    saved("other.snmprec", readFileSync(SWITCH, "utf8").replace("5.0|4|switch", "5.0|4|x"), source);
    const [a] = (await pair({ a: { source } })).devices;
    const portsIn = (community) => columnOf(a, FORWARDING_PORTS, { community });
    expect(await portsIn("public@10")).to.deep.equal(["7", "7"]);
    expect(await portsIn("public@20")).to.deep.equal(["7"]);
    expect(await portsIn("other")).to.deep.equal([]);
  });

  it("joins devices that are made from MIB modules", async () => {
    const source = ["SNMPv2-MIB", "IF-MIB"];
    const lab = await pair({ a: { source }, b: { source }, links: [{ from: "a", to: "b" }] });
    const [a, b] = lab.devices;
    expect((await tablesOf(b)).slice(0, 2)).to.deep.equal([["a-1"], []]);
    await new Manager(a.port).set([[`${ADMIN_STATUS}.1`, integer(2)]]);
    expect([a, b].map((each) => each.get("ifOperStatus.1"))).to.deep.equal(["down", "down"]);
  });
});

describe("a lab's links", () => {
  it("take named ports first, then free ones, and spread over a group", async () => {
    const lab = await startedLab({
      devices: [group("core", { count: 2 }), group("edge", { count: 3 })],
      links: [
        { from: "edge", to: "core" },
        { from: "core-1", fromPort: "gigabitethernet0/1", to: "core-2", toPort: "2" },
        { from: "edge", fromPort: 9, to: "edge", toPort: 10 },
      ],
    });
    expect(endsOf(lab)).to.deep.equal([
      "edge-1:1 core-1:2",
      "edge-2:1 core-2:1",
      "edge-3:1 core-1:3",
      "core-1:1 core-2:2",
      "edge-1:9 edge-2:10",
      "edge-2:9 edge-3:10",
      "edge-3:9 edge-1:10",
    ]);
  });

  for (const [links, message] of [
    ["{ from: cor-1, to: edge }", 'there is no device or group cor-1; did you mean "core-1"?'],
    ["{ from: core-3, to: edge }", "no device or group core-3; the group core ends at core-2"],
    ["{ from: core-1, fromPort: Gi9/9/9/9, to: edge-1 }", "core-1 has no port Gi9/9/9/9"],
    ["{ from: edge, to: core-1, toPort: 2 }", "port Gi0/2 (ifIndex 2) of core-1 is used twice"],
    ["{ from: edge, to: core-2 }", "core-2 has too few free ports: it has 16 Ethernet ports"],
    ["{ from: core-1, to: core-1 }", "core-1 cannot be linked to itself"],
  ]) {
    it(`are refused with their line: ${message}`, async () => {
      const devices = JSON.stringify([group("core", { count: 2 }), group("edge", { count: 17 })]);
      const file = saved("lab.yaml", `devices: ${devices}\nlinks:\n  - ${links}\n`);
      expect(await refusalOf(startLab(file)))
        .to.match(/lab\.yaml:3\b.*links\[0\]: /)
        .and.contain(message);
    });
  }

  it("cross threads", async function () {
    this.timeout(30_000);
    const { targets, take } = await inbox();
    const behaviours = [{ type: "traffic", load: 0.5 }];
    const devices = [group("a", { writable: true, behaviours }), group("b")];
    const lab = { listen: "udp:127.0.0.1:0", targets, devices, links: [{ from: "a", to: "b" }] };
    const file = saved("lab.json", JSON.stringify(lab));
    const running = launch(process.execPath, [cliPath, "simulate", file, "--threads", "2"]);
    afterTest(() => running.stop());
    await running.printed(/try:/);
    const [a, b] = [...running.stdout.matchAll(/listening on .*:(\d+)/g)].map(
      ([, port]) => new Manager(Number(port)),
    );
    const [recordedIn, recordedOut] = [6, 10].map((column) =>
      BigInt(readFileSync(SWITCH, "utf8").match(`31.1.1.1.${column}.1\\|70\\|(\\d+)`)[1]),
    );

    await a.set([["1.3.6.1.2.1.1.5.0", text("renamed")]]);
    await until(async () => String((await b.walk(REMOTE_NAMES))[0][1]) === "renamed");
    await a.set([[`${ADMIN_STATUS}.1`, integer(2)]]);
    expect(await take(2)).to.deep.equal(["d1 linkDown 1 2 2", "d2 linkDown 1 1 2"]);
    expect(await b.walk(REMOTE_NAMES)).to.deep.equal([]);
    const sent = (await a.read("1.3.6.1.2.1.31.1.1.1.10.1")) - recordedOut;
    expect(Number(sent)).to.be.above(0);
    expect((await b.read("1.3.6.1.2.1.31.1.1.1.6.1")) - recordedIn).to.equal(sent);
  });

  it("follow the scenario in every shard, and a live change only in its own", async () => {
    const pass = stoppedClock();
    const start = new Date(performance.timeOrigin + performance.now() + 5000);
    const scenario = [
      { at: 0, device: "a-1", behaviour: { type: "traffic", load: 0.2 } },
      { at: "10s", for: "10s", stagger: "1s", device: "a", fault: { type: "reboot" } },
    ];
    const shard = async (share) => (await pair({ start, scenario }, { shard: share })).devices[0];
    const [a, b] = [await shard("1/2"), await shard("2/2")];
    const statuses = () => [a.get("ifOperStatus.1"), b.get("ifOperStatus.15")].join();
    pass(14);
    expect(statuses()).to.equal("up,up");
    pass(3);
    expect(statuses()).to.equal("down,down");
    pass(10);
    expect(statuses()).to.equal("up,up");
    expect((await shard("2/2")).get("ifHCInOctets.15"), "a late shard").to.equal(
      b.get("ifHCInOctets.15"),
    );
    a.inject({ type: "flap", ifIndex: 1 });
    expect(statuses()).to.equal("down,up");
  });

  it("leave no timer while they are idle", async () => {
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout");
    await Promise.resolve();
    const before = timers().length;
    const [a] = (await pair({ a: { behaviours: [{ type: "traffic", period: "1d" }] } })).devices;
    a.inject({ type: "flap", ifIndex: 1 })();
    expect(timers().length).to.be.at.most(before + 1); // Mocha may have set its own.
  });
});

describe("links between real recordings", () => {
  needs("shared");

  for (const name of ["cisco-c3750", "juniper-mx960-12-3r6-6", "h3c-e528-2", "XP"]) {
    it(`replace the neighbours of ${name}, and keep its walk in order`, async function () {
      this.timeout(60_000);
      const source = shared("recordings", `${name}.snmprec.bz2`);
      const lab = await pair({ a: { source }, b: { source }, links: [{ from: "a", to: "b" }] });
      const [a] = lab.devices;
      const [lldp, cdp] = await tablesOf(a);
      expect([lldp, cdp]).to.deep.equal([["b-1"], name.startsWith("cisco") ? ["b-1"] : []]);
      const { ifIndex } = lab.links()[0].from;
      const port = a.get(
        `${FORWARDING_PORTS}.${[...lab.devices[1].get("1.0.8802.1.1.2.1.3.2.0")].join(".")}`,
      );
      expect(a.get(`dot1dBasePortIfIndex.${port}`)).to.equal(ifIndex);

      const { main } = a.runtime;
      let last = [];
      for (let found = main.peekAfter(last); found; found = main.peekAfter((last = found.oid))) {
        if (compareOids(last, found.oid) >= 0 || !main.has(found.oid))
          expect.fail(found.oid.join("."));
      }
    });
  }
});
