// The options that name modules. They are apart from `modules.ts`, which loads the compiler.
import { existsSync } from "node:fs";
import { delimiter } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import { MAX_ARC } from "../codegen/model/oid.js";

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

export function placeholderOption(): Option {
  const description = "the number for a word that a draft has in an OID, as in { mib-2 xxx }";
  return new Option("--placeholder <number>", description).argParser((value) => {
    if (/^\d+$/.test(value) && Number(value) <= MAX_ARC) return Number(value);
    throw new InvalidArgumentError(`It must be a whole number from 0 to ${MAX_ARC}.`);
  });
}

/** Collects a repeated option, each a list as net-snmp's `-m` and `-M` take it: `+A:B`. */
function pathList(value: string, earlier: string[] = []): string[] {
  const listed = existsSync(value) ? [value] : value.replace(/^\+/, "").split(delimiter);
  return [...earlier, ...listed.filter(Boolean)];
}
