// The modules that are present. Every change goes through here, which updates the table, the
// counts and the history, and sends the trap.
import type { Agent } from "../../agent/agent.js";
import type { JtecMib, ServedJtec } from "./bindings.js";
import type { EventLog } from "./events.js";
import { checkReset, type ManagerStatus } from "./manager-status.js";
import { fieldsOf, type Module, moduleOf, type ModuleState, rowOf } from "./module.js";

const TABLE = "jmoMmModGenStatusTable";

/** Checks and applies a state that a manager writes. */
export interface StateRequests {
  /** Throws an SnmpError if the module cannot enter the state. */
  check(module: Module, state: ModuleState): void;
  apply(module: Module, state: ModuleState): void;
}

export class StatusTable {
  readonly #byAddress = new Map<string, Module>();
  readonly #served: ServedJtec;

  constructor(
    agent: Agent,
    private readonly mib: JtecMib,
    private readonly status: ManagerStatus,
    private readonly log: EventLog,
    requests: StateRequests,
  ) {
    this.#served = agent.serve(mib, {
      [TABLE]: {
        rows: [],
        persist: "all", // For reinstate-failed-modules.
        validate: ({ row, changes }) => {
          const { state, signOffs, failures } = fieldsOf(changes);
          checkReset(signOffs);
          checkReset(failures);
          const module = this.get(fieldsOf(row).address!);
          if (module && state) requests.check(module, state);
        },
      },
      jmoMmModGenStatusTableLength: () => this.size,
    });
    this.#served.watch(TABLE, ({ row, changes }) => {
      const { address, identifier } = fieldsOf(row);
      const module = this.get(address!);
      if (!module) return;
      // While the SET waited for the disk, another card may have taken the slot.
      const { state, ...settings } = module.identifier === identifier ? fieldsOf(changes) : {};
      // A written state is only a request, so this puts the true one back.
      const written = this.put({ ...module, ...settings });
      if (state) requests.apply(written, state);
    });
  }

  get size(): number {
    return this.#byAddress.size;
  }

  get(address: string): Module | undefined {
    return this.#byAddress.get(address);
  }

  list(): Module[] {
    return [...this.#byAddress.values()].sort((one, other) => one.index - other.index);
  }

  /** Empties the table of what the last run left in it, and returns that. */
  takeStored(): Module[] {
    const rows = this.#served.list(TABLE);
    for (const row of rows) this.#served.delete(TABLE, row);
    return rows.flatMap((row) => moduleOf(row) ?? []);
  }

  put(module: Module, event?: "signedOn"): Module {
    const before = this.get(module.address);
    const row = rowOf(module, this.mib);
    this.#served.put(TABLE, row);
    this.#byAddress.set(module.address, Object.freeze(module));
    if (event) this.log.record({ type: event, module }, module.history);
    if (module.state !== before?.state) {
      this.log.record({ type: "stateChanged", module }, module.history);
      const trap = "jmoMmModGenNotifyStateChange";
      if (module.notifications !== "none") void this.#served.notify(trap, row);
    }
    this.status.count(before, module);
    return module;
  }

  /** Takes a module out, after a last change. */
  remove(module: Module): void {
    this.put(module);
    this.#served.delete(TABLE, { jmoMmModGenStIndex: module.index });
    this.#byAddress.delete(module.address);
    this.log.record({ type: "signedOff", module }, module.history);
    this.status.count(module, undefined);
  }
}
