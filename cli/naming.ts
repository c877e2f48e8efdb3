// The modules that `translate` and `decode` take their names from.
import { Option } from "commander";
import { Finder } from "../codegen/find/finder.js";
import type { MibLibrary } from "../codegen/model/library.js";
import {
  loadModules,
  MODULE_ARGUMENT,
  type ModuleOptions,
  reportPlaceholders,
  reportUnusedFiles,
} from "./modules.js";

export interface NamingOptions extends ModuleOptions {
  module?: string[];
}

/** Their names have all been taken over by later modules. */
const SUPERSEDED = /^RFC(?:1065|1158|1271)/;

export function moduleOption(): Option {
  return new Option(
    "-m, --module <module>",
    `take names from this too: ${MODULE_ARGUMENT}; may be repeated`,
  ).argParser((value, earlier: string[] | undefined) => [...(earlier ?? []), value]);
}

/** The modules that were given or are mentioned, then those that ship. */
export function loadForNaming(
  options: NamingOptions,
  mentioned: readonly string[] = [],
): MibLibrary {
  const shipped = new Finder([], "outline").shippedNames().filter((name) => !SUPERSEDED.test(name));
  const library = loadModules(
    [...(options.module ?? []), ...mentioned, ...shipped],
    options,
    "definitions",
  );
  reportUnusedFiles(library);
  reportPlaceholders(library, options);
  return library;
}
