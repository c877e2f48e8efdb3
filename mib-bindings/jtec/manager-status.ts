// The manager's own status group, and its three traps.
import type { Agent } from "../../agent/agent.js";
import { SnmpError } from "../../agent/message/status.js";
import { fit, type JtecMib, type ServedJtec } from "./bindings.js";
import type { EventLog } from "./events.js";
import type { Module } from "./module.js";

type Statistic = `jmoMmMgrStModules${"ActiveMax" | "Activated" | "Failed" | "FailedMax"}`;

export function checkReset(value: number | undefined): void {
  if (value) throw new SnmpError("wrongValue", "only 0 may be written, which resets it");
}

export class ManagerStatus {
  readonly #served: ServedJtec;
  readonly #exceeded = { active: false, failed: false };
  #present = 0;
  #failedNow = 0;

  constructor(
    private readonly agent: Agent,
    private readonly mib: JtecMib,
    private readonly settings: ServedJtec,
    private readonly log: EventLog,
  ) {
    const statistic = { value: 0, validate: checkReset, persist: "none" } as const;
    this.#served = agent.serve(mib, {
      jmoMmMgrStState: "enabled",
      jmoMmMgrStStatePrev: "enabled",
      jmoMmMgrStStateChngTime: 0,
      jmoMmMgrStStateChngRsn: "started",
      jmoMmMgrStModulesActive: () => this.#present,
      jmoMmMgrStModulesActiveMax: statistic,
      jmoMmMgrStModulesActivated: statistic,
      jmoMmMgrStModulesFailed: statistic,
      jmoMmMgrStModulesFailedMax: statistic,
    });
    const review = (): void => this.#review();
    this.#served.watch("jmoMmMgrStModulesActiveMax", review);
    this.#served.watch("jmoMmMgrStModulesFailed", review);
    this.#served.watch("jmoMmMgrStModulesFailedMax", review);
    settings.watch("jmoMmMgrCfgModsActvThr", review);
    settings.watch("jmoMmMgrCfgModsFldThr", review);
    settings.watch("jmoMmMgrCfgState", ({ value }) => this.#switchTo(value));
  }

  /** Whether the manager's own events go into the history. */
  get history(): Module["history"] {
    return this.settings.get("jmoMmMgrCfgHistory")!;
  }

  /** Enters the configured state, which may have been stored. */
  start(): void {
    const state = this.settings.get("jmoMmMgrCfgState")!;
    this.#served.put("jmoMmMgrStState", state);
    this.#served.put("jmoMmMgrStStatePrev", state);
  }

  /** Counts a change of one module, which is undefined where it is not present. */
  count(before: Module | undefined, after: Module | undefined): void {
    const arrived = Number(after !== undefined) - Number(before !== undefined);
    const failed = Number(after?.state === "failed") - Number(before?.state === "failed");
    this.#present += arrived;
    this.#failedNow += failed;
    if (arrived > 0) this.#update("jmoMmMgrStModulesActivated", (total) => total + 1);
    if (failed > 0) this.#update("jmoMmMgrStModulesFailed", (total) => total + 1);
    this.#review();
  }

  #update(name: Statistic, next: (value: number) => number): void {
    this.#served.put(name, fit(this.mib.scalars[name]!, next(this.#served.get(name)!)));
  }

  #review(): void {
    this.#update("jmoMmMgrStModulesActiveMax", (most) => Math.max(most, this.#present));
    this.#update("jmoMmMgrStModulesFailedMax", (most) => Math.max(most, this.#failedNow));

    const active = {
      jmoMmMgrStModulesActive: this.#present,
      jmoMmMgrCfgModsActvThr: this.settings.get("jmoMmMgrCfgModsActvThr")!,
    };
    if (this.#crosses("active", active.jmoMmMgrStModulesActive, active.jmoMmMgrCfgModsActvThr)) {
      this.#send("modules-active-threshold", "jmoMmMgrNotifyMdlsActThrshld", active);
    }
    const failed = {
      jmoMmMgrStModulesFailed: this.#served.get("jmoMmMgrStModulesFailed")!,
      jmoMmMgrCfgModsFldThr: this.settings.get("jmoMmMgrCfgModsFldThr")!,
    };
    if (this.#crosses("failed", failed.jmoMmMgrStModulesFailed, failed.jmoMmMgrCfgModsFldThr)) {
      this.#send("modules-failed-threshold", "jmoMmMgrNotifyModulesFailedThreshold", failed);
    }
  }

  /** True once each time that a count comes to exceed its threshold, whichever of them moved. */
  #crosses(of: "active" | "failed", count: number, threshold: number): boolean {
    const wasExceeded = this.#exceeded[of];
    this.#exceeded[of] = threshold > 0 && count > threshold;
    if (wasExceeded || !this.#exceeded[of]) return false;
    this.log.record({ type: "thresholdExceeded", of, count, threshold }, this.history);
    return true;
  }

  #switchTo(state: "enabled" | "disabled"): void {
    const previous = this.#served.get("jmoMmMgrStState")!;
    if (state === previous) return;
    const values = {
      jmoMmMgrStState: state,
      jmoMmMgrStStatePrev: previous,
      jmoMmMgrStStateChngTime: this.agent.uptime,
      jmoMmMgrStStateChngRsn: fit(this.mib.scalars.jmoMmMgrStStateChngRsn!, "manager initiated"),
    };
    for (const name of Object.keys(values) as (keyof typeof values)[]) {
      this.#served.put(name, values[name]);
    }
    this.log.record({ type: "managerStateChanged", state }, this.history);
    this.#send("state-change", "jmoMmMgrNotifyStateChange", values);
  }

  #send(bit: string, ...trap: Parameters<ServedJtec["notify"]>): void {
    if (!this.settings.get("jmoMmMgrCfgNotifications")!.split("+").includes(bit)) return;
    void this.#served.notify(...trap);
  }
}
