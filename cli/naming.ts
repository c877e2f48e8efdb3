// The modules that commands take their names from.
import { namingModules } from "../codegen/load/naming-modules.js";
import type { MibLibrary } from "../codegen/model/library.js";
import { moduleNeededFor } from "../codegen/render/names.js";
import type { NamingOptions } from "./module-options.js";
import { loadModules, reportPlaceholders, reportUnusedFiles } from "./modules.js";

/** The modules that were given or that the queries mention, then those that ship. */
export function loadForNaming(
  options: NamingOptions,
  queries: readonly (string | undefined)[] = [],
): MibLibrary {
  const mentioned = queries.flatMap((query = "") => moduleNeededFor(query) ?? []);
  // As in net-snmp, ALL is every module on the MIB path.
  const given = (options.module ?? []).flatMap((source) =>
    source === "ALL" ? (options.mibPath ?? []) : source,
  );
  const library = loadModules([...given, ...mentioned, ...namingModules()], options, "definitions");
  reportUnusedFiles(library);
  reportPlaceholders(library, options);
  return library;
}
