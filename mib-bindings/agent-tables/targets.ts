// SNMP-TARGET-MIB (RFC 3413) and SNMP-COMMUNITY-MIB (RFC 3584), which share a table of addresses.
import type { Administration } from "../../agent/administration.js";
import { versionOf } from "../../agent/config/access.js";
import { parseAddress } from "../../agent/ground/address.js";
import { parseNetwork } from "../../agent/ground/networks.js";
import { Version } from "../../agent/message/community-message.js";
import type { Runtime } from "../../agent/runtime.js";
import { snmpCommunityMib } from "../generated/snmp-community-mib.js";
import { snmpTargetMib } from "../generated/snmp-target-mib.js";
import { endpoint } from "./endpoint.js";
import { communitiesOf, targetsOf } from "./principals.js";
import { bitsOf, levelNameOf, SECURITY_MODELS, STATUS, STORAGE } from "./rows.js";

const MESSAGE_MODELS = { "1": Version.V1, "2c": Version.V2c, "3": Version.V3 };

export function serveTargets({ engine, registry, administration }: Runtime): void {
  registry.serveBuiltIn(snmpTargetMib, {
    snmpTargetSpinLock: () => 0,
    snmpTargetAddrTable: () =>
      addressesOf(administration).map(({ name, domain, octets, tag, target }) => ({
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
      targetsOf(administration).map(({ label, securityName, config }) => ({
        snmpTargetParamsName: label,
        snmpTargetParamsMPModel: MESSAGE_MODELS[versionOf(config)],
        snmpTargetParamsSecurityModel: SECURITY_MODELS[versionOf(config)],
        snmpTargetParamsSecurityName: securityName,
        snmpTargetParamsSecurityLevel: levelNameOf(administration.principalOf(config)),
        snmpTargetParamsStorageType: STORAGE,
        snmpTargetParamsRowStatus: STATUS,
      })),
    snmpUnavailableContexts: () => 0, // A context is either served or unknown.
    snmpUnknownContexts: () => engine.counters.snmpUnknownContexts,
  });

  registry.serveBuiltIn(snmpCommunityMib, {
    snmpCommunityTable: () =>
      communitiesOf(administration).map(({ label, securityName, config }) => ({
        snmpCommunityIndex: label,
        snmpCommunityName: config.name,
        snmpCommunitySecurityName: securityName,
        snmpCommunityContextEngineID: administration.identity.engineId,
        snmpCommunityContextName: config.context,
        snmpCommunityTransportTag: config.from ? label : "",
        snmpCommunityStorageType: STORAGE,
        snmpCommunityStatus: STATUS,
      })),
    snmpTargetAddrExtTable: () =>
      addressesOf(administration).map(({ name, mask }) => ({
        snmpTargetAddrName: name,
        snmpTargetAddrTMask: mask,
        snmpTargetAddrMMS: 0, // Unknown.
      })),
  });
}

/** The targets, and the networks that communities may be used from (RFC 3584 section 5.3). */
function addressesOf(administration: Administration) {
  const targets = targetsOf(administration).map(({ label, config }) => {
    const { host, port } = parseAddress(config.address)!;
    return { name: label, tag: label, ...endpoint(host, port), mask: "", target: config };
  });
  const sources = communitiesOf(administration).flatMap(({ label, config }) =>
    (config.from ?? []).map((text, at) => {
      const { address, prefix } = parseNetwork(text)!;
      const { domain, octets } = endpoint(address, 0);
      const mask = bitsOf(octets.length * 8, (bit) => bit < prefix);
      return { name: `${label}-${at + 1}`, tag: label, domain, octets, mask, target: undefined };
    }),
  );
  return [...targets, ...sources];
}
