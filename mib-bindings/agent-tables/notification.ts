// SNMP-NOTIFICATION-MIB (RFC 3413): each target has a tag of its own, and its view for a filter.
import type { Runtime } from "../../agent/runtime.js";
import { snmpNotificationMib } from "../generated/snmp-notification-mib.js";
import { targetsOf } from "./principals.js";
import { familyRows, STATUS, STORAGE } from "./rows.js";

/** The view that holds everything. By RFC 3014, a log whose filter has no rows here logs nothing. */
export const LOG_FILTER = "admin";

export function serveNotification({ registry, administration }: Runtime): void {
  registry.serveBuiltIn(snmpNotificationMib, {
    snmpNotifyTable: () =>
      targetsOf(administration).map(({ label, config }) => ({
        snmpNotifyName: label,
        snmpNotifyTag: label,
        snmpNotifyType: config.type,
        snmpNotifyStorageType: STORAGE,
        snmpNotifyRowStatus: STATUS,
      })),
    snmpNotifyFilterProfileTable: () =>
      targetsOf(administration).map(({ label, config }) => ({
        snmpTargetParamsName: label,
        snmpNotifyFilterProfileName: administration.notifyViewOf(config).name,
        snmpNotifyFilterProfileStorType: STORAGE,
        snmpNotifyFilterProfileRowStatus: STATUS,
      })),
    snmpNotifyFilterTable: () => {
      const views = administration.targets.map((target) => administration.notifyViewOf(target));
      return [...new Set([administration.views.get(LOG_FILTER), ...views])].flatMap(
        ({ name, view }) =>
          familyRows(view).map(({ subtree, mask, type }) => ({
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
