// Linked switches with traffic and a scenario that loops, polled by typed clients that come and go.
import assert from "node:assert/strict";
import { connect, receive } from "mibwright/manager";
import { ifMib } from "mibwright/mibs";
import { startLab } from "mibwright/simulator";
import { group } from "../../simulator/network/labs.js";
import { closing, PUBLIC } from "./managers.js";

export async function open() {
  const { listen, communities } = PUBLIC;
  const inbox = await receive({ listen, communities, maxQueued: 100 });
  // Most notifications are never taken, so the inbox reports that it is full.
  inbox.on("problem", ({ message }) => assert.match(message, /inbox is full/));
  const lab = await startLab({
    listen,
    targets: [{ address: inbox.addresses[0], community: "public" }],
    devices: [group("ring", { count: 4, behaviours: [{ type: "traffic", period: "1m" }] })],
    links: [{ from: "ring", to: "ring" }],
    loop: "200ms",
    scenario: [
      { at: 0, for: "50ms", device: "ring-1", fault: { type: "flap", ifIndex: 1 } },
      { at: 0, for: "50ms", device: "ring-3", fault: { type: "reboot" } },
      { at: "50ms", for: "100ms", set: { "sysLocation.0": "room {n}" } },
      { at: "50ms", for: "100ms", behaviour: { type: "traffic", load: 0.8 } },
      { at: "100ms", device: "ring-2", notify: "warmStart", count: 5 },
    ],
  });
  const loads = {
    async "tables of new clients"() {
      await using device = connect(lab.devices[0].addresses[0], {
        community: "public",
        timeout: 30_000,
      });
      assert.ok((await device.use(ifMib).list("ifTable")).length >= 16);
    },
    "linkDown traps": () => inbox.next(ifMib, "linkDown"),
  };
  return { loads, close: closing(lab, inbox) };
}
