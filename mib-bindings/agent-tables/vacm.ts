// SNMP-VIEW-BASED-ACM-MIB (RFC 3415): each configured community and user is a group of its own.
import type { Runtime } from "../../agent/runtime.js";
import { snmpViewBasedAcmMib } from "../generated/snmp-view-based-acm-mib.js";
import { familyRows, levelNameOf, type Serve, STATUS, STORAGE } from "./rows.js";

const isConfigured = (row: { isConfigured: boolean }): boolean => row.isConfigured;

export function serveVacm({ engine, administration }: Runtime, serve: Serve): void {
  serve(snmpViewBasedAcmMib, {
    vacmContextTable: () => [...engine.contexts.keys()].map((name) => ({ vacmContextName: name })),
    vacmSecurityToGroupTable: () =>
      administration.policy.vacm.members
        .filter(isConfigured)
        .map(({ model, securityName, group }) => ({
          vacmSecurityModel: model,
          vacmSecurityName: securityName,
          vacmGroupName: group,
          vacmSecurityToGroupStorageType: STORAGE,
          vacmSecurityToGroupStatus: STATUS,
        })),
    vacmAccessTable: () =>
      administration.policy.vacm.accesses.filter(isConfigured).map((access) => ({
        vacmGroupName: access.group,
        vacmAccessContextPrefix: access.contextPrefix,
        vacmAccessSecurityModel: access.model,
        vacmAccessSecurityLevel: levelNameOf(access.level),
        vacmAccessContextMatch: access.isPrefix ? "prefix" : "exact",
        vacmAccessReadViewName: access.read,
        vacmAccessWriteViewName: access.write,
        vacmAccessNotifyViewName: access.notify,
        vacmAccessStorageType: STORAGE,
        vacmAccessStatus: STATUS,
      })),
    vacmViewSpinLock: () => 0,
    vacmViewTreeFamilyTable: () =>
      [...administration.policy.views.configured].flatMap(([name, view]) =>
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
