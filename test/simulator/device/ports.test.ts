import { expect } from "chai";
import { flagsOf, ops } from "../../agent/security/v3.js";
import { Tag } from "../../../agent/ber/tag.js";
import { needs, shared } from "../../support/environment.js";
import { randomSource } from "../../support/fuzz.js";
import { tool } from "../../support/processes.js";
import { gains, inbox, SWITCH } from "../network/labs.js";
import { saved, started, stoppedClock } from "./devices.js";

const SPEED = 125e6;
const switchWith = async (options) => (await started(options, SWITCH)).device;
const lowHalf = (wide) => Number(BigInt.asUintN(32, wide));

describe("a port", () => {
  it("carries the load of `traffic`, with packets and errors to match", async () => {
    const pass = stoppedClock();
    const traffic = { type: "traffic", load: 0.2, errors: 0.01, ports: ["Gi0/1", 15] };
    const device = await switchWith({ behaviours: [traffic] });
    const names = ["HCInOctets", "HCInUcastPkts", "InMulticastPkts", "InBroadcastPkts", "InErrors"];
    const counters = [...names.map((name) => `if${name}.1`), "sysUpTime.0"];
    const [octets, unicast, multicast, broadcast, errors, ticks] = gains(device, counters, () =>
      pass(10),
    );
    const packets = unicast + multicast + broadcast;
    expect([octets, ticks]).to.deep.equal([0.2 * SPEED * 10, 1000]);
    expect(octets / packets).to.be.within(64, 1518);
    expect(errors / packets).to.be.closeTo(0.01, 0.0001);
    expect(device.rateOf("ifInOctets.1")).to.equal(0.2 * SPEED);
    const still = ["ifInOctets.2", "ifInOctets.15", "ifInDiscards.1", "ifOutErrors.1"];
    expect(gains(device, still, () => pass(10))).to.deep.equal([0, 0, 0, 0]);
  });

  it("follows a daily curve whose mean is the load, and whose peak fits the speed", async () => {
    const pass = stoppedClock();
    const device = await switchWith({ behaviours: [{ type: "traffic", load: 0.8, period: "1d" }] });
    const loads = Array.from(
      { length: 24 },
      () => gains(device, ["ifHCOutOctets.1"], () => pass(3600))[0] / 3600 / SPEED,
    );
    expect(loads.reduce((sum, load) => sum + load) / 24).to.be.closeTo(0.8, 1e-6);
    expect(Math.max(...loads)).to.be.within(0.98, 1);
    expect(Math.min(...loads)).to.be.within(0.6, 0.62);
  });

  it("never counts backwards, past its speed or while it is down, whatever changes", async () => {
    const pass = stoppedClock();
    const device = await switchWith({ live: true });
    const random = randomSource(5);
    const ends = [];
    const changes = [
      () => ends.push(device.behave({ type: "traffic", load: random(11) / 10, period: "7m" })),
      () => ends.push(device.behave({ type: "counter", oid: "ifInOctets", rate: random(1000) })),
      () => ends.push(device.inject({ type: "flap", ifIndex: 1 })),
      () => device.set("ifAdminStatus.1", random(3) ? "up" : "down"),
      ...Array(3).fill(() => ends.splice(random(ends.length || 1), 1)[0]?.()),
    ];
    const counters = ["ifHCInOctets.1", "ifHCOutOctets.1", "ifHCInUcastPkts.1"];
    for (let round = 0; round < 500; round++) {
      expect(gains(device, counters, changes[random(changes.length)])).to.deep.equal([0, 0, 0]);
      const most = device.get("ifOperStatus.1") === "up" ? SPEED * 5 + 1 : 0;
      for (const gain of gains(device, counters, () => pass(5))) expect(gain).to.be.within(0, most);
      expect(device.get("ifInOctets.1")).to.equal(lowHalf(device.get("ifHCInOctets.1")));
    }
    for (const end of ends) end();
    expect(device.runtime.conditions.behaviours).to.deep.equal([]);
  });

  it("keeps the low half exact when its gain is past 2^53", async () => {
    const pass = stoppedClock();
    const source = saved(
      "fast.snmprec",
      "1.3.6.1.2.1.2.2.1.10.1|65|1000\n1.3.6.1.2.1.31.1.1.1.6.1|70|1001\n",
    );
    const behaviours = [{ type: "counter", oid: "ifHCInOctets", rate: 12.5e9 }];
    const { device } = await started({ live: true, behaviours }, source);
    pass(30 * 24 * 3600);
    expect(device.get("ifHCInOctets.1") > 2n ** 53n).to.equal(true);
    expect(device.get("ifInOctets.1")).to.equal(lowHalf(device.get("ifHCInOctets.1")));
  });

  it("counts on from a value that is set, in both widths", async () => {
    const pass = stoppedClock();
    const device = await switchWith({ behaviours: [{ type: "traffic", load: 0.008 }] });
    pass(100);
    device.set("ifHCInOctets.1", 2n ** 32n - 1n);
    pass(1);
    expect(device.get("ifHCInOctets.1")).to.equal(2n ** 32n + 999_999n);
    expect(device.get("ifInOctets.1")).to.equal(999_999);
  });

  it("stays down after a flap if it was shut or recorded as down, and sends no trap", async () => {
    const { targets, take } = await inbox();
    const overrides = { "ifAdminStatus.1": "down", "ifLinkUpDownTrapEnable.2": "disabled" };
    const device = await switchWith({ targets, overrides });
    for (const ifIndex of [1, 2, 15, 3]) device.inject({ type: "flap", ifIndex })();
    const statuses = [1, 2, 15].map((ifIndex) => device.get(`ifOperStatus.${ifIndex}`));
    expect(statuses).to.deep.equal(["down", "up", "down"]);
    expect(await take(2)).to.deep.equal(["d1 linkDown 3 1 2", "d1 linkUp 3 1 1"]);
  });

  it("follows a SET of ifAdminStatus, also after a restart", async () => {
    const [state, admin] = [saved("x", "").slice(0, -1), "1.3.6.1.2.1.2.2.1.7.1"];
    const first = await started({ writable: true, state }, SWITCH);
    await first.manager.set([[admin, { tag: Tag.Integer, data: 2 }]]);
    expect(first.device.get("ifOperStatus.1")).to.equal("down");
    await first.device.close();
    const { device, manager } = await started({ writable: true, state }, SWITCH);
    expect(device.get("ifOperStatus.1")).to.equal("down");
    await manager.set([[admin, { tag: Tag.Integer, data: 1 }]]);
    expect(device.get("ifOperStatus.1")).to.equal("up");
  });

  it("has no ifLastChange later than sysUpTime after a reboot", async () => {
    const pass = stoppedClock();
    const device = await switchWith({ live: true });
    pass(5);
    device.inject({ type: "flap", ifIndex: 1 })();
    device.inject({ type: "reboot" });
    pass(1);
    const names = ["sysUpTime.0", "ifLastChange.1", "ifLastChange.2"];
    expect(names.map((name) => device.get(name))).to.deep.equal([100, 0, 0]);
  });

  it("is refused in `traffic` if the device lacks it", async () => {
    const device = await switchWith({});
    expect(() => device.behave({ type: "traffic", ports: 99 })).to.throw("has no port 99");
    expect(() => device.behave({ type: "traffic", load: 30 })).to.throw("a share from 0 to 1");
  });
});

