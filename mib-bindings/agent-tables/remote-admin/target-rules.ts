// SNMP-TARGET-MIB and SNMP-NOTIFICATION-MIB (RFC 3413), and SNMP-COMMUNITY-MIB (RFC 3584).
import type { Administration } from "../../../agent/administration.js";
import type { TargetConfig } from "../../../agent/config/access.js";
import { MAX_COMMUNITY_BYTES } from "../../../agent/config/limits.js";
import { SnmpError } from "../../../agent/message/status.js";
import type { Community } from "../../../agent/security/communities.js";
import {
  type SnmpCommunityEntry,
  snmpCommunityMib,
  type SnmpTargetAddrExtEntry,
} from "../../generated/snmp-community-mib.js";
import type {
  SnmpNotifyEntry,
  SnmpNotifyFilterEntry,
  SnmpNotifyFilterProfileEntry,
} from "../../generated/snmp-notification-mib.js";
import type {
  SnmpTargetAddrEntry,
  SnmpTargetParamsEntry,
} from "../../generated/snmp-target-mib.js";
import { addressAt, isKnownDomain } from "../endpoint.js";
import { SECURITY_MODELS } from "../rows.js";
import { MESSAGE_MODELS } from "../targets.js";
import type { ViewFamilies } from "./view-families.js";
import { ColumnError, overriddenIf, type TableRules, type CompleteRow } from "./table-rules.js";

export type AddressRow = CompleteRow<SnmpTargetAddrEntry & SnmpTargetAddrExtEntry>;
export type ParamsRow = CompleteRow<SnmpTargetParamsEntry>;
export type CommunityRow = CompleteRow<SnmpCommunityEntry>;
export type NotifyRow = CompleteRow<SnmpNotifyEntry>;
export type ProfileRow = CompleteRow<SnmpNotifyFilterProfileEntry>;

const VERSIONS = ["1", "2c", "3"] as const;

export const versionFor = (messageModel: number | undefined): TargetConfig["version"] =>
  VERSIONS.find((version) => MESSAGE_MODELS[version] === messageModel);

/** RFC 3413, SnmpTagList. */
export const tagsIn = (list: string): string[] => (list === "" ? [] : list.split(/[ \t\r\n]/));

function checkTags(list = "", most = Infinity): void {
  const tags = tagsIn(list);
  if (tags.length > most || tags.includes("")) throw new SnmpError("wrongValue");
}

export function addressRules(administration: Administration): TableRules<AddressRow> {
  const isLabel = (name: string): boolean => administration.policy.labels.has(name);
  return {
    moreColumns: snmpCommunityMib.tables.snmpTargetAddrExtTable!.columns,
    required: ["snmpTargetAddrTDomain", "snmpTargetAddrTAddress", "snmpTargetAddrParams"],
    fixedWhileActive: ["snmpTargetAddrTDomain", "snmpTargetAddrTAddress", "snmpTargetAddrTMask"],
    check({ snmpTargetAddrTDomain: domain, snmpTargetAddrTagList }) {
      if (domain !== undefined && !isKnownDomain(domain)) throw new SnmpError("wrongValue");
      checkTags(snmpTargetAddrTagList);
    },
    complete({ row }) {
      const { snmpTargetAddrTDomain: domain, snmpTargetAddrTAddress: octets } = row;
      if (domain && octets && !addressAt(domain, octets)) {
        throw new ColumnError("inconsistentValue", "snmpTargetAddrTAddress");
      }
      const { length } = row.snmpTargetAddrTMask!;
      if (octets && length > 0 && length !== octets.length) {
        throw new ColumnError("inconsistentValue", "snmpTargetAddrTMask");
      }
      // With a configured community's tag, the row would appear to widen that community's `from`.
      const tags = tagsIn(row.snmpTargetAddrTagList!);
      if (tags.some((tag) => tag.startsWith("community-") && isLabel(tag))) {
        throw new ColumnError("inconsistentValue", "snmpTargetAddrTagList");
      }
      return row;
    },
    // A community's sources are named after it, with a number.
    stateOf: ({ snmpTargetAddrName: name }) =>
      overriddenIf(isLabel(name) || isLabel(/^(community-.*)-\d+$/.exec(name)?.[1] ?? "")),
  };
}

