// NOTIFICATION-LOG-MIB (RFC 3014): the default log, of the latest notifications that the agent made.
import { formatOid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import type { Notification } from "../../agent/message/notification.js";
import type { Runtime } from "../../agent/runtime.js";
import { type NlmLogVariableEntry, notificationLogMib } from "../generated/notification-log-mib.js";
import { endpoint } from "./endpoint.js";
import { LOG_FILTER } from "./notification.js";
import { STATUS, STORAGE } from "./rows.js";

export const MAX_LOGGED_NOTIFICATIONS = 200;
const LAST_INDEX = 2 ** 32 - 1;

/** The default log has the empty name. */
const nlmLogName = "";

interface Entry extends Notification {
  readonly nlmLogIndex: number;
  readonly uptime: number;
  readonly date: Date;
}

export function serveNotificationLog({
  engine,
  registry,
  administration,
  notifier,
  transports,
}: Runtime): void {
  const entries: Entry[] = [];
  let logged = 0;
  const bumped = (): number => logged - entries.length;

  const served = registry.serveBuiltIn(notificationLogMib, {
    nlmConfigGlobalEntryLimit: () => MAX_LOGGED_NOTIFICATIONS,
    nlmConfigGlobalAgeOut: () => 0, // Never.
    nlmStatsGlobalNotificationsLogged: () => logged,
    nlmStatsGlobalNotificationsBumped: bumped,
    nlmConfigLogTable: () => [
      {
        nlmLogName,
        nlmConfigLogFilterName: LOG_FILTER,
        nlmConfigLogEntryLimit: MAX_LOGGED_NOTIFICATIONS,
        nlmConfigLogAdminStatus: "enabled",
        nlmConfigLogOperStatus: "operational",
        nlmConfigLogStorageType: STORAGE,
        nlmConfigLogEntryStatus: STATUS,
      },
    ],
    nlmStatsLogTable: () => [
      {
        nlmLogName,
        nlmStatsLogNotificationsLogged: logged,
        nlmStatsLogNotificationsBumped: bumped(),
      },
    ],
    nlmLogTable() {
      // RFC 3014 wants an address even for the engine's own notifications.
      const own = transports.addresses.find(({ protocol }) => protocol === "udp");
      const { domain, octets } = endpoint(own?.host ?? "0.0.0.0", own?.port ?? 0);
      return entries.map(({ nlmLogIndex, uptime, date, oid, context }) => ({
        nlmLogName,
        nlmLogIndex,
        nlmLogTime: uptime,
        nlmLogDateAndTime: date,
        nlmLogEngineID: administration.identity.engineId,
        nlmLogEngineTAddress: octets,
        nlmLogEngineTDomain: domain,
        nlmLogContextEngineID: administration.identity.engineId,
        nlmLogContextName: context,
        nlmLogNotificationID: formatOid(oid),
      }));
    },
    nlmLogVariableTable: () =>
      entries.flatMap(({ nlmLogIndex, varbinds }) =>
        varbinds.map(({ oid, value }, at) => ({
          nlmLogName,
          nlmLogIndex,
          nlmLogVariableIndex: at + 1,
          nlmLogVariableID: formatOid(oid),
          ...columnsOf(value),
        })),
      ),
  });

  notifier.onNotification = (notification) => {
    // The log is read in the default context, whose readers may have no right to another's data.
    if (notification.context !== "") return;
    const nlmLogIndex = (logged++ % LAST_INDEX) + 1;
    entries.push({ ...notification, nlmLogIndex, uptime: engine.uptime, date: new Date() });
    if (entries.length > MAX_LOGGED_NOTIFICATIONS) entries.shift();
    served.invalidate("nlmStatsLogTable");
    served.invalidate("nlmLogTable");
    served.invalidate("nlmLogVariableTable");
  };
}

/** A row has its type, and the one column that holds a value of that type. */
function columnsOf({ tag, data }: Value): Partial<NlmLogVariableEntry> {
  switch (tag) {
    case Tag.Integer:
      return { nlmLogVariableValueType: "integer32", nlmLogVariableInteger32Val: data };
    case Tag.Counter32:
      return { nlmLogVariableValueType: "counter32", nlmLogVariableCounter32Val: data };
    case Tag.Gauge32:
      return { nlmLogVariableValueType: "unsigned32", nlmLogVariableUnsigned32Val: data };
    case Tag.TimeTicks:
      return { nlmLogVariableValueType: "timeTicks", nlmLogVariableTimeTicksVal: data };
    case Tag.Counter64:
      return { nlmLogVariableValueType: "counter64", nlmLogVariableCounter64Val: data };
    case Tag.OctetString:
      return { nlmLogVariableValueType: "octetString", nlmLogVariableOctetStringVal: data };
    case Tag.Opaque:
      return { nlmLogVariableValueType: "opaque", nlmLogVariableOpaqueVal: data };
    case Tag.IpAddress:
      return { nlmLogVariableValueType: "ipAddress", nlmLogVariableIpAddressVal: data.join(".") };
    case Tag.Oid:
      return { nlmLogVariableValueType: "objectId", nlmLogVariableOidVal: formatOid(data) };
    default:
      return {};
  }
}
