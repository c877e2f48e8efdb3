// SNMP-FRAMEWORK-MIB (RFC 3411) and SNMP-MPD-MIB (RFC 3412).
import { LARGEST_DATAGRAM } from "../../agent/config/limits.js";
import type { Runtime } from "../../agent/runtime.js";
import { snmpFrameworkMib } from "../generated/snmp-framework-mib.js";
import { snmpMpdMib } from "../generated/snmp-mpd-mib.js";
import { counterHandlers } from "../system/system.js";

export function serveEngine(runtime: Runtime): void {
  const { engine, registry, administration, transports, config } = runtime;
  const { identity } = administration;
  registry.serveBuiltIn(snmpFrameworkMib, {
    snmpEngineID: () => identity.engineId,
    snmpEngineBoots: () => identity.boots,
    snmpEngineTime: () => identity.time,
    // The smallest limit among the transports.
    snmpEngineMaxMessageSize: () =>
      transports.addresses.some(({ protocol }) => protocol === "tcp")
        ? config.maxTcpMessageSize
        : LARGEST_DATAGRAM,
  });
  registry.serveBuiltIn(snmpMpdMib, counterHandlers(engine.counters, snmpMpdMib.scalars));
}
