// SNMP-FRAMEWORK-MIB (RFC 3411), SNMP-MPD-MIB (RFC 3412) and SNMP-USER-BASED-SM-MIB (RFC 3414).
import { LARGEST_DATAGRAM } from "../../agent/config/limits.js";
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS } from "../../agent/config/protocols.js";
import type { Runtime } from "../../agent/runtime.js";
import { snmpFrameworkMib } from "../generated/snmp-framework-mib.js";
import { snmpMpdMib } from "../generated/snmp-mpd-mib.js";
import { snmpUserBasedSmMib } from "../generated/snmp-user-based-sm-mib.js";
import { counterHandlers } from "../system/system.js";
import { STATUS, STORAGE } from "./rows.js";

export function serveEngine(runtime: Runtime): void {
  const { engine, registry, administration, transports, config } = runtime;
  const { identity } = administration;
  registry.serveBuiltIn(snmpFrameworkMib, {
    snmpEngineID: () => identity.engineId,
    snmpEngineBoots: () => identity.boots,
    snmpEngineTime: () => identity.time,
    // The least of its transports.
    snmpEngineMaxMessageSize: () =>
      transports.addresses.some(({ protocol }) => protocol === "tcp")
        ? config.maxTcpMessageSize
        : LARGEST_DATAGRAM,
  });
  registry.serveBuiltIn(snmpMpdMib, counterHandlers(engine.counters, snmpMpdMib.scalars));

  const { usmNoAuthProtocol, usmNoPrivProtocol } = snmpUserBasedSmMib.nodes;
  registry.serveBuiltIn(snmpUserBasedSmMib, {
    ...counterHandlers(engine.counters, snmpUserBasedSmMib.scalars),
    usmUserSpinLock: () => 0,
    usmUserTable: () =>
      administration.users.list().map(({ name, auth, priv }) => ({
        usmUserEngineID: identity.engineId,
        usmUserName: name,
        usmUserSecurityName: name,
        usmUserCloneFrom: "0.0",
        usmUserAuthProtocol: auth ? AUTH_PROTOCOLS[auth.protocol].oid : usmNoAuthProtocol,
        usmUserPrivProtocol: priv ? PRIV_PROTOCOLS[priv.protocol].oid : usmNoPrivProtocol,
        // A KeyChange always reads as empty.
        usmUserAuthKeyChange: "",
        usmUserOwnAuthKeyChange: "",
        usmUserPrivKeyChange: "",
        usmUserOwnPrivKeyChange: "",
        usmUserPublic: "",
        usmUserStorageType: STORAGE,
        usmUserStatus: STATUS,
      })),
  });
}
