import { byPosition, type Diagnostic, Findings } from "../diagnostics.js";
import { MAX_DIAGNOSTICS } from "../limits.js";
import { BASE_MODULES } from "../load/finder.js";
import type { MibModule } from "../model.js";
import { checkConformance } from "./conformance.js";
import { checkHeader } from "./header.js";
import { checkNames } from "./names.js";
import { checkNodes } from "./nodes.js";
import { checkTables } from "./tables.js";
import { checkTypes } from "./types.js";

const CHECKS = [checkHeader, checkNames, checkTypes, checkNodes, checkTables, checkConformance];

/** All that is wrong with a module, in the order of its file. */
export function lintModule(module: MibModule): Diagnostic[] {
  if (module.diagnostics.length > MAX_DIAGNOSTICS || BASE_MODULES.includes(module.name))
    return [...module.diagnostics];
  const findings = new Findings(module.path);
  findings.list.push(...module.diagnostics);
  for (const check of CHECKS) check(module, findings);
  return findings.list.sort(byPosition);
}
