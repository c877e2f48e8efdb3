// A module's states from sign-on to sign-off. docs/jtec.md has the diagram.
import type { Agent } from "../../agent/agent.js";
import { SnmpError } from "../../agent/message/status.js";
import { decideSignOn, hasImage, needsUpload, profileDisabled } from "./sign-on.js";
import type { JtecMib } from "./bindings.js";
import type { Card } from "./card.js";
import { Configuration, type Profile } from "./configuration.js";
import type { EventLog, Ignored } from "./events.js";
import { ManagerStatus } from "./manager-status.js";
import { cardOf, isSameCard, type Module, type ModuleState } from "./module.js";
import { Slots } from "./slots.js";
import { type StateRequests, StatusTable } from "./status-table.js";
import type { Uploads } from "./uploads.js";

/** For each state that a manager may ask for, the states from which it can be reached. */
const REACHABLE_FROM: Partial<Record<ModuleState, readonly ModuleState[]>> = {
  inactive: ["active", "uploading", "failed"],
  uploading: ["active", "inactive", "failed"],
  active: ["inactive"],
};

/** A card that is in its slot, but is not visible because its profile is disabled. */
interface HiddenCard {
  readonly card: Required<Card>;
  /** Why it has failed, if it has. */
  failure?: string | undefined;
}

export class Lifecycle implements StateRequests {
  readonly table: StatusTable;
  readonly #configuration: Configuration;
  readonly #status: ManagerStatus;
  readonly #slots = new Slots();
  /** By address. */
  readonly #hidden = new Map<string, HiddenCard>();

  constructor(
    private readonly agent: Agent,
    mib: JtecMib,
    private readonly log: EventLog,
    private readonly uploads: Uploads,
  ) {
    this.#configuration = new Configuration(agent, mib);
    this.#status = new ManagerStatus(agent, mib, this.#configuration.served, log);
    this.table = new StatusTable(agent, mib, this.#status, log, this);
    for (const table of ["jmoMmModGenConfigTable", "jmoMmModGenMappingConfigTable"] as const) {
      this.#configuration.served.watch(table, () => this.#updateVisibility());
    }
  }

  /** Carries out the restart action, once what was stored is back. */
  start(): void {
    this.#status.start();
    this.log.history.restore();
    for (const event of this.log.history.list()) {
      if ("module" in event) this.#slots.reserveIdentifier(event.module.identifier);
    }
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
    this.#updateVisibility();
  }

  signOn(card: Required<Card>): Module | Ignored {
    this.#hidden.delete(card.address);
    const occupant = this.table.get(card.address);
    const present = occupant && isSameCard(occupant, card) ? occupant : undefined;
    if (occupant && !present) this.#remove(occupant, "replaced by another card");

    const decision = decideSignOn(card, this.#configuration, this.table.size - (present ? 1 : 0));
    if ("reason" in decision) {
      this.#ignore(card, decision, present);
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

  /** Returns whether a module was present. */
  signOff(address: string): boolean {
    this.#hidden.delete(address);
    const module = this.table.get(address);
    if (module) this.#remove(module, "signed off");
    return module !== undefined;
  }

  /** Returns whether a module is present. */
  fail(address: string, reason: string): boolean {
    const [module, hidden] = [this.table.get(address), this.#hidden.get(address)];
    if (module) this.#fail(module, reason);
    if (hidden) hidden.failure = reason;
    return module !== undefined;
  }

  /** Gives a present module the state and the settings that it had earlier. */
  revert({ address, state, stateChangeReason, history, notifications }: Module): boolean {
    const present = this.table.get(address);
    if (!present) return false;
    const module = this.table.put({ ...present, history, notifications });
    if (state === "failed") this.#fail(module, stateChangeReason);
    else this.apply(module, state);
    return true;
  }

  check(module: Module, state: ModuleState): void {
    if (!REACHABLE_FROM[state]) throw new SnmpError("wrongValue", `${state} cannot be asked for`);
    if (state !== module.state && !this.#canReach(module, state)) {
      throw new SnmpError("inconsistentValue", `the module cannot become ${state} now`);
    }
  }

  apply(module: Module, state: ModuleState): void {
    // The module's state may have changed since the check.
    if (!this.#canReach(module, state)) return;
    const moved = this.table.put(this.#moved(module, state, "manager initiated"));
    if (state === "uploading") this.#upload(moved, this.#configuration.profile(module.profile)!);
    else this.uploads.cancel(module.address);
  }

  /** Hides the modules of disabled profiles, and shows those whose profile is enabled again. */
  #updateVisibility(): void {
    for (const { card, failure } of [...this.#hidden.values()]) {
      const decision = decideSignOn(card, this.#configuration, this.table.size);
      if ("reason" in decision && decision.reason === "profile-disabled") continue;
      this.signOn(card);
      if (failure !== undefined) this.fail(card.address, failure);
    }
    for (const module of this.table.list()) {
      if (this.#configuration.profile(module.profile)?.jmoMmModGenCfgState !== "disabled") continue;
      this.#ignore(cardOf(module), profileDisabled(module.profile), module);
      if (module.state === "failed") this.fail(module.address, module.stateChangeReason);
    }
  }

  /** `present` is the card's module, if it has one. Only a disabled profile removes that. */
  #ignore(card: Required<Card>, why: Ignored, present: Module | undefined): void {
    if (why.reason === "profile-disabled") {
      if (present) this.#remove(present, why.message);
      this.#hidden.set(card.address, { card });
    } else if (present) {
      this.table.put({ ...present, lastEvent: `sign-on ignored: ${why.message}` });
    }
    this.log.record({ type: "ignored", card, ...why }, this.#status.history);
  }

  #remove(module: Module, reason: string): void {
    const last = { ...this.#moved(module, "inactive", reason), signOffs: module.signOffs + 1 };
    this.table.remove(last);
    this.#slots.depart(last);
    this.uploads.cancel(module.address);
  }

  /** A module that has failed already takes the new reason, but has not failed again. */
  #fail(module: Module, reason: string): void {
    const failures = module.failures + (module.state === "failed" ? 0 : 1);
    this.table.put({
      ...this.#moved(module, "failed", reason),
      stateChangeReason: reason,
      failures,
    });
    this.uploads.cancel(module.address);
  }

  #canReach(module: Module, state: ModuleState): boolean {
    if (!REACHABLE_FROM[state]?.includes(module.state)) return false;
    if (state !== "uploading") return true;
    return this.uploads.arePossible && hasImage(this.#configuration.profile(module.profile));
  }

  #upload(module: Module, profile: Profile): void {
    const { jmoMmModGenCfgUploadFilename: filename, jmoMmModGenCfgVersion: version } = profile;
    const ended = this.uploads.start({ module, filename, version }, (failure) => {
      const latest = this.table.get(module.address)!;
      if (failure !== undefined) return this.#fail(latest, `upload failed: ${failure}`);
      const uploaded = { ...latest, softwareVersion: version };
      this.table.put(this.#moved(uploaded, "active", `uploaded version ${version}`));
    });
    this.log.guard("ending an upload", ended);
  }

  /** The module after an event. Only a different state counts as a change of state. */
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
