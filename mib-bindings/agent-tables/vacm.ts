// SNMP-VIEW-BASED-ACM-MIB (RFC 3415): each community and user is a group of its own.
import type { Administration } from "../../agent/administration.js";
import type { Runtime } from "../../agent/runtime.js";
import { snmpViewBasedAcmMib } from "../generated/snmp-view-based-acm-mib.js";
import { communitiesOf, usersOf } from "./principals.js";
import { familyRows, levelNameOf, SECURITY_MODELS, STATUS, STORAGE } from "./rows.js";

export function serveVacm({ engine, registry, administration }: Runtime): void {
  registry.serveBuiltIn(snmpViewBasedAcmMib, {
    vacmContextTable: () => [...engine.contexts.keys()].map((name) => ({ vacmContextName: name })),
    vacmSecurityToGroupTable: () =>
      membersOf(administration).map(({ model, securityName, label }) => ({
        vacmSecurityModel: model,
        vacmSecurityName: securityName,
        vacmGroupName: label,
        vacmSecurityToGroupStorageType: STORAGE,
        vacmSecurityToGroupStatus: STATUS,
      })),
    vacmAccessTable: () =>
      membersOf(administration).map(({ model, level, label, config }) => ({
        vacmGroupName: label,
        vacmAccessContextPrefix: config.context ?? "",
        vacmAccessSecurityModel: model,
        vacmAccessSecurityLevel: level,
        vacmAccessContextMatch: config.context === undefined ? "prefix" : "exact",
        vacmAccessReadViewName: config.read,
        vacmAccessWriteViewName: config.write,
        vacmAccessNotifyViewName: config.notify,
        vacmAccessStorageType: STORAGE,
        vacmAccessStatus: STATUS,
      })),
    vacmViewSpinLock: () => 0,
    vacmViewTreeFamilyTable: () =>
      administration.views.list.flatMap(({ name, view }) =>
        familyRows(view).map(({ subtree, mask, type }) => ({
          vacmViewTreeFamilyViewName: name,
          vacmViewTreeFamilySubtree: subtree,
          vacmViewTreeFamilyMask: mask,
          vacmViewTreeFamilyType: type,
          vacmViewTreeFamilyStorageType: STORAGE,
          vacmViewTreeFamilyStatus: STATUS,
        })),
      ),
  });
}

/** Each community and user, once for each security model that it may use. */
function membersOf(administration: Administration) {
  const communities = communitiesOf(administration).flatMap((community) =>
    (["1", "2c"] as const).map((version) => ({
      ...community,
      model: SECURITY_MODELS[version],
      level: levelNameOf(undefined),
    })),
  );
  const users = usersOf(administration).map((user) => ({
    ...user,
    model: SECURITY_MODELS[3],
    level: levelNameOf(user.config),
  }));
  return [...communities, ...users];
}
