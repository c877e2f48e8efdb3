// A module's way from sign-on to sign-off. docs/jtec.md draws it.
import type { Agent } from "../../agent/agent.js";
import { SnmpError } from "../../agent/message/status.js";
import { admit, needsUpload } from "./admission.js";
import type { JtecMib } from "./bindings.js";
import type { Card } from "./card.js";
import { Configuration, type Profile } from "./configuration.js";
import type { EventLog, Ignored } from "./events.js";
import { ManagerStatus } from "./manager-status.js";
import { isSameCard, type Module, type ModuleState } from "./module.js";
import { Slots } from "./slots.js";
import { type StateRequests, StatusTable } from "./status-table.js";
import type { Uploads } from "./uploads.js";

/** For each state that a manager may ask for, the states from which it can be reached. */
const REACHABLE_FROM: Partial<Record<ModuleState, readonly ModuleState[]>> = {
  inactive: ["active", "uploading", "failed"],
  uploading: ["active", "inactive", "failed"],
  active: ["inactive"],
};

export class Lifecycle implements StateRequests {
  readonly table: StatusTable;
  readonly #configuration: Configuration;
  readonly #status: ManagerStatus;
  readonly #slots = new Slots();

  constructor(
    private readonly agent: Agent,
    mib: JtecMib,
    private readonly log: EventLog,
    private readonly uploads: Uploads,
  ) {
    this.#configuration = new Configuration(agent, mib);
    this.#status = new ManagerStatus(agent, mib, this.#configuration.served, log);
    this.table = new StatusTable(agent, mib, this.#status, log, this);
  }

  /** Carries out the restart action, once what was stored is back. */
  start(): void {
    this.#status.start();
    const stored = this.table.takeStored();
    if (this.#configuration.served.get("jmoMmMgrCfgRestartAction") === "clean") return;
    for (const module of stored) {
      this.#slots.reserve(module);
      const reinstated = { ...module, signOnTime: 0, failures: module.failures + 1 };
      this.table.put({
        ...reinstated,
        ...this.#entering(module, "failed", "reinstated at restart"),
      });
    }
  }

  signOn(card: Required<Card>): Module | Ignored {
    const occupant = this.table.get(card.address);
    const present = occupant && isSameCard(occupant, card) ? occupant : undefined;
    if (occupant && !present) this.signOff(occupant, "replaced by another card");

    const decision = admit(card, this.#configuration, this.table.size - (present ? 1 : 0));
    if ("reason" in decision) {
      if (present)
        this.table.put({ ...present, lastEvent: `sign-on ignored: ${decision.message}` });
      this.log.record({ type: "ignored", card, ...decision }, this.#status.history);
      return decision;
    }

    const { name, profile } = decision;
    const record = present ?? this.#slots.arrive(card);
    const state = needsUpload(card, profile) ? "uploading" : "active";
    const signedOn = {
      ...record,
      ...(present?.state === state ? present : this.#entering(record, state, "signed on")),
      ...card,
      name,
      profile: profile.jmoMmModGenCfgName,
      history: profile.jmoMmModGenCfgHistory,
      notifications: profile.jmoMmModGenCfgNotifications,
      lastEvent: "signed on",
      signOnTime: this.agent.uptime,
      signOns: record.signOns + 1,
    };
    const module = this.table.put(signedOn, "signedOn");
    this.uploads.cancel(module.address);
    if (state === "uploading") this.#upload(module, profile);
    return module;
  }

  signOff(module: Module, reason = "signed off"): void {
    const last = { ...this.#moved(module, "inactive", reason), signOffs: module.signOffs + 1 };
    this.table.remove(last);
    this.#slots.depart(last);
    this.uploads.cancel(module.address);
  }

  /** A module that has failed already takes the new reason, but has not failed again. */
  fail(module: Module, reason: string): void {
    const failures = module.failures + (module.state === "failed" ? 0 : 1);
    this.table.put({
      ...this.#moved(module, "failed", reason),
      stateChangeReason: reason,
      failures,
    });
    this.uploads.cancel(module.address);
  }

  check(module: Module, state: ModuleState): void {
    if (!REACHABLE_FROM[state]) throw new SnmpError("wrongValue", `${state} cannot be asked for`);
    if (state !== module.state && !this.#canReach(module, state)) {
      throw new SnmpError("inconsistentValue", `the module cannot become ${state} now`);
    }
  }

  apply(module: Module, state: ModuleState): void {
    // The module may have moved on since the check.
    if (!this.#canReach(module, state)) return;
    const moved = this.table.put(this.#moved(module, state, "manager initiated"));
    if (state === "uploading") this.#upload(moved, this.#configuration.profile(module.profile)!);
    else this.uploads.cancel(module.address);
  }

  #canReach(module: Module, state: ModuleState): boolean {
    if (!REACHABLE_FROM[state]?.includes(module.state)) return false;
    if (state !== "uploading") return true;
    return this.uploads.arePossible && this.#configuration.profile(module.profile) !== undefined;
  }

  #upload(module: Module, profile: Profile): void {
    const { jmoMmModGenCfgUploadFilename: filename, jmoMmModGenCfgVersion: version } = profile;
    const ended = this.uploads.start({ module, filename, version }, (failure) => {
      const latest = this.table.get(module.address)!;
      if (failure !== undefined) return this.fail(latest, `upload failed: ${failure}`);
      const uploaded = { ...latest, softwareVersion: version };
      this.table.put(this.#moved(uploaded, "active", `uploaded version ${version}`));
    });
    this.log.guard("ending an upload", ended);
  }

  /** The module after an event, which is a change of state only if the state is another. */
  #moved(module: Module, state: ModuleState, reason: string): Module {
    if (state === module.state) return { ...module, lastEvent: reason };
    return { ...module, ...this.#entering(module, state, reason) };
  }

  #entering(from: Pick<Module, "state">, state: ModuleState, reason: string) {
    return {
      state,
      previousState: from.state,
      stateChangeTime: this.agent.uptime,
      stateChangeReason: reason,
      lastEvent: reason,
    };
  }
}