describe("the ports of a live recording", () => {
  needs("shared");

  for (const name of ["cisco-c3750", "h3c-e528-2", "netapp-fas3270", "paloalto-pa-5000"]) {
    it(`have counters that agree with each other: ${name}`, async function () {
      this.timeout(30_000);
      const pass = stoppedClock();
      const source = shared("recordings", `${name}.snmprec.bz2`);
      const { device, manager } = await started({ live: true }, source);
      const ifIndexes = (await manager.walk("1.3.6.1.2.1.2.2.1.1")).map(([, value]) => value);
      let moved = 0;
      for (const ifIndex of ifIndexes) {
        const get = (column) => device.get(`if${column}.${ifIndex}`);
        const isWide = get("HCInOctets") !== undefined;
        const columns = [isWide ? "HCInOctets" : "InOctets", "InUcastPkts", "InErrors"];
        if (columns.some((column) => get(column) === undefined)) continue;
        const before = columns.map(get);
        const [octets, packets, errors] = gains(
          device,
          columns.map((column) => `if${column}.${ifIndex}`),
          () => pass(10),
        );
        moved += octets;
        if (isWide) expect(get("InOctets")).to.equal(lowHalf(get("HCInOctets")));
        if (get("OperStatus") === "down") expect([octets, packets, errors]).to.eql([0, 0, 0]);
        if (before[2] === 0) expect(errors).to.equal(0);
        expect(packets).to.be.at.most(octets / 64 + 1);
        const speed = Math.max(get("Speed"), (get("HighSpeed") ?? 0) * 1e6);
        if (speed > 0) expect(octets * 8).to.be.at.most(speed * 10);
      }
      expect(moved).to.be.above(0);
    });
  }
});

describe("a device's snmpEngine objects", () => {
  needs("snmpget");

  it("are what v3 discovery gives, also after a reboot", async () => {
    const engine = "1.3.6.1.6.3.10.2.1";
    const source = saved("e.snmprec", `${engine}.1.0|4x|8000000001\n${engine}.2.0|2|77\n`);
    const { device } = await started({ users: [ops] }, source);
    for (const boots of [1, 2]) {
      const flags = [...flagsOf(ops), "-Oqv", "-Dlcd_set_enginetime", device.addresses[0]];
      const { stdout, stderr } = await tool("snmpget", [
        ...flags,
        `${engine}.1.0`,
        `${engine}.2.0`,
      ]);
      const [, id, discovered] = [...stderr.matchAll(/engineID ([^:]*): boots=(\d+)/g)].at(-1);
      const hex = (text) => text.replace(/lcd_set_enginetime:|[\s"]/g, "");
      expect(hex(stdout)).to.equal(hex(id) + discovered);
      expect(Number(discovered)).to.equal(boots);
      device.inject({ type: "reboot" });
    }
  });
});
