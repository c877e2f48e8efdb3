import { expect } from "chai";
import { startLab } from "mibwright/simulator";
import { Timeline } from "../../../simulator/base/timeline.js";
import { needs, shared } from "../../support/environment.js";
import { randomSource } from "../../support/fuzz.js";
import { until } from "../../support/processes.js";
import { ownNetwork, refusalOf, started, startedLab, stoppedClock } from "../device/devices.js";
import { group, inbox, pair, SWITCH } from "./labs.js";

describe("a scenario", () => {
  it("sets values for a group or a device, restores them in any order, and loops", async () => {
    const pass = stoppedClock();
    const { devices } = await startedLab({
      devices: [group("edge", { count: 2 })],
      loop: "5s",
      scenario: [
        { at: "1s", for: "2s", device: "edge", set: { "sysLocation.0": "room {n}" } },
        { at: "2s", for: "2s", device: "edge-2", set: { "sysLocation.0": "x", ifXTable: null } },
      ],
    });
    const seen = Array.from({ length: 7 }, () => {
      const values = [
        ...devices.map((each) => each.get("sysLocation.0")),
        devices[1].get("ifName.1"),
      ];
      pass(1);
      return values.join();
    });
    expect(seen).to.deep.equal([
      "campus,campus,Gi0/1",
      "room 1,room 2,Gi0/1",
      "room 1,x,",
      "campus,x,",
      "campus,campus,Gi0/1",
      "campus,campus,Gi0/1",
      "room 1,room 2,Gi0/1",
    ]);
  });

  it("gives the same values for a seed, however often it is polled", async () => {
    const pass = stoppedClock();
    const scenario = [
      { at: "1s", for: "3s", every: "7s", stagger: "2s", fault: { type: "flap", ifIndex: 1 } },
      {
        at: "2s",
        every: "9s",
        device: "b",
        behaviour: { type: "traffic", load: 0.4, period: "1m" },
      },
      { at: "30s", for: "2s", device: 1, fault: { type: "reboot" } },
    ];
    async function outcome(seed, polls) {
      const lab = await pair({ seed, scenario, a: { live: true } });
      const read = () =>
        lab.devices.flatMap((device) =>
          ["ifHCInOctets.1", "ifHCInOctets.2", "ifLastChange.1", "sysUpTime.0"].map((name) =>
            device.get(name),
          ),
        );
      for (let poll = 0; poll < polls; poll++, pass(64 / polls)) read();
      const values = read();
      await lab.close();
      return values;
    }
    const first = await outcome(1, 1);
    expect(await outcome(1, 128)).to.deep.equal(first);
    expect(await outcome(2, 1)).to.not.deep.equal(first);
  });

  it("sends a storm at its rate, from each device's own address", async () => {
    const pass = stoppedClock();
    const [network, { targets, traps }] = [ownNetwork(), await inbox()];
    const { devices } = await startedLab({
      listen: `udp:${network}.1:0`,
      targets,
      devices: [group("edge", { count: 2, range: "addresses" })],
      scenario: [
        { at: "1s", device: "edge-1", notify: "warmStart", rate: 100, count: 120 },
        { at: "1s", for: "1s", device: "edge-2", notify: "linkDown", rate: 50 },
      ],
    });
    const from = (last) => traps.filter(({ address }) => address === `${network}.${last}`).length;
    async function expectAfter(seconds, counts) {
      pass(seconds);
      expect(devices[0].get("sysName.0")).to.equal("edge-1");
      await until(() => from(1) >= counts[0] && from(2) >= counts[1]);
      expect([from(1), from(2)]).to.deep.equal(counts);
    }
    await expectAfter(1.5, [51, 26]);
    await expectAfter(5, [120, 50]);
  });

  it("begins at `start`, however the time is written", async () => {
    const scenario = [{ at: "1h", set: { "sysLocation.0": "later" } }];
    const twoHoursAgo = new Date(Date.now() - 7_200_000).toISOString().slice(0, 19);
    for (const [start, location] of [
      [`${twoHoursAgo}Z`, "later"],
      [`${twoHoursAgo.replace("T", " ")}+00:00`, "later"],
      [`${twoHoursAgo}-0500`, "campus"],
    ]) {
      const { devices } = await startedLab({ start, scenario, devices: [group("a")] });
      expect(devices[0].get("sysLocation.0"), start).to.equal(location);
    }
  });

  for (const [step, message] of [
    [{ device: "c", notify: "warmStart" }, "scenario[0]: there is no device or group c"],
    [{ set: { "sysNam.0": "x" } }, 'did you mean "sysName'],
    [{ at: "1h", fault: { type: "flap", ifIndex: 99 } }, "nothing at ifOperStatus.99"],
    [{ at: "1s" }, "expected one of set, fault, behaviour and notify"],
    [{ set: {}, notify: "warmStart" }, "a step has one action"],
    [{ set: {}, rate: 5 }, "rate: needs `notify`"],
    [{ at: "2d", set: {} }, "expected a step that ends within `loop`"],
  ]) {
    it(`is refused before the lab starts: ${message}`, async () => {
      const lab = { devices: [group("a")], loop: "1d", scenario: [step] };
      expect(await refusalOf(startLab(lab))).to.contain(message);
    });
  }
});

