import { BASE_MODULES } from "../find/finder.js";
import { byPosition, type Diagnostic, DiagnosticList } from "../model/diagnostics.js";
import type { MibModule } from "../model/model.js";
import { checkConformance } from "./conformance.js";
import { checkHeader } from "./header.js";
import { checkNames } from "./names.js";
import { checkNodes } from "./nodes.js";
import { checkTables } from "./tables.js";
import { checkTypes } from "./types.js";

const CHECKS = [checkHeader, checkNames, checkTypes, checkNodes, checkTables, checkConformance];

/** Returns all of a module's diagnostics, in the order of its file. */
export function lintModule(module: MibModule): Diagnostic[] {
  const isTooDamaged = module.diagnostics.at(-1)?.code === "too-many-diagnostics";
  const diagnostics = new DiagnosticList(module.path);
  if (!isTooDamaged && !BASE_MODULES.includes(module.name)) {
    for (const check of CHECKS) check(module, diagnostics);
  }
  return [...module.diagnostics, ...diagnostics.sorted()].sort(byPosition);
}
