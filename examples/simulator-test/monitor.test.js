import { createSocket } from "node:dgram";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { expect } from "chai";
import { simulate } from "mibwright/simulator";
import { linkState } from "./monitor.js";

const recording = fileURLToPath(new URL("switch.snmprec", import.meta.url));

describe("the monitor", () => {
  let device;
  let receiver;

  beforeEach(async () => {
    receiver = createSocket("udp4").bind(0, "127.0.0.1");
    await once(receiver, "listening");
    const coldStart = once(receiver, "message");
    const address = `udp:127.0.0.1:${receiver.address().port}`;
    device = await simulate(recording, { targets: [{ address, community: "public" }] });
    await coldStart;
  });

  afterEach(async () => {
    await device.close();
    receiver.close();
  });

  it("sees a link go down", async () => {
    expect(await linkState(device.port, 2)).to.equal("up");
    device.set("ifOperStatus.2", "down");
    expect(await linkState(device.port, 2)).to.equal("down");
  });

  it("does not take an error for a link that is down", async () => {
    device.inject({ type: "error", oid: "ifTable" });
    expect(await linkState(device.port, 2)).to.equal("unknown");
  });

  it("sees a device fall silent and come back", async () => {
    const end = device.inject({ type: "silence" });
    expect(await linkState(device.port, 2, 100)).to.equal("unreachable");
    end();
    expect(await linkState(device.port, 2)).to.equal("up");
  });

  it("is sent a trap that names the link", async () => {
    const arrival = once(receiver, "message");
    await device.notify("linkDown", { "ifIndex.2": 2, "ifDescr.2": "desk" });
    const [datagram] = await arrival;
    expect(datagram.includes("desk")).to.equal(true);
  });
});
