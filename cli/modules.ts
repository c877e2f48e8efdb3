// What all commands that take a MODULE share.
import { loadMibs } from "../codegen/load/load.js";
import { formatDiagnostic } from "../codegen/model/diagnostics.js";
import type { MibLibrary } from "../codegen/model/library.js";
import type { MibModule, Omission } from "../codegen/model/model.js";
import type { Detail } from "../codegen/syntax/ast.js";
import { shortList } from "../support/short-list.js";
import { groupBy } from "../support/group-by.js";
import type { ModuleOptions } from "./module-options.js";
import { Progress, say } from "./output.js";

export {
  mibPathOption,
  MODULE_ARGUMENT,
  type ModuleOptions,
  placeholderOption,
} from "./module-options.js";

export const SEARCH_HELP = `Imports are looked for beside the file, in each --mib-path, in MIBDIRS, and last among the
modules that ship with mibwright.`;

export function loadModules(
  sources: readonly string[],
  { mibPath, placeholder }: ModuleOptions,
  detail: Detail,
): MibLibrary {
  const progress = new Progress();
  try {
    return loadMibs(sources, {
      path: mibPath,
      placeholder,
      descriptions: detail === "prose",
      onProgress: (name) => progress.update(`Reading ${name}`),
    });
  } finally {
    progress.clear();
  }
}

/** Reports each OID that is shown with a placeholder for a number that was never assigned. */
export function reportPlaceholders(library: MibLibrary, { placeholder }: ModuleOptions): void {
  if (placeholder !== undefined) return;
  const found = [...library.modules()].flatMap(({ diagnostics }) => diagnostics);
  for (const each of found) if (each.code === "oid-placeholder") say(formatDiagnostic(each));
}

export const hasNoOids = ({ nodes, unplaced }: MibModule): boolean =>
  nodes.length === 0 && unplaced.length > 0;

/**
 * Reports files that hold no module, and copies that are not used. The command fails if a file
 * holds no module, or if no definition has an OID.
 */
export function reportUnusedFiles({ requested, unreadable, duplicates }: MibLibrary): void {
  const copies = duplicates.flatMap(({ diagnostics }) =>
    diagnostics.filter(({ code }) => code === "module-already-loaded"),
  );
  for (const diagnostic of [...unreadable, ...copies]) say(formatDiagnostic(diagnostic));
  if (unreadable.length > 0 || requested.every(hasNoOids)) process.exitCode = 1;
}

const MAX_NAMES_SHOWN = 5;
const MAX_REASONS_SHOWN = 20;

/** Says what was left out of a module and why. It fails the command if OIDs are lost for a missing import. */
export function reportOmissions(
  library: MibLibrary,
  module: MibModule,
  omissions: readonly Omission[],
): void {
  const byReason = groupBy(omissions, ({ reason }) => [reason]);
  for (const [reason, lost] of [...byReason].slice(0, MAX_REASONS_SHOWN)) {
    const names = lost.map(({ name }) => name);
    say(`${module.name}: left out ${shortList(names, MAX_NAMES_SHOWN)}: ${reason}`);
  }
  if (byReason.size > MAX_REASONS_SHOWN)
    say(`${module.name}: left out ${omissions.length} definitions in all`);
  if (omissions.length === 0) return;
  for (const diagnostic of missingImports(library, module)) {
    say(formatDiagnostic(diagnostic));
    if (module.unplaced.length > 0) process.exitCode = 1;
  }
}

function missingImports(library: MibLibrary, module: MibModule): MibModule["diagnostics"] {
  const reached = new Set([module]);
  for (const { imports } of reached) {
    for (const entry of imports) reached.add(library.module(entry.module) ?? module);
  }
  return [...reached].flatMap(({ diagnostics }) =>
    diagnostics.filter(({ code }) => code === "module-not-found"),
  );
}
