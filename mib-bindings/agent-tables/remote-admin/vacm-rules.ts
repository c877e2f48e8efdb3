// SNMP-VIEW-BASED-ACM-MIB (RFC 3415). The configuration's members, groups and views take no rows
// from managers, so that its file stays the whole truth about them.
import type { Administration } from "../../../agent/administration.js";
import type { Access, Vacm } from "../../../agent/security/vacm.js";
import type {
  VacmAccessEntry,
  VacmSecurityToGroupEntry,
  VacmViewTreeFamilyEntry,
} from "../../generated/snmp-view-based-acm-mib.js";
import { LEVELS } from "../rows.js";
import type { Families } from "./families.js";
import { overruledIf, type TableRules, type Whole } from "./table-rules.js";

export function memberRules(
  administration: Administration,
): TableRules<Whole<VacmSecurityToGroupEntry>> {
  const vacm = (): Vacm => administration.policy.vacm;
  const isConfigured = (row: VacmSecurityToGroupEntry): boolean | undefined =>
    vacm().member(row.vacmSecurityModel, row.vacmSecurityName)?.isConfigured;
  return {
    required: ["vacmGroupName"],
    standing: (row) => overruledIf(isConfigured(row)),
    enter: ({ vacmSecurityModel: model, vacmSecurityName: securityName, vacmGroupName: group }) =>
      vacm().join({ model, securityName, group, isConfigured: false }),
    leave(row) {
      const { vacmSecurityModel: model, vacmSecurityName: securityName } = row;
      if (!isConfigured(row)) vacm().leave({ model, securityName });
    },
  };
}

export function accessRules(administration: Administration): TableRules<Whole<VacmAccessEntry>> {
  const vacm = (): Vacm => administration.policy.vacm;
  const isConfigured = ({ vacmGroupName }: VacmAccessEntry): boolean | undefined =>
    vacm().group(vacmGroupName)[0]?.isConfigured;
  return {
    required: [],
    standing: (row) => overruledIf(isConfigured(row)),
    enter: (row) => vacm().grant(accessOf(row)),
    leave(row) {
      if (!isConfigured(row)) vacm().revoke(accessOf(row));
    },
  };
}

function accessOf(row: Whole<VacmAccessEntry>): Access {
  return {
    group: row.vacmGroupName,
    contextPrefix: row.vacmAccessContextPrefix,
    model: row.vacmAccessSecurityModel,
    level: LEVELS[row.vacmAccessSecurityLevel],
    isPrefix: row.vacmAccessContextMatch === "prefix",
    isConfigured: false,
    read: row.vacmAccessReadViewName,
    write: row.vacmAccessWriteViewName,
    notify: row.vacmAccessNotifyViewName,
  };
}

export function viewRules(
  administration: Administration,
  views: Families,
): TableRules<Whole<VacmViewTreeFamilyEntry>> {
  return {
    required: [],
    standing: (row) =>
      overruledIf(administration.policy.views.configured.has(row.vacmViewTreeFamilyViewName)),
    enter: (row) =>
      views.put(row.vacmViewTreeFamilyViewName, {
        subtree: row.vacmViewTreeFamilySubtree,
        mask: row.vacmViewTreeFamilyMask,
        type: row.vacmViewTreeFamilyType,
      }),
    leave: (row) => views.remove(row.vacmViewTreeFamilyViewName, row.vacmViewTreeFamilySubtree),
  };
}
