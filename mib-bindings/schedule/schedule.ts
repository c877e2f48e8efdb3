// DISMAN-SCHEDULE-MIB (RFC 3231): SETs at intervals, or at calendar times.
import { Tag } from "../../agent/ber/tag.js";
import { dateFromOctets } from "../../agent/handlers/values/date-and-time.js";
import { SnmpError } from "../../agent/message/status.js";
import { dismanScheduleMib, type SchedEntry } from "../generated/disman-schedule-mib.js";
import { AuthorAccess } from "../owned-rows/author-access.js";
import { OwnedTable } from "../owned-rows/owned-table.js";
import type { Service, AutomationHost } from "../owned-rows/automation-host.js";
import { localTime } from "./calendar.js";
import { Scheduler } from "./scheduler.js";

const NEVER_RUN = {
  schedTriggers: 0,
  schedFailures: 0,
  schedLastFailure: "noError" as NonNullable<SchedEntry["schedLastFailure"]>,
  schedLastFailed: dateFromOctets(new Uint8Array(8)),
};

const isOn = (row: SchedEntry): boolean =>
  row.schedRowStatus === "active" && row.schedAdminStatus === "enabled";

/** Only `finished` is kept in a row, so that a one-shot does not run again after a restart. */
const operStatusOf = (row: SchedEntry): SchedEntry["schedOperStatus"] =>
  row.schedOperStatus ?? (isOn(row) ? "enabled" : "disabled");

export function serveSchedule(host: AutomationHost): Service {
  const results = new Map<string, typeof NEVER_RUN>();
  const scheduler = new Scheduler(run);
  let isRunning = false;

  const table = new OwnedTable<SchedEntry>(host, dismanScheduleMib, "schedTable", {
    targetColumns: ["schedContextName", "schedVariable", "schedValue"],
    isStored: (row) => row.schedStorageType === "nonVolatile",
    // A finished one-shot is armed again by turning it off and on, or by changing its type.
    normalize: ({ schedOperStatus, ...row }) =>
      schedOperStatus && isOn(row) && row.schedType === "oneshot"
        ? { ...row, schedOperStatus }
        : row,
    onChange(key, now) {
      if (!now) results.delete(key);
      plan(key, now?.row);
    },
  });

  const served = host.serve(dismanScheduleMib, {
    schedLocalTime: localTime,
    schedTable: {
      ...table.writers,
      rows: () =>
        Array.from(table.entries, ([key, { row }]) => ({
          ...row,
          ...(results.get(key) ?? NEVER_RUN),
          schedOperStatus: operStatusOf(row),
        })),
      validate({ action, row, previous }) {
        const isLeaving = action === "destroy" || row.schedRowStatus !== "active";
        const cannotStore = row.schedStorageType === "nonVolatile" && !host.hasStorage;
        if (cannotStore || (isLeaving && previous?.schedOperStatus === "enabled"))
          throw new SnmpError("inconsistentValue");
      },
    },
  });

  function plan(key: string, row: SchedEntry | undefined): void {
    scheduler.set(key, isRunning && row && operStatusOf(row) === "enabled" ? row : undefined);
    served.invalidate("schedTable");
  }

  async function run(key: string): Promise<void> {
    const { row, authors } = table.entries.get(key)!;
    const result = results.get(key) ?? { ...NEVER_RUN };
    results.set(key, result);
    if (row.schedType === "oneshot")
      await table.replace(key, { row: { ...row, schedOperStatus: "finished" }, authors });
    const access = new AuthorAccess(host, authors, row.schedContextName);
    const status = await access.set(row.schedVariable!, {
      tag: Tag.Integer,
      data: row.schedValue!,
    });
    result.schedTriggers++;
    if (status !== "noError") {
      const failure = { schedLastFailure: status, schedLastFailed: localTime() };
      Object.assign(result, failure).schedFailures++;
      const { schedOwner, schedName } = row;
      void served.notify("schedActionFailure", { schedOwner, schedName, ...failure });
    }
    served.invalidate("schedTable");
  }

  return {
    start() {
      isRunning = true;
      results.clear();
      table.restore();
      served.invalidate("schedTable");
      for (const [key, { row }] of table.entries) plan(key, row);
    },
    stop() {
      isRunning = false;
      scheduler.clear();
    },
  };
}
