import type { MibModule } from "../model/model.js";
import { toSmiV2 } from "./convert.js";
import { printIdentifiers } from "./identifiers.js";
import { moduleData } from "./json.js";
import { printModule } from "./smi.js";
import { printTree } from "./tree.js";

export const DUMP_FORMATS = ["identifiers", "tree", "json", "smiv2"] as const;

export type DumpFormat = (typeof DUMP_FORMATS)[number];

const PRINTERS = {
  identifiers: printIdentifiers,
  tree: printTree,
  smiv2: (module: MibModule) =>
    printModule(toSmiV2(module), ["This SMIv2 module was printed by mibwright."]),
};

/** Modules as text. In JSON they are one document. */
export function dumpModules(modules: readonly MibModule[], format: DumpFormat): string {
  if (format === "json")
    return `${JSON.stringify({ format: 1, modules: modules.map(moduleData) }, undefined, 2)}\n`;
  return modules.map(PRINTERS[format]).join(format === "identifiers" ? "" : "\n");
}
