// What the API's routes work on: the devices, and the MIB modules that name their objects.
import type { ApiDevice, ApiLogEntry } from "../base/schemas.js";
import type { LogEntry } from "../probe/log-entries.js";
import type { Additions } from "./additions.js";
import { Browser } from "./browser.js";
import { Changes } from "./changes.js";
import type { Chassis } from "./chassis.js";
import type { Fleet } from "./fleet.js";
import { type Advice, formatEntry } from "./log.js";
import { Naming } from "./naming.js";
import { secretObjects } from "./secret-objects.js";

export interface LabOptions {
  /** False for a real agent, which is only read. */
  readonly isEditable: boolean;
  readonly chassis?: Chassis | undefined;
  /** Present for a lab that a file can describe. */
  readonly additions?: Additions | undefined;
  readonly advice: Advice;
}

export class Lab {
  readonly changes = new Changes(this);
  #naming!: Naming;
  #modules: string | undefined;

  private constructor(
    readonly fleet: Fleet,
    readonly options: LabOptions,
  ) {}

  static async open(fleet: Fleet, options: LabOptions): Promise<Lab> {
    const lab = new Lab(fleet, options);
    await lab.changes.open();
    await lab.loadModules();
    return lab;
  }

  get naming(): Naming {
    return this.#naming;
  }

  /** Loads the devices' MIB modules, unless they are still the same. */
  async loadModules(): Promise<void> {
    const { modules } = this.fleet;
    if (JSON.stringify(modules) === this.#modules) return;
    this.#modules = JSON.stringify(modules);
    this.#naming = new Naming(modules);
    await this.fleet.hide(secretObjects(this.#naming.library));
  }

  browse(device: number, context = ""): Browser {
    return new Browser(this.fleet.probeOf(device), { device, context }, this.naming);
  }

  /** Adds the names of the OIDs in its faults. */
  withNames(device: ApiDevice): ApiDevice {
    const faults = device.faults.map((each) => ({ ...each, name: this.naming.nameIn(each.fault) }));
    return { ...device, faults };
  }

  formatEntry(entry: LogEntry): ApiLogEntry {
    return formatEntry(this.naming, this.options.advice, entry);
  }
}
