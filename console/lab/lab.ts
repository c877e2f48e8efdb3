// What the API's routes work on: the devices, and the MIB modules that name their objects.
import type { ApiLogEntry } from "../base/schemas.js";
import type { LogEntry } from "../probe/log-entries.js";
import { Browser } from "./browser.js";
import type { Chassis } from "./chassis.js";
import type { Fleet } from "./fleet.js";
import { type Advice, formatEntry } from "./log.js";
import { Naming } from "./naming.js";

export interface LabOptions {
  /** False for a real agent, which is only read. */
  readonly isEditable: boolean;
  readonly chassis?: Chassis | undefined;
  readonly advice: Advice;
}

export class Lab {
  readonly naming: Naming;

  constructor(
    readonly fleet: Fleet,
    readonly options: LabOptions,
  ) {
    this.naming = new Naming(fleet.modules);
  }

  browse(device: number, context = ""): Browser {
    return new Browser(this.fleet.probeOf(device), { device, context }, this.naming);
  }

  formatEntry(entry: LogEntry): ApiLogEntry {
    return formatEntry(this.naming, this.options.advice, entry);
  }
}
