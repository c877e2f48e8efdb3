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
    snmpProxyDrops: 0, // It is no proxy.
    snmpSetSerialNo: { value: randomInt(2 ** 31), persist: "none" },
  });
  const listModules = moduleLister(runtime, served);
  registry.observers.add(listModules);
  listModules();
  return served;
}

/** Keeps sysORTable at one row for each module in the default context. */
function moduleLister({ engine, registry }: Runtime, served: ServedSystem): () => void {
  const listed = new Map<string, number>();
  let lastIndex = 0;
  return () => {
    const bindings = [...registry.bindings].filter(({ context }) => context === "");
    const modules = new Map(bindings.map(({ shape: { mib } }) => [mib.name, mib.oid]));
    for (const [name, sysORIndex] of listed) {
      if (modules.has(name)) continue;
      listed.delete(name);
      served.delete("sysORTable", { sysORIndex });
      served.put("sysORLastChange", engine.uptime);
    }
    for (const [name, sysORID = "0.0"] of modules) {
      if (listed.has(name)) continue;
      listed.set(name, ++lastIndex);
      const sysORUpTime = engine.uptime;
      served.put("sysORTable", { sysORIndex: lastIndex, sysORID, sysORDescr: name, sysORUpTime });
      served.put("sysORLastChange", sysORUpTime);
    }
  };
}