const PARAMETERS = [
  "snmpTargetParamsMPModel",
  "snmpTargetParamsSecurityModel",
  "snmpTargetParamsSecurityName",
  "snmpTargetParamsSecurityLevel",
] as const;

export function paramsRules(administration: Administration): TableRules<ParamsRow> {
  return {
    required: PARAMETERS,
    fixedWhileActive: PARAMETERS,
    complete({ row }) {
      if (row.snmpTargetParamsRowStatus !== "active") return row;
      const version = versionFor(row.snmpTargetParamsMPModel);
      if (!version) throw new ColumnError("inconsistentValue", "snmpTargetParamsMPModel");
      if (row.snmpTargetParamsSecurityModel !== SECURITY_MODELS[version]) {
        throw new ColumnError("inconsistentValue", "snmpTargetParamsSecurityModel");
      }
      if (version !== "3" && row.snmpTargetParamsSecurityLevel !== "noAuthNoPriv") {
        throw new ColumnError("inconsistentValue", "snmpTargetParamsSecurityLevel");
      }
      return row;
    },
    stateOf: (row) => overriddenIf(administration.policy.labels.has(row.snmpTargetParamsName)),
  };
}

export function notifyRules(administration: Administration): TableRules<NotifyRow> {
  return {
    required: [],
    check: ({ snmpNotifyTag }) => checkTags(snmpNotifyTag, 1),
    stateOf: (row) => overriddenIf(administration.policy.labels.has(row.snmpNotifyName)),
  };
}

export function profileRules(administration: Administration): TableRules<ProfileRow> {
  return {
    required: ["snmpNotifyFilterProfileName"],
    stateOf: (row) => overriddenIf(administration.policy.labels.has(row.snmpTargetParamsName)),
  };
}

/** A configured target's profile has the name of its view. */
export function filterRules(
  administration: Administration,
  filters: ViewFamilies,
): TableRules<CompleteRow<SnmpNotifyFilterEntry>> {
  return {
    required: [],
    stateOf: (row) =>
      overriddenIf(administration.policy.views.configured.has(row.snmpNotifyFilterProfileName)),
    activate: (row) =>
      filters.put(row.snmpNotifyFilterProfileName, {
        subtree: row.snmpNotifyFilterSubtree,
        mask: row.snmpNotifyFilterMask,
        type: row.snmpNotifyFilterType,
      }),
    deactivate: (row) =>
      filters.remove(row.snmpNotifyFilterProfileName, row.snmpNotifyFilterSubtree),
  };
}

export function communityRules(
  administration: Administration,
  sourcesOf: (tag: string) => Community["sources"],
): TableRules<CommunityRow> {
  const { identity } = administration;
  const communityOf = (row: CommunityRow): Community => ({
    label: row.snmpCommunityIndex,
    name: row.snmpCommunityName,
    ...administration.policy.resolveSecurityName(row.snmpCommunitySecurityName),
    context: row.snmpCommunityContextName,
    sources: sourcesOf(row.snmpCommunityTransportTag),
    configured: undefined,
  });
  return {
    required: ["snmpCommunityName", "snmpCommunitySecurityName"],
    check({ snmpCommunityName: name, snmpCommunityTransportTag }) {
      if (name && (name.length === 0 || name.length > MAX_COMMUNITY_BYTES)) {
        throw new SnmpError("wrongLength");
      }
      checkTags(snmpCommunityTransportTag, 1);
    },
    complete({ row, changes }) {
      // Another engine's ID would need a proxy forwarder.
      if (!identity.engineId.equals(changes.snmpCommunityContextEngineID ?? identity.engineId)) {
        throw new ColumnError("inconsistentValue", "snmpCommunityContextEngineID");
      }
      const snmpCommunityContextEngineID = identity.engineId;
      return { snmpCommunityStorageType: "nonVolatile", ...row, snmpCommunityContextEngineID };
    },
    stateOf: (row) => overriddenIf(administration.policy.labels.has(row.snmpCommunityIndex)),
    activate: (row) => administration.policy.communities.add(communityOf(row)),
    deactivate(row) {
      if (row.snmpCommunityStatus !== "active") return;
      administration.policy.communities.remove(communityOf(row));
    },
  };
}
