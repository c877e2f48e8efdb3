// SNMP-VIEW-BASED-ACM-MIB (RFC 3415). Managers cannot add rows to the configuration's members,
// groups and views, so its file describes them completely.
import type { Administration } from "../../../agent/administration.js";
import { type Access, SecurityModel, type Vacm } from "../../../agent/security/vacm.js";
import type {
  VacmAccessEntry,
  VacmSecurityToGroupEntry,
  VacmViewTreeFamilyEntry,
} from "../../generated/snmp-view-based-acm-mib.js";
import { LEVELS } from "../rows.js";
import type { ViewFamilies } from "./view-families.js";
import { overriddenIf, type TableRules, type CompleteRow } from "./table-rules.js";

export function memberRules(
  administration: Administration,
): TableRules<CompleteRow<VacmSecurityToGroupEntry>> {
  const vacm = (): Vacm => administration.policy.vacm;
  const isConfigured = (row: VacmSecurityToGroupEntry): boolean | undefined =>
    vacm().member(row.vacmSecurityModel, row.vacmSecurityName)?.isConfigured;
  const isCommunityString = ({
    vacmSecurityModel: model,
    vacmSecurityName: name,
  }: VacmSecurityToGroupEntry): boolean =>
    (model === SecurityModel.V1 || model === SecurityModel.V2c) &&
    administration.policy.resolveSecurityName(name).securityName !== name;
  return {
    required: ["vacmGroupName"],
    stateOf: (row) => overriddenIf(isCommunityString(row) || isConfigured(row)),
    activate: ({
      vacmSecurityModel: model,
      vacmSecurityName: securityName,
      vacmGroupName: group,
    }) => vacm().addMember({ model, securityName, group, isConfigured: false }),
    deactivate(row) {
      const { vacmSecurityModel: model, vacmSecurityName: securityName } = row;
      if (!isConfigured(row)) vacm().removeMember({ model, securityName });
    },
  };
}

export function accessRules(
  administration: Administration,
): TableRules<CompleteRow<VacmAccessEntry>> {
  const vacm = (): Vacm => administration.policy.vacm;
  const isConfigured = ({ vacmGroupName }: VacmAccessEntry): boolean | undefined =>
    vacm().group(vacmGroupName)[0]?.isConfigured;
  return {
    required: [],
    stateOf: (row) => overriddenIf(isConfigured(row)),
    activate: (row) => vacm().grant(accessOf(row)),
    deactivate(row) {
      if (!isConfigured(row)) vacm().revoke(accessOf(row));
    },
  };
}

function accessOf(row: CompleteRow<VacmAccessEntry>): Access {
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
  views: ViewFamilies,
): TableRules<CompleteRow<VacmViewTreeFamilyEntry>> {
  return {
    required: [],
    stateOf: (row) =>
      overriddenIf(administration.policy.views.configured.has(row.vacmViewTreeFamilyViewName)),
    activate: (row) =>
      views.put(row.vacmViewTreeFamilyViewName, {
        subtree: row.vacmViewTreeFamilySubtree,
        mask: row.vacmViewTreeFamilyMask,
        type: row.vacmViewTreeFamilyType,
      }),
    deactivate: (row) =>
      views.remove(row.vacmViewTreeFamilyViewName, row.vacmViewTreeFamilySubtree),
  };
}
