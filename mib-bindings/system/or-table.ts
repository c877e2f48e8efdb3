// sysORTable (RFC 3418): the modules that are served, and what subagents say that they serve.
import type { ModuleInstance } from "../../agent/handlers/module-instance.js";
import type { Served } from "../../agent/handlers/served.js";
import type { Runtime } from "../../agent/runtime.js";
import {
  snmpv2Mib,
  type Snmpv2MibNotifications,
  type Snmpv2MibObjects,
} from "../generated/snmpv2-mib.js";

type ServedSystem = Served<Snmpv2MibObjects, Snmpv2MibNotifications>;

class OrTable {
  size = 0;
  #lastIndex = 0;

  constructor(
    private readonly clock: { readonly uptime: number },
    readonly served: ServedSystem,
  ) {}

  /** Returns what removes the row. */
  add(sysORID: string, sysORDescr: string): () => void {
    const { clock, served } = this;
    const [sysORIndex, sysORUpTime] = [++this.#lastIndex, clock.uptime];
    served.put("sysORTable", { sysORIndex, sysORID, sysORDescr, sysORUpTime });
    served.put("sysORLastChange", sysORUpTime);
    this.size++;
    return () => {
      served.delete("sysORTable", { sysORIndex });
      served.put("sysORLastChange", clock.uptime);
      this.size--;
    };
  }
}

export function keepOrTable({ engine, registry }: Runtime, system: ServedSystem): void {
  const main = new OrTable(engine, system);
  const modules = new Map<string, { uses: number; readonly remove: () => void }>();
  // One row for each module in the default context, however many calls serve its parts.
  const follow = ({ context, shape: { mib } }: ModuleInstance, isServed: boolean): void => {
    if (context !== "" || mib.name === "") return;
    const row = modules.get(mib.name) ?? { uses: 0, remove: main.add(mib.oid ?? "0.0", mib.name) };
    modules.set(mib.name, row);
    row.uses += isServed ? 1 : -1;
    if (row.uses > 0) return;
    modules.delete(mib.name);
    row.remove();
  };
  for (const instance of registry.instances) follow(instance, true);
  registry.observers.add(follow);

  // Another context has the table only while it has a row.
  const tables = new Map([["", main]]);
  registry.advertise = (id, description, context) => {
    const empty = { sysORLastChange: 0, sysORTable: [] };
    const table =
      tables.get(context) ?? new OrTable(engine, registry.serve(snmpv2Mib, empty, { context }));
    tables.set(context, table);
    const remove = table.add(id, description);
    return () => {
      remove();
      if (table === main || table.size > 0) return;
      tables.delete(context);
      table.served.withdraw();
    };
  };
}
