// SNMP-NOTIFICATION-MIB (RFC 3413): each target has a tag of its own, and its view for a filter.
import type { TargetConfig } from "../../agent/config/access.js";
import type { Runtime } from "../../agent/runtime.js";
import { snmpNotificationMib } from "../generated/snmp-notification-mib.js";
import { familyRows, type Serve, STATUS, STORAGE } from "./rows.js";

/** The view that holds everything. By RFC 3014, a log whose filter has no rows here logs nothing. */
export const LOG_FILTER = "admin";

export function serveNotification({ administration }: Runtime, serve: Serve): void {
  const profileOf = (target: TargetConfig): string =>
    target.notify ?? administration.policy.principalOf(target)?.notify ?? "all";
  serve(snmpNotificationMib, {
    snmpNotifyTable: () =>
      administration.policy.targets.map(({ label, type }) => ({
        snmpNotifyName: label,
        snmpNotifyTag: label,
        snmpNotifyType: type,
        snmpNotifyStorageType: STORAGE,
        snmpNotifyRowStatus: STATUS,
      })),
    snmpNotifyFilterProfileTable: () =>
      administration.policy.targets.map((target) => ({
        snmpTargetParamsName: target.label,
        snmpNotifyFilterProfileName: profileOf(target),
        snmpNotifyFilterProfileStorType: STORAGE,
        snmpNotifyFilterProfileRowStatus: STATUS,
      })),
    snmpNotifyFilterTable: () => {
      const { targets, views } = administration.policy;
      return [...new Set([LOG_FILTER, ...targets.map(profileOf)])].flatMap((name) =>
        familyRows(views.get(name)).map(({ subtree, mask, type }) => ({
          snmpNotifyFilterProfileName: name,
          snmpNotifyFilterSubtree: subtree,
          snmpNotifyFilterMask: mask,
          snmpNotifyFilterType: type,
          snmpNotifyFilterStorageType: STORAGE,
          snmpNotifyFilterRowStatus: STATUS,
        })),
      );
    },
  });
}
