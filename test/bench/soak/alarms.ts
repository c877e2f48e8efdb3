// Alarms on ever-new resources, and RMON alarms and schedules that are created, run and deleted.
import assert from "node:assert/strict";
import { join } from "node:path";
import { createAgent } from "mibwright";
import { connect, receive } from "mibwright/manager";
import { serveValues } from "mibwright/metrics";
import { dismanScheduleMib, rmonMib } from "mibwright/mibs";
import { scratchFolder } from "../../support/environment.js";
import { closing, PUBLIC, ROOT } from "./managers.js";

/** Enough that a row lives for longer than its interval of one second. */
const ROWS = 250;
const SNMP_IN_PKTS = "1.3.6.1.2.1.11.1.0";
const SNMP_ENABLE_AUTHEN_TRAPS = "1.3.6.1.2.1.11.30.0";

export async function open() {
  const { listen, communities } = PUBLIC;
  const inbox = await receive({ listen, communities, maxQueued: 100 });
  // Most notifications are never taken, so the inbox reports that it is full.
  inbox.on("problem", ({ message }) => assert.match(message, /inbox is full/));
  const targets = [{ address: inbox.addresses[0], community: "public" }];
  const agent = createAgent({ ...PUBLIC, targets, rmon: true, schedule: true });
  let level = 0;
  const alarms = {
    diskFull: { severity: "critical" },
    high: { severity: "minor", value: "level", above: 0, every: 100 },
  };
  const file = join(scratchFolder(), "SHOP-MIB.txt");
  const options = { oid: ROOT, file, alarms, heartbeat: 100 };
  const shop = await serveValues(agent, { level: () => level++ % 2 }, options);
  await agent.start();
  const device = connect(`127.0.0.1:${agent.port}`, { community: "public", timeout: 30_000 });
  const [rmon, schedules] = [device.use(rmonMib), device.use(dismanScheduleMib)];
  await rmon.put("eventTable", { eventIndex: 1, eventType: "logandtrap" });

  const loads = {
    "alarms of new resources"(round) {
      shop.raise("diskFull", { resource: `/disk${round}` });
      shop.clear("diskFull", { resource: `/disk${round - 50}` });
    },
    async "RMON alarms"(round) {
      const index = { alarmIndex: 1 + (round % ROWS) };
      await rmon.delete("alarmTable", index);
      await rmon.put("alarmTable", {
        ...index,
        alarmVariable: SNMP_IN_PKTS,
        alarmInterval: 1,
        alarmRisingThreshold: 1,
        alarmRisingEventIndex: 1,
      });
    },
    async schedules(round) {
      const old = { schedOwner: "soak", schedName: `${round - ROWS}` };
      if (round >= ROWS) {
        await schedules.put("schedTable", { ...old, schedAdminStatus: "disabled" });
        await schedules.delete("schedTable", old);
      }
      await schedules.put("schedTable", {
        schedOwner: "soak",
        schedName: `${round}`,
        schedVariable: SNMP_ENABLE_AUTHEN_TRAPS,
        schedValue: 2,
        schedInterval: 1,
        schedAdminStatus: "enabled",
      });
    },
  };
  return { loads, close: closing(device, agent, inbox) };
}
