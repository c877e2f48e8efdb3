// The build replaces this file by one that reads the stored result: see scripts/build/shipped.js.
import { loadMibs } from "./load/load.js";
import { namingModules } from "./load/naming-modules.js";
import { type PackedNames, packNames } from "./render/name-index.js";

/** The names of the modules that ship. */
export function shippedNames(): PackedNames {
  return packNames(loadMibs(namingModules(), { descriptions: false, mibdirs: "" }));
}
