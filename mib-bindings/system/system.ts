// SNMPv2-MIB (RFC 3418): the system group and the snmp counters, which every agent serves.
import { randomInt } from "node:crypto";
import { hostname, machine, release, type, version } from "node:os";
import { parseOid } from "../../agent/ber/oid.js";
import type { AgentOptions } from "../../agent/config/schema.js";
import type { Counters } from "../../agent/base/counters.js";
import type { Served } from "../../agent/handlers/served.js";
import type { Runtime } from "../../agent/runtime.js";
import type { Subtree } from "../../agent/tree/subtree.js";
import {
  snmpv2Mib,
  type Snmpv2MibNotifications,
  type Snmpv2MibObjects,
} from "../generated/snmpv2-mib.js";
import { discardOverruledWrites } from "./configured-values.js";
import { keepOrTable } from "./or-table.js";

export type ServedSystem = Served<Snmpv2MibObjects, Snmpv2MibNotifications>;

/** Managers ask for these first in every context that they poll. */
const IN_EVERY_CONTEXT = [
  "sysDescr",
  "sysObjectID",
  "sysUpTime",
  "sysContact",
  "sysName",
  "sysLocation",
  "sysServices",
];

/** Handlers for those of a module's scalars that the engine counts under the same name. */
export function counterHandlers(counters: Counters, scalars: object): Record<string, () => number> {
  const names = Object.keys(scalars).filter((name): name is keyof Counters => name in counters);
  return Object.fromEntries(names.map((name) => [name, () => counters[name]]));
}

/** `given` is the program's own option. It has the functions, which the parsed settings omit. */
export function serveSystem(runtime: Runtime, given: AgentOptions["system"] = {}): ServedSystem {
  const { engine, registry, config } = runtime;
  const functions = Object.entries(given).filter(([, value]) => typeof value === "function");
  const system = { ...config.system, ...Object.fromEntries(functions) };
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
  runtime.beforeRestore = (store) => discardOverruledWrites(store, config);
  registry.system = served;
  registry.systemFallbacks = IN_EVERY_CONTEXT.map((name) =>
    readOnly(engine.tree("").find(parseOid(snmpv2Mib.scalars[name]!.oid))!),
  );
  return served;
}

/** Access to one context must not be a way to write another. */
function readOnly(subtree: Subtree): Subtree {
  const { name, oid, instance, tag } = subtree;
  return {
    name,
    oid,
    instance,
    tag,
    get: subtree.get.bind(subtree),
    next: subtree.next.bind(subtree),
  };
}
