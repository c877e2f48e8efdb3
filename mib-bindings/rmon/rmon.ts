// RMON's alarm group (RFC 2819): managers set thresholds on any integer that they may read.
import { SnmpError } from "../../agent/message/status.js";
import { type AlarmEntry, rmonMib } from "../generated/rmon-mib.js";
import { AuthorAccess } from "../owned-rows/author-access.js";
import { type Owned, OwnedTable } from "../owned-rows/owned-table.js";
import type { Service, AutomationHost } from "../owned-rows/automation-host.js";
import { isInteger, sampleAlarm } from "./alarm.js";
import { serveEvents } from "./events.js";

/** In seconds: the most that a timer takes, 24 days. */
const LONGEST_INTERVAL = 2_147_483;

/** The MIB has no DEFVALs, and managers read a new row before they fill it in. */
const DEFAULTS = {
  alarmSampleType: "absoluteValue",
  alarmStartupAlarm: "risingOrFallingAlarm",
  alarmRisingThreshold: 0,
  alarmFallingThreshold: 0,
  alarmRisingEventIndex: 0,
  alarmFallingEventIndex: 0,
  alarmOwner: "",
} as const;

/** The columns that may be written while a row is valid. */
const ALWAYS_WRITABLE = ["alarmOwner", "alarmStatus"];

const isValid = (row: AlarmEntry | undefined): boolean => row?.alarmStatus === "valid";

export function serveRmon(host: AutomationHost): Service {
  const events = serveEvents(host);
  const values = new Map<string, number>();
  const stops = new Map<string, () => void>();
  let isRunning = false;

  const table = new OwnedTable<AlarmEntry>(host, rmonMib, "alarmTable", {
    targetColumns: ["alarmVariable"],
    normalize: (row) => ({ ...DEFAULTS, ...row }),
    onChange(key, now, before) {
      if (!isValid(now?.row)) stop(key);
      else if (!isValid(before?.row) && isRunning) start(key, now!, true);
      served.invalidate("alarmTable");
    },
  });

  const served = host.serve(rmonMib, {
    alarmTable: {
      ...table.writers,
      required: ["alarmInterval", "alarmVariable"],
      rows: () =>
        Array.from(table.entries, ([key, { row }]) => ({
          ...row,
          alarmValue: values.get(key) ?? 0,
        })),
      async validate({ action, row, previous, changes }, by) {
        if (action === "destroy") return;
        const { alarmInterval = 1, alarmVariable } = changes;
        if (alarmInterval < 1 || alarmInterval > LONGEST_INTERVAL)
          throw new SnmpError("wrongValue");
        if (isValid(previous) && isValid(row)) {
          if (Object.keys(changes).every((column) => ALWAYS_WRITABLE.includes(column))) return;
          throw new SnmpError("inconsistentValue");
        }
        if (alarmVariable === undefined && !isValid(row)) return;
        const access = new AuthorAccess(host, table.authorsAfter(row, changes, by));
        if (!isInteger(await access.get(row.alarmVariable!)))
          throw new SnmpError(alarmVariable === undefined ? "inconsistentValue" : "wrongValue");
      },
    },
  });

  function start(key: string, { row, authors }: Owned<AlarmEntry>, isKnown: boolean): void {
    const stopSampling = sampleAlarm(row, new AuthorAccess(host, authors), isKnown, {
      onValue(value) {
        values.set(key, value);
        served.invalidate("alarmTable");
      },
      onAlarm: (direction, alarmValue) => events.fire(direction, { ...row, alarmValue }),
      onMissing() {
        const message = `alarmTable: alarm ${key} was removed, as ${row.alarmVariable} is gone or no longer in its owner's view`;
        host.runtime.engine.events.emit("problem", {
          kind: "value",
          object: "alarmTable",
          message,
        });
        void table.replace(key, undefined);
      },
    });
    stops.set(key, stopSampling);
  }

  function stop(key: string): void {
    stops.get(key)?.();
    stops.delete(key);
    values.delete(key);
  }

  return {
    start() {
      isRunning = true;
      events.restore();
      table.restore();
      served.invalidate("alarmTable");
      for (const [key, entry] of table.entries) if (isValid(entry.row)) start(key, entry, false);
    },
    stop() {
      isRunning = false;
      for (const key of stops.keys()) stop(key);
    },
  };
}
