// SNMPv2-MIB (RFC 3418): the system group and the snmp counters, which every agent serves.
import { randomInt } from "node:crypto";
import { hostname, machine, release, type, version } from "node:os";
import type { Counters } from "../../agent/ground/counters.js";
import type { Served } from "../../agent/handlers/served.js";
import type { Runtime } from "../../agent/runtime.js";
import {
  snmpv2Mib,
  type Snmpv2MibNotifications,
  type Snmpv2MibObjects,
} from "../generated/snmpv2-mib.js";
import { keepOrTable } from "./or-table.js";

export type ServedSystem = Served<Snmpv2MibObjects, Snmpv2MibNotifications>;

/** Handlers for those of a module's scalars that the engine counts under the same name. */
export function counterHandlers(counters: Counters, scalars: object): Record<string, () => number> {
  const names = Object.keys(scalars).filter((name): name is keyof Counters => name in counters);
  return Object.fromEntries(names.map((name) => [name, () => counters[name]]));
}

export function serveSystem(runtime: Runtime): ServedSystem {
  const { engine, registry, config } = runtime;
  const { system } = config;
  const host = [type(), hostname(), release(), version(), machine()].join(" ");
  const served = registry.serveBuiltIn(snmpv2Mib, {
    sysDescr: system.description ?? host.slice(0, 255),
    sysObjectID: system.objectId,
    sysUpTime: () => engine.uptime,
    sysContact: system.contact,
    sysName: system.name ?? hostname(),
    sysLocation: system.location,
    sysServices: system.services,
    sysORLastChange: 0,
    sysORTable: [],
    ...counterHandlers(engine.counters, snmpv2Mib.scalars),
    snmpEnableAuthenTraps: config.authenticationTraps ? "enabled" : "disabled",
    snmpProxyDrops: 0, // It forwards no message: a proxied subtree is answered as our own.
    snmpSetSerialNo: { value: randomInt(2 ** 31), persist: "none" },
  });
  keepOrTable(runtime, served);
  return served;
}
