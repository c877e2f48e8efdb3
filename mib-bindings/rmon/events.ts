// RMON's event group (RFC 2819): what happens when an alarm's threshold is crossed.
import { ModuleShape } from "../../agent/handlers/module-shape.js";
import { truncateUtf8 } from "../../support/truncate-utf8.js";
import { type AlarmEntry, type EventEntry, rmonMib } from "../generated/rmon-mib.js";
import { OwnedTable } from "../owned-rows/owned-table.js";
import type { AutomationHost } from "../owned-rows/automation-host.js";
import type { Direction } from "../thresholds/threshold-sampler.js";
import { EventLog } from "./event-log.js";

const DEFAULTS = {
  eventDescription: "",
  eventType: "none",
  eventCommunity: "",
  eventOwner: "",
} as const;

export interface Events {
  /** Loads the stored rows, and begins with an empty log. */
  restore(): void;
  /** Does nothing if the alarm names no valid event for that direction. */
  fire(direction: Direction, alarm: AlarmEntry): void;
}

export function serveEvents(host: AutomationHost): Events {
  const { engine, administration } = host.runtime;
  const lastSent = new Map<string, number>();
  let log = new EventLog();

  const table = new OwnedTable<EventEntry>(host, rmonMib, "eventTable", {
    normalize: (row) => ({ ...DEFAULTS, ...row }),
    onChange(key, now) {
      if (now?.row.eventStatus !== "valid") log.delete(Number(key));
      if (!now) lastSent.delete(key);
      refresh();
    },
  });

  const served = host.serve(rmonMib, {
    eventTable: {
      ...table.writers,
      required: [],
      rows: () =>
        Array.from(table.entries, ([key, { row }]) => ({
          ...row,
          eventLastTimeSent: lastSent.get(key) ?? 0,
        })),
    },
    logTable: () => log.rows,
  });

  function refresh(): void {
    served.invalidate("eventTable");
    served.invalidate("logTable");
  }

  /** eventCommunity selects among the configured targets. If none has it, all are sent to. */
  function send(name: string, alarm: AlarmEntry, { eventCommunity = "" }: EventEntry): void {
    const wanted = Buffer.from(eventCommunity).toString();
    const community = administration.targets.find((each) => each.community === wanted)?.community;
    const notification = ModuleShape.of(rmonMib).notification(name, { ...alarm });
    host.notify({ ...notification, context: host.context, community }, name);
  }

  return {
    restore() {
      log = new EventLog();
      lastSent.clear();
      table.restore();
      refresh();
    },
    fire(direction, alarm) {
      const [index, threshold] =
        direction === "rising"
          ? [alarm.alarmRisingEventIndex, alarm.alarmRisingThreshold]
          : [alarm.alarmFallingEventIndex, alarm.alarmFallingThreshold];
      const event = table.entries.get(String(index))?.row;
      if (event?.eventStatus !== "valid") return;
      const { eventIndex, eventType } = event;
      const { uptime } = engine;
      lastSent.set(String(index), uptime);
      if (eventType === "log" || eventType === "logandtrap") {
        const { alarmIndex, alarmValue, alarmVariable } = alarm;
        const text = `${direction} alarm ${alarmIndex}: value ${alarmValue}, threshold ${threshold}, variable ${alarmVariable}`;
        log.add(eventIndex, uptime, truncateUtf8(text, 255));
      }
      if (eventType === "snmptrap" || eventType === "logandtrap")
        send(`${direction}Alarm`, alarm, event);
      refresh();
    },
  };
}
