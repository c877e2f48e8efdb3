// All that the API's routes work on.
import type { ShownEntry } from "../base/shapes.js";
import type { Entry } from "../probe/entries.js";
import { Browser } from "./browser.js";
import type { Chassis } from "./chassis.js";
import type { Fleet } from "./fleet.js";
import { type Advice, showEntry } from "./log.js";
import { Naming } from "./naming.js";

export interface LabParts {
  readonly isSteerable: boolean;
  readonly chassis?: Chassis | undefined;
  readonly advice: Advice;
}

export class Lab {
  readonly naming: Naming;

  constructor(
    readonly fleet: Fleet,
    readonly parts: LabParts,
  ) {
    this.naming = new Naming(fleet.modules);
  }

  browse(device: number, context = ""): Browser {
    return new Browser(this.fleet.lineTo(device), { device, context }, this.naming);
  }

  show(entry: Entry): ShownEntry {
    return showEntry(this.naming, this.parts.advice, entry);
  }
}
