// SNMP-TARGET-MIB (RFC 3413) and SNMP-COMMUNITY-MIB (RFC 3584), which share a table of addresses.
import { versionOf } from "../../agent/config/access.js";
import { parseAddress } from "../../agent/base/address.js";
import { parseNetwork } from "../../agent/base/networks.js";
import { Version } from "../../agent/message/community-message.js";
import { levelOf } from "../../agent/message/v3-message.js";
import type { Policy, Target } from "../../agent/policy.js";
import type { Runtime } from "../../agent/runtime.js";
import type { Community } from "../../agent/security/communities.js";
import { snmpCommunityMib } from "../generated/snmp-community-mib.js";
import { snmpTargetMib } from "../generated/snmp-target-mib.js";
import { endpoint } from "./endpoint.js";
import { bitsOf, levelNameOf, SECURITY_MODELS, type Serve, STATUS, STORAGE } from "./rows.js";

export const MESSAGE_MODELS = { "1": Version.V1, "2c": Version.V2c, "3": Version.V3 };

export function serveTargets({ engine, administration }: Runtime, serve: Serve): void {
  serve(snmpTargetMib, {
    snmpTargetSpinLock: () => 0,
    snmpTargetAddrTable: () =>
      addressesOf(administration.policy).map(({ name, domain, octets, tag, target }) => ({
        snmpTargetAddrName: name,
        snmpTargetAddrTDomain: domain,
        snmpTargetAddrTAddress: octets,
        snmpTargetAddrTimeout: Math.ceil((target?.timeout ?? 0) / 10),
        snmpTargetAddrRetryCount: target?.retries ?? 0,
        snmpTargetAddrTagList: tag,
        snmpTargetAddrParams: tag,
        snmpTargetAddrStorageType: STORAGE,
        snmpTargetAddrRowStatus: STATUS,
      })),
    snmpTargetParamsTable: () =>
      administration.policy.targets.map((target) => ({
        snmpTargetParamsName: target.label,
        snmpTargetParamsMPModel: MESSAGE_MODELS[versionOf(target)],
        snmpTargetParamsSecurityModel: SECURITY_MODELS[versionOf(target)],
        snmpTargetParamsSecurityName: securityNameOf(target, administration.policy),
        snmpTargetParamsSecurityLevel: levelNameOf(levelOf(target.sendingUser?.config ?? {})),
        snmpTargetParamsStorageType: STORAGE,
        snmpTargetParamsRowStatus: STATUS,
      })),
    snmpUnavailableContexts: () => 0, // A context is either served or unknown.
    snmpUnknownContexts: () => engine.counters.snmpUnknownContexts,
  });

  serve(snmpCommunityMib, {
    snmpCommunityTable: () =>
      communitiesOf(administration.policy).map(
        ({ label, name, securityName, context, sources }) => ({
          snmpCommunityIndex: label,
          snmpCommunityName: name,
          snmpCommunitySecurityName: securityName,
          snmpCommunityContextEngineID: administration.identity.engineId,
          snmpCommunityContextName: context,
          snmpCommunityTransportTag: sources ? label : "",
          snmpCommunityStorageType: STORAGE,
          snmpCommunityStatus: STATUS,
        }),
      ),
    snmpTargetAddrExtTable: () =>
      addressesOf(administration.policy).map(({ name, mask }) => ({
        snmpTargetAddrName: name,
        snmpTargetAddrTMask: mask,
        snmpTargetAddrMMS: 0, // Unknown.
      })),
  });
}

function communitiesOf({ communities }: Policy): Community[] {
  return communities.list().filter(({ configured }) => configured);
}

/** A target's community that is not one of ours is in no table. */
function securityNameOf({ user, community, label }: Target, policy: Policy): string {
  return user ?? policy.communitiesNamed(community!)[0]?.securityName ?? label;
}

/** The targets, and the networks that communities may be used from (RFC 3584 section 5.3). */
function addressesOf(policy: Policy) {
  const targets = policy.targets.map((target) => {
    const { host, port } = parseAddress(target.address)!;
    return {
      name: target.label,
      tag: target.label,
      ...endpoint(host, port),
      mask: new Uint8Array(0),
      target,
    };
  });
  const sources = communitiesOf(policy).flatMap(({ label, configured }) =>
    (configured!.from ?? []).map((text, at) => {
      const { address, prefix } = parseNetwork(text)!;
      const { domain, octets } = endpoint(address, 0);
      const mask = bitsOf(octets.length * 8, (bit) => bit < prefix);
      return { name: `${label}-${at + 1}`, tag: label, domain, octets, mask, target: undefined };
    }),
  );
  return [...targets, ...sources];
}
