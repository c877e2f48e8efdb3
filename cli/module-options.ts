// The options that name modules. They are apart from `modules.ts`, which loads the compiler.
import { existsSync } from "node:fs";
import { delimiter } from "node:path";
import { Option } from "commander";

export interface ModuleOptions {
  mibPath?: string[];
  placeholder?: number | false;
}

export interface NamingOptions extends ModuleOptions {
  module?: string[];
}

export const MODULE_ARGUMENT =
  "a module's name, a file, or a folder or zip file (every module in it)";

export function mibPathOption(): Option {
  return new Option(
    "-M, --mib-path <dir>",
    "a folder or zip file of MIBs to search; may be repeated",
  ).argParser(pathList);
}

export function moduleOption(): Option {
  return new Option(
    "-m, --module <module>",
    `take names from this too: ${MODULE_ARGUMENT}; may be repeated`,
  ).argParser(pathList);
}

/** Collects a repeated option, each a list as net-snmp's `-m` and `-M` take it: `+A:B`. */
function pathList(value: string, earlier: string[] = []): string[] {
  const listed = existsSync(value) ? [value] : value.replace(/^\+/, "").split(delimiter);
  return [...earlier, ...listed.filter(Boolean)];
}
