// SNMP-USER-BASED-SM-MIB (RFC 3414).
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS } from "../../agent/config/protocols.js";
import type { Runtime } from "../../agent/runtime.js";
import { snmpUserBasedSmMib } from "../generated/snmp-user-based-sm-mib.js";
import { counterHandlers } from "../system/system.js";
import { type Serve, STATUS, STORAGE } from "./rows.js";

export function serveUsers({ engine, administration }: Runtime, serve: Serve): void {
  const { identity } = administration;
  const { usmNoAuthProtocol, usmNoPrivProtocol } = snmpUserBasedSmMib.nodes;
  serve(snmpUserBasedSmMib, {
    ...counterHandlers(engine.counters, snmpUserBasedSmMib.scalars),
    usmUserSpinLock: () => 0,
    usmUserTable: () =>
      administration.policy.users.configured.map(({ name, auth, priv }) => ({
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