describe("a notification", () => {
  it("takes its objects from `values`, else from the same row of the device", async () => {
    const { targets, take } = await inbox();
    const { device } = await started({ targets }, SWITCH);
    await device.notify("linkDown");
    await device.notify("linkDown", { ifIndex: 15 });
    await device.notify("linkUp", { "sysName.0": "extra", "ifAdminStatus.16": "testing" });
    expect(await take(3)).to.deep.equal([
      "d1 linkDown 1 1 1",
      "d1 linkDown 15 1 2",
      "d1 linkUp 16 3 2 extra",
    ]);
  });

  describe("of a vendor's module", () => {
    needs("shared");

    it("has every object, with a made-up value if the device lacks it", async function () {
      this.timeout(60_000);
      const mibPath = ["fortinet", "juniper", "rfc", "net-snmp"].map((name) =>
        shared("mibs", "vendor", name),
      );
      const mibs = ["FORTINET-FORTIGATE-MIB", "JUNIPER-VPN-MIB"];
      const { device } = await started({ mibs, mibPath }, SWITCH);
      const { names } = device.runtime.model;
      const all = names.mibs.flatMap(({ notifications }) => Object.entries(notifications));
      expect(all.map(([name]) => name)).to.include.members(["fgTrapVpnTunDown", "jnxVpnIfDown"]);
      for (const [name, { oid, objects }] of all) {
        const { varbinds } = device.prepareNotification(oid, {})();
        const sent = varbinds.map((each) => names.objectAt(each.oid)?.name ?? "unknown");
        expect(sent, name).to.have.length(objects.length);
        for (const [at, { object }] of names.objectsOfNotification(names.oidOf(oid)).entries())
          expect(varbinds[at].oid.slice(0, -1), name).to.include.members(object.oid);
      }
    });
  });
});

describe("a timeline", () => {
  it("runs events by their time and then their order, except those that are cancelled", () => {
    const pass = stoppedClock();
    const [timeline, random, ran] = [new Timeline(), randomSource(3), []];
    const events = Array.from({ length: 500 }, (_, order) => {
      const at = random(100);
      return { at, order, cancel: timeline.schedule(at, () => ran.push([timeline.now, order])) };
    });
    const kept = events.filter(({ cancel }) => random(3) > 0 || cancel());
    timeline.begin();
    pass(1);
    timeline.catchUp();
    expect(ran).to.deep.equal(kept.sort((a, b) => a.at - b.at).map(({ at, order }) => [at, order]));
  });
});
