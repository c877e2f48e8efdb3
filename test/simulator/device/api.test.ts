import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect } from "chai";
import { simulate } from "mibwright/simulator";
import { Tag } from "../../../agent/ber/tag.js";
import { NotificationQueue } from "../../../simulator/device/notification-queue.js";
import { freePort } from "../../support/ports.js";
import { until } from "../../support/processes.js";
import {
  HC_OCTETS,
  NAME,
  refusalOf,
  saved,
  saved,
  SPEED,
  started,
  STATUS,
  SWITCH,
} from "./devices.js";

const MAC = "1.3.6.1.2.1.2.2.1.6.1";
const VENDOR = "1.3.6.1.4.1.32473.9.0";

describe("mibwright/simulator", () => {
  it("gets and sets values by name, in a handler's forms", async () => {
    const { device, manager } = await started();
    const values = {
      "sysName.0": ["zürich", Buffer.from("zürich")],
      "IF-MIB::ifOperStatus.2": ["down", 2],
      "ifPromiscuousMode.1": [false, 2],
      "ifHCInOctets.1": [5n, 5n],
      "sysObjectID.0": ["1.3.6.1.4.1.32473.2", [1, 3, 6, 1, 4, 1, 32473, 2]],
      "ifPhysAddress.1": ["02:00:00:aa:bb:0c", Buffer.from("020000aabb0c", "hex")],
    };
    for (const [name, [value]] of Object.entries(values)) {
      device.set(name, value);
      expect(device.get(name)).to.equal(value);
    }
    const oids = [NAME, STATUS, "1.3.6.1.2.1.31.1.1.1.16.1", HC_OCTETS, "1.3.6.1.2.1.1.2.0", MAC];
    expect((await manager.get(oids)).values).to.deep.equal(
      Object.values(values).map(([, sent]) => sent),
    );
  });

  it("reads a MAC address as people write it", async () => {
    const { device } = await started();
    for (const given of [
      "0:1:22:33:44:aa",
      "0001.2233.44AA",
      "00-01-22-33-44-AA",
      { hex: "0x0001223344aa" },
    ]) {
      device.set(MAC, given);
      expect(device.get(MAC)).to.equal("00:01:22:33:44:aa");
    }
  });

  it("adds a variable, gives one a wrong type, and takes one away", async () => {
    const { device, manager } = await started();
    device.set(VENDOR, { type: "Counter32", value: 5 });
    device.set(SPEED, { type: "OctetString", value: "fast" });
    device.set(NAME, null);
    expect((await manager.get([VENDOR, SPEED, NAME])).tags).to.deep.equal([
      Tag.Counter32,
      Tag.OctetString,
      Tag.NoSuchInstance,
    ]);
    expect((await manager.walk("1.3.6.1")).map(([oid]) => oid))
      .to.include(VENDOR)
      .and.not.include(NAME);
    expect(device.get(NAME)).to.equal(undefined);
  });

  it("makes a device of overrides alone, and takes `system` as overrides", async () => {
    const { manager } = await started(
      { overrides: { "ifNumber.0": 4 }, system: { name: "n{n}" } },
      [],
    );
    expect((await manager.walk("1.3")).map(String)).to.deep.equal([
      `${NAME},n1`,
      "1.3.6.1.2.1.2.1.0,4",
    ]);
  });

  it("names what is wrong with a value", async () => {
    const { device } = await started();
    const setting = (name, value) => () => device.set(name, value);
    expect(setting("sysNmae.0", "x")).to.throw(/no loaded module defines sysNmae.*sysName/);
    expect(setting("sysName", "x")).to.throw("sysName needs an instance");
    expect(() => device.get("sysName")).to.throw("sysName needs an instance");
    expect(setting("sysName.1", "x")).to.throw("as it is a scalar: sysName.0");
    expect(setting("ifSpeed", 1)).to.throw("ifSpeed needs an instance, such as ifSpeed.1");
    expect(setting(SPEED, -1)).to.throw("ifSpeed.1: -1 is outside 0..4294967295");
    expect(setting(SPEED, NaN)).to.throw("ifSpeed.1: ");
    expect(setting(HC_OCTETS, 2 ** 60)).to.throw("not exact");
    expect(setting(VENDOR, 5)).to.throw("its type is unknown");
    expect(await refusalOf(device.notify("linkUp", { [NAME]: null }))).to.contain(
      "cannot carry null",
    );
  });

  it("emits a limited number of process warnings if there is no onWarning", async () => {
    const { emitWarning } = process;
    const emitted = [];
    process.emitWarning = (message) => void emitted.push(message);
    try {
      const file = saved("a.snmprec", `${NAME}|4|a\n${"nonsense\n".repeat(50)}`);
      await (await simulate(file)).close();
      expect(emitted).to.have.length(20);
      expect(emitted[0]).to.include(`${file}:2: skipped`);
    } finally {
      process.emitWarning = emitWarning;
    }
  });

  it("names what is wrong with its options", async () => {
    expect(await refusalOf(simulate(SWITCH, { lvie: true }))).to.match(/^simulate: lvie: .*live/);
    expect(await refusalOf(simulate(SWITCH, { rows: 1001 }))).to.contain("simulate: rows: ");
    expect(await refusalOf(simulate(SWITCH, { listen: "systemd" }))).to.contain("give an address");
    expect(await refusalOf(simulate("missing.snmprec"))).to.contain("cannot read missing.snmprec");
  });

  it("reports a broken line and an unreachable target to onWarning", async () => {
    const address = `udp:127.0.0.1:${await freePort()}`;
    const targets = [{ address, community: "public", type: "inform", timeout: 1, retries: 0 }];
    const { warnings } = await started(
      { targets },
      saved("a.snmprec", `${NAME}|4|a\n${SPEED}|66|b\n`),
    );
    await until(() => warnings.length === 2);
    expect(warnings[0]).to.contain("a.snmprec:2: ");
    expect(warnings[1]).to.contain(`device 1: a notification did not reach ${address}`);
  });

  it("frees its port when it is closed or disposed of", async () => {
    const { device } = await started();
    const { port } = device;
    await device[Symbol.asyncDispose]();
    const socket = createSocket("udp4").bind(port, "127.0.0.1");
    await once(socket, "listening");
    socket.close();
    expect(device.port).to.equal(port);
  });
});

describe("a fleet's notification queue", () => {
  it("takes no more than its limit", () => {
    const queue = new NotificationQueue(3);
    const taken = Array.from({ length: 4 }, () => queue.add(async () => {}));
    expect(taken).to.deep.equal([true, true, true, false]);
  });
});
